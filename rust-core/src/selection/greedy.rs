//! The set of at most k offers whose best receiver is worth most, on average.
//!
//! Taking the offer that adds most, k times over, is exact for this objective (Chade and Smith's
//! marginal improvement algorithm for simultaneous search). It needs no sorting and no table: once
//! an offer of worth w and delivery p is taken, one of worth v can add only v − p·min(v, w).

use super::ties::{Offer, TIE, break_tie};

/// What [`take_greedily`] took.
pub(super) struct Taken {
    pub count: usize,
    /// The expected worth of the best receiver.
    pub worth: f64,
    /// What the last offer added.
    pub last_gain: f64,
    /// The least by which an offer that was taken beat the next best.
    pub margin: f64,
}

/// Moves the chosen offers to the front. Each figure is the offer's worth, and is overwritten.
pub(super) fn take_greedily(offers: &mut [Offer], limit: usize) -> Taken {
    let mut taken = Taken { count: 0, worth: 0.0, last_gain: 0.0, margin: f64::INFINITY };
    let mut last = Offer::default();
    while taken.count < limit {
        let rest = &mut offers[taken.count..];
        let (mut best, mut second, mut at) = (0.0, 0.0, 0);
        for (index, offer) in rest.iter_mut().enumerate() {
            offer.figure -= last.delivery * lesser(offer.figure, last.figure);
            let gain = offer.delivery * offer.figure;
            second = greater(second, lesser(gain, best));
            at = std::hint::select_unpredictable(gain > best, index, at);
            best = greater(best, gain);
        }
        if best == 0.0 {
            break;
        }
        let tied = best * (1.0 - TIE);
        if second >= tied {
            at = break_tie(rest, |offer| offer.delivery * offer.figure >= tied).unwrap_or(at);
        }
        last = rest[at];
        rest.swap(0, at);
        taken.count += 1;
        taken.last_gain = last.delivery * last.figure;
        taken.worth += taken.last_gain;
        taken.margin = lesser(taken.margin, best - second);
    }
    taken
}

// One instruction each, where `f64::min` and `f64::max` spend several more on NaN.
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
