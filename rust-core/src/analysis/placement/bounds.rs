use super::max_progress;
use super::maximise::maximise;
use crate::Result;
use crate::error::positive;
use crate::radio::{Propagation, checked_delivery};

const SAMPLES: u32 = 500;

/// What no placement of nodes between a source and a destination can beat.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The fewest expected transmissions with unlimited nodes and candidates (equation 6.4).
    pub unlimited: f64,
    /// The fewest expected transmissions with this many candidates (equation 6.7).
    pub transmissions: f64,
    /// The highest gain over the best single path (equation 6.10).
    pub gain: f64,
}

/// The thesis's bounds for a source and a destination `distance` metres apart.
pub fn bounds(radio: &dyn Propagation, candidates: usize, distance: f64) -> Result<Bounds> {
    let distance = positive("distance", distance)?;
    let ideal = max_progress(radio, candidates)?;
    let (furthest, progress) = (ideal.distances[candidates - 1], ideal.progress[candidates - 1]);
    let unlimited = 2.0 - checked_delivery(radio, distance)?;
    let mut at_full_speed = distance / progress;
    if candidates > 1 {
        // The last stretch, of some length x, cannot be crossed at the full rate of progress.
        let saved = |x: f64| Ok(checked_delivery(radio, x)? + x / progress);
        let points = (1..=SAMPLES).map(|step| furthest * f64::from(step) / f64::from(SAMPLES));
        at_full_speed += 2.0 - maximise(saved, &points.collect::<Vec<_>>())?.1;
    }
    let hops = distance / ideal.distances[0];
    Ok(Bounds {
        unlimited,
        transmissions: unlimited.max(at_full_speed),
        gain: 1.0 - hops / hops.ceil() * ideal.progress[0] / progress,
    })
}
