use super::BuiltIn;
use crate::Result;
use crate::network::NodeId;
use crate::selection::cheapest::keep_cheapest;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, ids};
use crate::selection::{Order, View};

/// Thesis algorithm 4.4: the cheapest k of the candidates that the node would have with no limit.
///
/// Those are the neighbours whose own unlimited cost is lower. The thesis searches their subsets;
/// the search of `optimal` finds the same one.
pub(crate) struct Mts;

impl BuiltIn for Mts {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("mts", Order::UnlimitedCost, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let unlimited = Order::UnlimitedCost.nearer(view);
        let mut offers = unlimited.map(|(n, _)| Offer::new(n, n.advert.cost)).collect();
        keep_cheapest(&mut offers, view.limit, f64::INFINITY);
        Ok(ids(&offers))
    }
}
