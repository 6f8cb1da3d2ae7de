//! A mean or a quantile, with its 95% interval.

use std::fmt::{self, Display};

use statrs::distribution::{Binomial, DiscreteCDF};

use crate::sweep::summary::Row;

/// With fewer samples, even the least and the greatest miss the median more than 5% of the time.
pub const FEWEST_FOR_A_MEDIAN: usize = 6;

#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub interval: Option<(f64, f64)>,
    /// Half the width of an interval that is symmetric.
    pub margin: Option<f64>,
}

/// The place, from 1, of the first of so many sorted samples that reaches this share.
pub fn rank(count: usize, share: f64) -> usize {
    // 0.07 of 100 is 7, though the product is a little more.
    ((count as f64 * share - 1e-9).ceil() as usize).max(1)
}

impl Estimate {
    pub fn mean(row: &Row) -> Option<Self> {
        Some(Self { value: row.mean?, interval: row.interval(), margin: row.margin })
    }

    /// Where the samples' distribution reaches the share; the middle, where it is level there. The
    /// interval lies between two samples, and assumes nothing of the distribution's shape.
    pub fn quantile(sorted: &[f64], share: f64) -> Option<Self> {
        let count = sorted.len();
        let from_below = *sorted.get(rank(count, share) - 1)?;
        let value = from_below.midpoint(sorted[count - rank(count, 1.0 - share)]);
        // How many samples fall below the true quantile.
        let below = Binomial::new(share, count as u64).ok()?;
        let counts: Vec<_> = (0..=count as u64).collect();
        let [low, high] = [0.025, 0.975].map(|p| counts.partition_point(|&k| below.cdf(k) < p));
        let interval = low.checked_sub(1).map(|low| sorted[low]).zip(sorted.get(high).copied());
        Some(Self { value, interval, margin: None })
    }

    /// Points share their layouts, so the mean of several is no surer than one of them.
    pub fn average(all: &[Self]) -> Option<Self> {
        let mean = |part: fn(&Self) -> Option<f64>| {
            all.iter().map(part).sum::<Option<f64>>().map(|sum| sum / all.len() as f64)
        };
        let interval = mean(|e| Some(e.interval?.0)).zip(mean(|e| Some(e.interval?.1)));
        let value = mean(|e| Some(e.value)).filter(|_| !all.is_empty())?;
        Some(Self { value, interval, margin: mean(|e| e.margin) })
    }
}

/// With as many digits as the interval justifies.
impl Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = |value: f64, digits: f64| {
            (digits - 1.0 - value.abs().log10().floor()).clamp(0.0, 9.0) as usize
        };
        let value = self.value;
        let shows = |width: f64| width > value.abs() * 1e-9;
        match (self.margin, self.interval) {
            (Some(margin), _) if shows(margin) => {
                let decimals = decimals(margin, 2.0);
                write!(f, "{value:.decimals$} ± {margin:.decimals$}")
            }
            (None, Some((low, high))) if shows(high - low) => {
                let decimals = decimals((high - low) / 2.0, 2.0);
                write!(f, "{value:.decimals$} ({low:.decimals$} to {high:.decimals$})")
            }
            _ => {
                let decimals = decimals(value, 5.0);
                let short = format!("{value:.decimals$}").parse().map_or(value, |v: f64| v + 0.0);
                write!(f, "{short}")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_ranks(count: usize, share: f64) -> Estimate {
        Estimate::quantile(&Vec::from_iter((1..=count).map(|rank| rank as f64)), share).unwrap()
    }

    #[test]
    fn a_medians_interval_has_the_ranks_of_the_sign_tests_table() {
        for (count, ranks) in [(6, (1.0, 6.0)), (20, (6.0, 15.0)), (100, (40.0, 61.0))] {
            assert_eq!(of_ranks(count, 0.5).interval, Some(ranks));
        }
        assert_eq!(of_ranks(FEWEST_FOR_A_MEDIAN - 1, 0.5).interval, None);
    }

    #[test]
    fn a_quantile_is_a_sample_or_the_middle_of_two() {
        for (count, share, value) in [
            (5, 0.5, 3.0),
            (4, 0.5, 2.5),
            (100, 0.07, 7.5),
            (9, 0.1, 1.0),
            (3, 0.0, 1.0),
            (3, 1.0, 3.0),
        ] {
            assert_eq!(of_ranks(count, share).value, value, "{share} of {count}");
        }
        assert!(Estimate::quantile(&[], 0.5).is_none());
    }
}
