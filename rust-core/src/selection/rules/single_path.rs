use super::BuiltIn;
use crate::Result;
use crate::network::NodeId;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, below, first};
use crate::selection::{Order, View};

/// The baselines of thesis section 3.3: one next hop, on a shortest path by some link length.
///
/// Of equally short paths it takes the one with the fewest expected transmissions.
pub(crate) struct SinglePath(&'static str, Order);

impl SinglePath {
    pub const ETX: Self = Self("etx", Order::Etx);
    pub const HOPS: Self = Self("hops", Order::Hops);
    pub const RELIABLE: Self = Self("reliable", Order::Reliability);
}

impl BuiltIn for SinglePath {
    fn profile(&self) -> (&'static str, Order, Method) {
        (self.0, self.1, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let order = self.1;
        let shortest = order.metric(view).unwrap_or(f64::INFINITY);
        let offers: Vec<_> = (order.nearer(view))
            .filter(|(n, metric)| !below(shortest, order.through(n.delivery, *metric)))
            .map(|(n, _)| Offer::new(n, Order::Etx.through(n.delivery, n.advert.cost)))
            .collect();
        Ok(first(&offers).map(|at| offers[at].id).into_iter().collect())
    }
}
