use super::{BuiltIn, in_order_of, ranked_nearer};
use crate::Result;
use crate::network::NodeId;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, rank};
use crate::selection::{Order, View};

/// Thesis algorithm 4.1: the first hops of the best single paths, ordered by their ETX.
///
/// The thesis deletes each first hop and searches again. That changes only the paths that return
/// through the node, and those belong to farther neighbours, which it never lists.
pub(crate) struct Exor;

impl BuiltIn for Exor {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("exor", Order::Etx, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let nearer = ranked_nearer(Order::Etx, view);
        let path = |o: &Offer| Offer { figure: Order::Etx.through(o.delivery, o.figure), ..*o };
        let mut paths: Vec<_> = nearer.iter().map(path).collect();
        rank(&mut paths);
        paths.truncate(view.limit.get());
        Ok(in_order_of(&nearer, &paths))
    }
}
