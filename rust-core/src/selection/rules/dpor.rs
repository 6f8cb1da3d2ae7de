use super::{BuiltIn, in_order_of, ranked_nearer};
use crate::Result;
use crate::network::NodeId;
use crate::selection::greedy::take_greedily;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, TIE};
use crate::selection::{Order, View};

/// The journal paper's algorithm 1: add the neighbour that most raises the expected progress.
pub(crate) struct Dpor;

impl BuiltIn for Dpor {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("dpor", Order::Distance, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let nearer = ranked_nearer(Order::Distance, view);
        let own = view.distance().unwrap_or(0.0);
        // Reaching the destination is progress even from the very same spot.
        let progress = |offer: &Offer| Offer { figure: (own - offer.figure).max(TIE), ..*offer };
        let mut offers: Vec<_> = nearer.iter().map(progress).collect();
        let taken = take_greedily(&mut offers, view.limit.get());
        Ok(in_order_of(&nearer, &offers[..taken.count]))
    }
}
