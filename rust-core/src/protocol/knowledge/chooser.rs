//! Routes for schemes that send by link unicast, whose cost is a time and depends on both
//! directions of a link.

use super::Route;
use crate::Result;
use crate::protocol::Address;
use crate::protocol::context::Host;
use crate::protocol::event::Named;
use crate::protocol::rates::{REFERENCE_BYTES, Rates};
use crate::selection::{Neighbour, Rule, View, apply_naming};

/// What a node knows of its links beyond the delivery of its own broadcasts.
pub(crate) trait Links {
    /// Of the broadcasts that reach a neighbour, the share that would at this rate too.
    fn share(&self, neighbour: Address, rate: usize) -> f64;

    /// The delivery probability from a neighbour to this node.
    fn back(&self, neighbour: Address) -> f64;

    /// Corrects what the link's deliveries predict by what the MAC has found.
    fn tried(&self, _neighbour: Address, predicted: Hop) -> Hop {
        predicted
    }

    /// The delivery probability from one neighbour to another.
    fn between(&self, from: Address, to: Address) -> f64;
}

/// A link unicast to one neighbour, at the rate that a good rate control would settle on.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Hop {
    pub rate: usize,
    /// The probability that one attempt is acknowledged.
    pub success: f64,
    /// The expected transmission time, in attempts at the fastest rate.
    pub cost: f64,
}

/// What the MAC has spent on one link unicast.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub attempts: u32,
    /// The sum of their costs.
    pub cost: f64,
}

impl Effort {
    pub fn add(&mut self, rates: &Rates, rate: usize) {
        self.attempts = self.attempts.saturating_add(1);
        self.cost += rates.cost(rate);
    }
}

/// A node's radio and links.
#[derive(Clone, Copy)]
pub(crate) struct Survey<'a> {
    pub host: &'a Host,
    pub links: &'a dyn Links,
    /// The neighbour that the node's link unicasts to this destination go to so far.
    pub incumbent: Option<Address>,
}

/// A link is never priced as quite dead, so that it remains a last resort.
const LEAST_SUCCESS: f64 = 1e-3;

/// Another next hop counts so much dearer than the present one. A change reorders packets, and
/// costs a new block-ack agreement.
const CHANGE: f64 = 1.05;

impl Survey<'_> {
    pub fn delivery(&self, neighbour: &Neighbour, rate: usize) -> f64 {
        neighbour.delivery * self.links.share(neighbour.id, rate)
    }

    pub fn hop(&self, neighbour: &Neighbour) -> Hop {
        let rates = &self.host.rates;
        let speed = |&rate: &usize| {
            self.links.share(neighbour.id, rate) / rates.share(rate, REFERENCE_BYTES).as_secs_f64()
        };
        // Of equals the slowest, which is the last here.
        let best = (0..rates.len()).rev().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        let rate = best.unwrap_or(0);
        let success = self.delivery(neighbour, rate) * self.links.back(neighbour.id);
        let success = success.max(LEAST_SUCCESS);
        let predicted = Hop { rate, success, cost: rates.cost(rate) / success };
        let hop = self.links.tried(neighbour.id, predicted);
        let change = if self.incumbent.is_some_and(|id| id != neighbour.id) { CHANGE } else { 1.0 };
        Hop { cost: hop.cost * change, ..hop }
    }
}

/// A scheme's way from a node's view to its route.
pub(crate) trait Chooser: Send + Sync {
    /// The key under which a cache may share this host's routes with other nodes.
    fn name(&self, host: &Host) -> &'static str;

    /// The route has no candidates where there is no way forward.
    fn choose(&self, rule: &dyn Rule, view: &View<'_>, survey: Survey<'_>) -> Result<Route>;
}

/// The route that a rule chooses for broadcasts.
pub(crate) fn by_rule(rule: &dyn Rule, view: &View<'_>) -> Result<Route> {
    let choice = apply_naming(rule, view, &|id| Named(id).to_string())?;
    Ok(Route { candidates: choice.candidates, advert: choice.advert, link_rate: None })
}
