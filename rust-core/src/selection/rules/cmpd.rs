use super::{BuiltIn, in_order_of, ranked_nearer};
use crate::network::NodeId;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, first, ids};
use crate::selection::{Order, View};
use crate::{Error, Result};

/// Thesis algorithm 6.1: the neighbours nearest to the ideal spots on the line to the destination.
pub(crate) struct Cmpd {
    /// The maximum progress distances, shortest first.
    pub distances: Vec<f64>,
}

impl BuiltIn for Cmpd {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("cmpd", Order::Distance, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let (nearer, limit) = (ranked_nearer(Order::Distance, view), view.limit.get());
        let ends = view.position.zip(view.destination_position);
        let Some((here, destination)) = ends.filter(|_| nearer.len() > limit) else {
            return Ok(ids(&nearer));
        };
        let distances = self.distances.get(..limit).ok_or_else(|| {
            Error::rule("cmpd", format!("was made for another limit than {limit} candidates"))
        })?;
        // Near the destination the distances shrink, so that the longest ends on it.
        let whole = here.distance(destination).max(distances[limit - 1]);
        let (mut left, mut places): (Vec<_>, Vec<_>) = (Order::Distance.nearer(view))
            .map(|(n, _)| (Offer::new(n, 0.0), n.position.unwrap_or(destination)))
            .unzip();
        let mut chosen = Vec::with_capacity(limit);
        for distance in distances {
            let ideal = here.towards(destination, distance / whole);
            left.iter_mut().zip(&places).for_each(|(offer, at)| offer.figure = at.distance(ideal));
            if let Some(at) = first(&left) {
                chosen.push(left.swap_remove(at));
                places.swap_remove(at);
            }
        }
        Ok(in_order_of(&nearer, &chosen))
    }
}
