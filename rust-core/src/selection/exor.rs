use super::{Neighbour, Rule, View};
use crate::Result;
use crate::network::NodeId;

/// Thesis algorithm 4.1: the first hops of the best single paths, ordered by their ETX.
pub(crate) struct Exor;

impl Rule for Exor {
    fn name(&self) -> &str {
        "exor"
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let own = view.etx();
        let through = |n: &Neighbour| 1.0 / n.delivery + n.advert.etx;
        let mut nearer: Vec<_> =
            view.neighbours.iter().filter(|n| n.advert.etx < own - 1e-9).collect();
        nearer.sort_by(|a, b| through(a).total_cmp(&through(b)));
        nearer.truncate(view.limit.get());
        nearer.sort_by(|a, b| a.advert.etx.total_cmp(&b.advert.etx));
        Ok(nearer.iter().map(|n| n.id).collect())
    }
}
