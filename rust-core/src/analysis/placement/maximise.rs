use crate::Result;

/// Peaks sampled this close to the highest are examined too, since one of them may be higher.
const NEAR_THE_TOP: f64 = 0.05;
const MOST_PEAKS: usize = 16;
const ZOOM_POINTS: u32 = 8;
/// Each narrows the interval fourfold.
const ZOOMS: u32 = 22;

/// The `(x, f(x))` with the highest value, near any of these increasing `points`.
///
/// It samples and zooms in, because a measured p(d) has steps and several peaks, which defeat
/// methods that need a derivative or a single maximum.
pub(super) fn maximise(f: impl Fn(f64) -> Result<f64>, points: &[f64]) -> Result<(f64, f64)> {
    let values = points.iter().map(|&x| f(x)).collect::<Result<Vec<_>>>()?;
    let around = |at: usize| (at.saturating_sub(1), (at + 1).min(points.len() - 1));
    let is_peak = |&at: &usize| values[at] >= values[around(at).0].max(values[around(at).1]);
    let mut peaks: Vec<_> = (0..points.len()).filter(is_peak).collect();
    peaks.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let top = values[peaks[0]];
    peaks.retain(|&at| top - values[at] <= NEAR_THE_TOP * top.abs());
    let mut best = (points[peaks[0]], top);
    for at in peaks.into_iter().take(MOST_PEAKS) {
        let (low, high) = (points[around(at).0], points[around(at).1]);
        let (mut peak, mut reach) = ((points[at], values[at]), high - low);
        for _ in 0..ZOOMS {
            let start = peak.0 - reach;
            reach *= 2.0 / f64::from(ZOOM_POINTS);
            for step in 0..=ZOOM_POINTS {
                let x = (start + reach * f64::from(step)).clamp(low, high);
                let value = f(x)?;
                if value > peak.1 {
                    peak = (x, value);
                }
            }
        }
        if peak.1 > best.1 {
            best = peak;
        }
    }
    Ok(best)
}
