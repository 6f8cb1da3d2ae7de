//! One node's cheapest candidate set, in polynomial time.
//!
//! A set costs less than a trial cost λ exactly when one frame is expected to save more than one
//! transmission, where a candidate of cost f saves λ − f. So take the set that saves most, make its
//! true cost the next trial, and stop when that no longer falls (Dinkelbach's method).

use super::Limit;
use super::cost::Tally;
use super::greedy::{greater, lesser, take_greedily};
use super::ties::{Offer, TIE, below, rank};
use crate::error::probability;
use crate::network::NodeId;
use crate::{Error, Result};

/// What [`best_candidates`] chose.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CandidateSet {
    /// Indices into the neighbours that were given, best first.
    pub candidates: Vec<usize>,
    /// The expected transmissions through them; infinite if there are none.
    pub cost: f64,
}

/// One node's cheapest set of at most `limit` of these `(delivery, cost)` neighbours.
///
/// This is the choice of the constrained-selection paper: its algorithm 1 with [`Limit::ALL`], and
/// otherwise the result of its algorithm 2, without searching the subsets.
///
/// ```
/// use anypath::selection::{Limit, best_candidates};
///
/// let neighbours = [(0.67, 2.5), (0.85, 2.7994), (0.15, 0.0)];
/// let best = best_candidates(&neighbours, Limit::new(2)?)?;
/// assert_eq!(best.candidates, [2, 0]);
/// assert!((best.cost - 3.3687).abs() < 1e-4);
/// # Ok::<(), anypath::Error>(())
/// ```
pub fn best_candidates(neighbours: &[(f64, f64)], limit: Limit) -> Result<CandidateSet> {
    let mut offers = Vec::with_capacity(neighbours.len());
    for (id, &(delivery, cost)) in (0..NodeId::MAX).zip(neighbours) {
        if cost.is_nan() || cost < 0.0 {
            return Err(Error::invalid("cost", format!("{cost} is not zero or more")));
        }
        if probability("delivery", delivery)? > 0.0 {
            offers.push(Offer::by_cost(id, delivery, cost));
        }
    }
    let cost = keep_cheapest(&mut offers, limit, f64::INFINITY).cost;
    Ok(CandidateSet { candidates: offers.iter().map(|offer| offer.id as usize).collect(), cost })
}

/// What [`keep_cheapest`] found.
pub(super) struct Cheapest {
    pub cost: f64,
    /// A further offer changes nothing unless its delivery × (this cost − its cost) is above this.
    pub threshold: f64,
}

/// Leaves the cheapest set in `offers`, best first. Some set must cost no more than `bound`.
pub(super) fn keep_cheapest(offers: &mut Vec<Offer>, limit: Limit, bound: f64) -> Cheapest {
    let alone = offers.iter().map(|offer| offer.cost + 1.0 / offer.delivery);
    // A shade higher, so that the best single offer is below it however the sum was rounded.
    let mut trial = lesser(alone.fold(f64::INFINITY, lesser).next_up(), bound);
    let threshold = loop {
        keep_below(offers, trial);
        if offers.len() <= limit.get() || trial.is_infinite() {
            offers.truncate(limit.get());
            break 0.0;
        }
        let taken = take_greedily(offers, limit.get());
        let set =
            offers[..taken.count].iter().fold(Tally::EMPTY, |t, o| t.then(o.delivery, o.cost));
        let lower = set.above_cheapest(trial - (taken.worth - 1.0) / set.heard);
        // No gain falls by more than the trial does, so a wide margin foretells the next round.
        let fall = trial - lower;
        if fall > 8.0 * f64::EPSILON * trial && fall + 2.0 * TIE > taken.margin {
            trial = lower;
        } else {
            offers.truncate(taken.count);
            let last_gain = if taken.count == limit.get() { taken.last_gain } else { 0.0 };
            break greater(last_gain * (1.0 - 2.0 * TIE) - fall.abs(), 0.0);
        }
    };
    Cheapest { cost: keep_useful(offers), threshold }
}

/// Drops the offers that save nothing at this trial cost, and makes the others' saving their figure.
fn keep_below(offers: &mut Vec<Offer>, trial: f64) {
    let mut kept = 0;
    for at in 0..offers.len() {
        let offer = offers[at];
        offers[kept] = Offer { figure: trial - offer.cost, ..offer };
        kept += usize::from(below(offer.cost, trial));
    }
    offers.truncate(kept);
}

/// Sorts offers by cost, keeps them for as long as each lowers the set's cost, and returns that
/// cost. This is the optimum where there is no limit.
pub(super) fn keep_useful(offers: &mut Vec<Offer>) -> f64 {
    offers.iter_mut().for_each(|offer| offer.figure = offer.cost);
    rank(offers);
    let (mut set, mut count) = (Tally::EMPTY, 0);
    for offer in offers.iter() {
        let longer = set.then(offer.delivery, offer.cost);
        if set.missed == 0.0 || !below(offer.cost, set.cost()) || longer.cost() <= offer.cost {
            break;
        }
        (set, count) = (longer, count + 1);
    }
    offers.truncate(count);
    set.cost()
}
