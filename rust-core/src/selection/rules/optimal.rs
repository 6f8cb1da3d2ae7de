use super::BuiltIn;
use crate::Result;
use crate::network::NodeId;
use crate::selection::cheapest::keep_cheapest;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, ids};
use crate::selection::{Order, View};

/// The cheapest set of at most k neighbours.
pub(crate) struct Optimal;

impl BuiltIn for Optimal {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("optimal", Order::Cost, Method::Optimal)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let mut offers = view.neighbours.iter().map(|n| Offer::new(n, n.advert.cost)).collect();
        keep_cheapest(&mut offers, view.limit, f64::INFINITY);
        Ok(ids(&offers))
    }
}
