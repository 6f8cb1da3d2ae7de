use super::cheapest::keep_useful;
use super::cost::extend;
use super::ties::{Offer, below};
use super::{Neighbour, View};

/// The figure by which a rule tells nearer nodes from farther ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The single-path cost.
    Etx,
    /// The any-path cost.
    Cost,
    /// The distance to the destination. The rule then needs positions.
    Distance,
    /// The fewest hops.
    Hops,
    /// The least sum of −ln(delivery) along a path.
    Reliability,
    /// The least any-path cost that there would be with no limit on candidates.
    UnlimitedCost,
}

impl Order {
    /// The length of a single path that crosses a link and goes on for `onward`. Orders that are
    /// not path lengths count expected transmissions.
    pub(super) fn through(self, delivery: f64, onward: f64) -> f64 {
        let weight = match self {
            Self::Hops => 1.0,
            Self::Reliability => -delivery.ln(),
            _ => 1.0 / delivery,
        };
        extend(onward, weight)
    }

    /// A node's own metric. `None` for [`Order::Cost`], which follows from the node's choice, and
    /// for a distance that is not known.
    pub(super) fn metric(self, view: &View<'_>) -> Option<f64> {
        let neighbours = view.neighbours.iter();
        match self {
            Self::Etx => Some(view.etx()),
            Self::Cost => None,
            Self::Distance => view.distance(),
            Self::Hops | Self::Reliability => {
                let lengths = neighbours.map(|n| self.through(n.delivery, n.advert.metric));
                Some(lengths.fold(f64::INFINITY, f64::min))
            }
            Self::UnlimitedCost => {
                let offers = neighbours.map(|n| Offer::by_cost(n.id, n.delivery, n.advert.metric));
                Some(keep_useful(&mut offers.collect()))
            }
        }
    }

    /// The neighbours that come before the node in this order, each with its own metric.
    pub(super) fn nearer<'a>(self, view: &View<'a>) -> impl Iterator<Item = (&'a Neighbour, f64)> {
        let own = self.metric(view).unwrap_or(f64::NEG_INFINITY);
        let destination = view.destination_position;
        view.neighbours.iter().filter_map(move |neighbour| {
            let metric = match self {
                // Also for a node that stands exactly where the destination does.
                _ if neighbour.advert.is_destination() => return Some((neighbour, 0.0)),
                Self::Etx => neighbour.advert.etx,
                Self::Distance => neighbour.position?.distance(destination?),
                _ => neighbour.advert.metric,
            };
            self.precedes(metric, own).then_some((neighbour, metric))
        })
    }

    /// Whether a node with this metric is nearer than one with the other.
    pub(super) fn precedes(self, metric: f64, other: f64) -> bool {
        // A perfect link has no length here, so the least difference must count.
        if self == Self::Reliability { metric < other } else { below(metric, other) }
    }
}
