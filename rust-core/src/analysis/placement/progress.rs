use super::maximise::maximise;
use crate::error::count_within;
use crate::radio::{MAX_RANGE, Propagation, checked_delivery};
use crate::{Error, Result};

/// The first distance sampled beyond the progress so far, in metres, and the ratio between samples.
const FIRST_SAMPLE: f64 = 1e-4;
const SAMPLE_RATIO: f64 = 1.03;
/// A link this weak is taken to be the end of the radio's range.
const NEGLIGIBLE: f64 = 1e-15;

/// The distances at which candidates carry a packet furthest with one transmission.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MaxProgress {
    /// d₁, d₂, … in metres. The furthest candidate has the highest priority.
    pub distances: Vec<f64>,
    /// The expected progress of one transmission with 1, 2, … candidates, in metres.
    pub progress: Vec<f64>,
}

impl MaxProgress {
    /// The most candidates that can be placed.
    pub const MAX_CANDIDATES: usize = 1000;
}

/// The maximum progress distances (thesis equation 6.3), for any p(d) that falls faster than 1/d.
///
/// A candidate that can add nothing, as behind a perfect link, repeats the distance before it.
///
/// ```
/// use anypath::analysis::max_progress;
///
/// let ideal = max_progress(&|metres: f64| (1.0 - metres / 200.0).max(0.0), 2)?;
/// assert!((ideal.distances[0] - 100.0).abs() < 1e-4 && (ideal.distances[1] - 125.0).abs() < 1e-4);
/// # Ok::<(), anypath::Error>(())
/// ```
pub fn max_progress(radio: &dyn Propagation, candidates: usize) -> Result<MaxProgress> {
    count_within("candidates", candidates, 1, MaxProgress::MAX_CANDIDATES)?;
    let mut offsets = vec![0.0, FIRST_SAMPLE];
    while let Some(&last) = offsets.last().filter(|&&last| last < MAX_RANGE) {
        if checked_delivery(radio, last)? < NEGLIGIBLE {
            break;
        }
        offsets.push(last * SAMPLE_RATIO);
    }
    let mut ideal = MaxProgress { distances: Vec::new(), progress: Vec::new() };
    let (mut distance, mut progress) = (0.0, 0.0);
    for _ in 0..candidates {
        let added = |beyond: f64| match beyond {
            0.0 => Ok(0.0),
            _ => Ok(beyond * checked_delivery(radio, progress + beyond)?),
        };
        let (beyond, gain) = maximise(added, &offsets)?;
        if added(offsets[offsets.len() - 1])? > gain * 0.999 {
            let cause = "delivery must fall faster than 1/distance, or no distance is best";
            return Err(Error::invalid("radio", cause));
        }
        if progress + gain == 0.0 {
            return Err(Error::invalid("radio", "delivers nothing at any distance"));
        }
        distance = (progress + beyond).max(distance);
        progress += gain;
        ideal.distances.push(distance);
        ideal.progress.push(progress);
    }
    Ok(ideal)
}
