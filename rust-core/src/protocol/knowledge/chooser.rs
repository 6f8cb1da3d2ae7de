//! Routes for schemes that send by link unicast, whose cost is a time and depends on both
//! directions of a link.

use super::Route;
use crate::Result;
use crate::protocol::Address;
use crate::protocol::context::Host;
use crate::protocol::event::Named;
use crate::selection::{Neighbour, Rule, View, apply_naming};

/// What a node knows of its links beyond the delivery of its own broadcasts.
pub(crate) trait Links {
    /// Of the broadcasts that reach a neighbour, the share that would at this rate too.
    fn share(&self, neighbour: Address, rate: usize) -> f64;

    /// The delivery probability from a neighbour to this node.
    fn back(&self, neighbour: Address) -> f64;

    /// The share of link unicasts that are acknowledged, given what the links' deliveries predict.
    fn acknowledged(&self, _neighbour: Address, predicted: f64) -> f64 {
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

/// A node's radio and links.
#[derive(Clone, Copy)]
pub(crate) struct Survey<'a> {
    pub host: &'a Host,
    pub links: &'a dyn Links,
}

/// A link is never priced as quite dead, so that it remains a last resort.
const LEAST_SUCCESS: f64 = 1e-3;

impl Survey<'_> {
    pub fn delivery(&self, neighbour: &Neighbour, rate: usize) -> f64 {
        neighbour.delivery * self.links.share(neighbour.id, rate)
    }

    pub fn hop(&self, neighbour: &Neighbour) -> Hop {
        let rates = &self.host.rates;
        let speed = |&rate: &usize| self.links.share(neighbour.id, rate) / rates.cost(rate);
        // Of equals the slowest, which is the last here.
        let best = (0..rates.len()).rev().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        let rate = best.unwrap_or(0);
        let predicted = self.delivery(neighbour, rate) * self.links.back(neighbour.id);
        let success = self.links.acknowledged(neighbour.id, predicted).max(LEAST_SUCCESS);
        Hop { rate, success, cost: rates.cost(rate) / success }
    }
}

/// A scheme's way from a node's view to its route.
pub(crate) trait Chooser: Send + Sync {
    /// Tells the routes of one chooser from another's in a cache.
    fn name(&self) -> &'static str;

    /// The route has no candidates where there is no way forward.
    fn choose(&self, rule: &dyn Rule, view: &View<'_>, survey: Survey<'_>) -> Result<Route>;
}

/// The route that a rule chooses for broadcasts.
pub(crate) fn by_rule(rule: &dyn Rule, view: &View<'_>) -> Result<Route> {
    let choice = apply_naming(rule, view, &|id| Named(id).to_string())?;
    Ok(Route { candidates: choice.candidates, advert: choice.advert, link_rate: None })
}
