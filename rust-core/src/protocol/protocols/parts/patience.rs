use std::time::Duration;

use crate::protocol::kit::{Context, PERIOD, parameters};

/// The time between looks for a route that packets wait for.
pub const ROUTE_POLL: Duration = Duration::from_millis(100);

parameters! {
    /// Waiting, under ExOR and the protocols that code
    pub struct Patience {
        /// The longest that a packet waits in a node's queue.
        "MaxAge" max_age: Duration = "30s" in Duration::from_millis(1)..=Duration::from_secs(65);
        /// How long it waits for a route, with measured links.
        "RouteWait" route_wait: Duration = "8s";
        /// A frame that the radio has not reported in this time is taken for lost.
        "RadioPatience" radio: Duration = "600ms" in PERIOD;
    }
}

impl Patience {
    /// Whether a packet that has waited since then, and has no route, should wait on.
    pub fn awaits_route(&self, cx: &Context<'_>, since: Duration) -> bool {
        cx.knowledge.is_learning() && cx.now < since + self.route_wait
    }
}
