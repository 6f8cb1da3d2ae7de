//! A single path over link unicast, chosen by expected transmission time.

use super::ack::Ack;
use super::{Coordination, Schedule};
use crate::Result;
use crate::protocol::Mac;
use crate::protocol::context::Host;
use crate::protocol::knowledge::{Chooser, Route, Survey, by_rule};
use crate::protocol::unicast::slots::Slots;
use crate::selection::{Limit, Neighbour, Rule, View};

pub(super) struct Link;

impl Coordination for Link {
    /// It sends no data by broadcast, but neighbours with another scheme may.
    fn schedule(&self, slots: &Slots, rank: u32) -> Schedule {
        Ack.schedule(slots, rank)
    }

    fn chooser(&self) -> Option<&'static dyn Chooser> {
        Some(&Self)
    }

    fn misses(&self, mac: &Mac) -> Option<&'static str> {
        (!mac.link_unicast).then_some("link unicast")
    }
}

impl Chooser for Link {
    fn name(&self, _host: &Host) -> &'static str {
        "link"
    }

    /// A rule takes a link to cost 1 / delivery, so it is shown each link's time in that form.
    fn choose(&self, rule: &dyn Rule, view: &View<'_>, survey: Survey<'_>) -> Result<Route> {
        let timed = |n: &Neighbour| Neighbour { delivery: 1.0 / survey.hop(n).cost, ..*n };
        let neighbours: Vec<_> = view.neighbours.iter().map(timed).collect();
        let mut route =
            by_rule(rule, &View { neighbours: &neighbours, limit: Limit::new(1)?, ..*view })?;
        super::backstop::restore_deliveries(&mut route, view);
        route.link_rate = route.candidates.first().map(|next| survey.hop(next).rate);
        Ok(route)
    }
}
