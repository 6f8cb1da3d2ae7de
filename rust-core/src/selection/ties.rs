//! The one tie rule: the lower any-path cost, then the better link, then the lower id.

use super::Neighbour;
use crate::network::NodeId;

/// Figures that differ by no more than this are equal. It absorbs rounding in regular layouts.
pub(super) const TIE: f64 = 1e-9;

/// Whether one figure is lower than another by more than a tie.
pub(super) fn below(figure: f64, other: f64) -> bool {
    figure + TIE < other
}

/// A neighbour as a rule weighs it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Offer {
    /// What the rule compares first; lower is better.
    pub figure: f64,
    pub delivery: f64,
    pub cost: f64,
    pub id: NodeId,
}

impl Offer {
    pub fn new(neighbour: &Neighbour, figure: f64) -> Self {
        Self { figure, delivery: neighbour.delivery, cost: neighbour.advert.cost, id: neighbour.id }
    }

    /// An offer whose figure is its cost.
    pub fn by_cost(id: NodeId, delivery: f64, cost: f64) -> Self {
        Self { figure: cost, delivery, cost, id }
    }
}

const TIE_BREAKS: [fn(&Offer) -> f64; 3] = [|o| o.cost, |o| -o.delivery, |o| f64::from(o.id)];

/// Sorts offers, best first.
pub(super) fn rank(offers: &mut [Offer]) {
    rank_by(offers, |offer| offer.figure, &TIE_BREAKS);
}

// "Within a tie" is not transitive, so no comparison may use it: sort exactly, then sort each run.
fn rank_by(mut offers: &mut [Offer], key: impl Fn(&Offer) -> f64, rest: &[fn(&Offer) -> f64]) {
    offers.sort_unstable_by(|a, b| key(a).total_cmp(&key(b)));
    let Some((&next, rest)) = rest.split_first() else { return };
    while let [first, others @ ..] = &*offers {
        let tied = others.iter().take_while(|other| !below(key(first), key(other))).count();
        let (run, later) = offers.split_at_mut(tied + 1);
        if tied > 0 {
            rank_by(run, next, rest);
        }
        offers = later;
    }
}

/// The index of the offer that [`rank`] would put first.
pub(super) fn first(offers: &[Offer]) -> Option<usize> {
    let least = offers.iter().map(|offer| offer.figure).fold(f64::INFINITY, f64::min);
    break_tie(offers, |offer| !below(least, offer.figure))
}

/// The index of the best of the offers that are `tied`.
pub(super) fn break_tie(offers: &[Offer], tied: impl Fn(&Offer) -> bool) -> Option<usize> {
    let mut left: Vec<usize> = (0..offers.len()).filter(|&at| tied(&offers[at])).collect();
    for key in TIE_BREAKS {
        let least = left.iter().map(|&at| key(&offers[at])).fold(f64::INFINITY, f64::min);
        left.retain(|&at| !below(least, key(&offers[at])));
    }
    left.first().copied()
}

pub(super) fn ids(offers: &[Offer]) -> Vec<NodeId> {
    offers.iter().map(|offer| offer.id).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_go_to_cost_then_link_then_id() {
        let offer = |id, figure, cost, delivery| Offer { figure, delivery, cost, id };
        let mut offers = [
            offer(0, 1.0 + 3e-9, 0.0, 1.0),
            offer(1, 1.0, 3.0, 0.9),
            offer(2, 1.0, 2.0, 0.5),
            offer(4, 1.0, 2.0, 0.6),
            offer(3, 1.0 + 1e-12, 2.0 + 1e-12, 0.6),
        ];
        assert_eq!(first(&offers), Some(4));
        rank(&mut offers);
        assert_eq!(ids(&offers), [3, 4, 2, 1, 0]);
    }
}
