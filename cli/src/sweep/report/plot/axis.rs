//! One kind of axis for numbers, logarithms and words.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

/// Values beyond this would overflow the arithmetic of a range.
const LARGEST: f64 = 1e300;

/// Its coordinates are [`place`](Self::place)s.
#[derive(Clone)]
pub struct Axis {
    ends: (f64, f64),
    log: bool,
    ticks: Vec<(f64, String)>,
}

pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Whether an axis has a place for the value.
pub fn fits(value: f64, log: bool) -> bool {
    value.abs() < LARGEST && (!log || value > 0.0)
}

fn tick_text(value: f64) -> String {
    // Fewer digits drop the rounding error of a tick such as 0.30000000000000004.
    let value: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    let text = match value.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e7 => value.to_string(),
        _ => format!("{value:e}"),
    };
    text.replace('-', "−")
}

impl Axis {
    /// Words at 0, 1, 2 and so on. Of many, only some are written.
    pub fn of_words(words: Vec<String>) -> Self {
        let (ends, every) = ((-0.5, words.len() as f64 - 0.5), words.len().div_ceil(20).max(1));
        let ticks = (0..).map(f64::from).zip(words).step_by(every).collect();
        Self { ends, log: false, ticks }
    }

    /// Covers these values with a margin. A linear axis that starts at zero has none there.
    pub fn of_numbers((low, high): (f64, f64), log: bool, whole: bool) -> Self {
        let (low, high) = if log { (low.log10(), high.log10()) } else { (low, high) };
        let size = low.abs().max(high.abs());
        let margin = match high - low {
            span if span > size * 1e-9 && span > 1e-200 => span * 0.04,
            _ if log || size < 1e-190 => 0.5,
            _ => size * 0.1,
        };
        let ends = (if low == 0.0 && !log { 0.0 } else { low - margin }, high + margin);
        let mut ticks = if log { decades(ends) } else { Vec::new() };
        if ticks.len() < 2 {
            let (low, high) = if log { (10_f64.powf(ends.0), 10_f64.powf(ends.1)) } else { ends };
            ticks = round_numbers(low, high);
            ticks.retain(|tick| !whole || (tick - tick.round()).abs() < 1e-9);
        }
        let mut texts: Vec<_> = ticks.iter().map(|&tick| tick_text(tick)).collect();
        if !log {
            align_decimals(&mut texts);
        }
        let places = ticks.into_iter().map(|tick| if log { tick.log10() } else { tick });
        Self { ends, log, ticks: places.zip(texts).collect() }
    }

    /// Where a value is drawn; at the nearer end if it is beyond one.
    pub fn place(&self, value: f64) -> f64 {
        let place = if self.log { value.max(0.0).log10() } else { value };
        place.clamp(self.ends.0, self.ends.1)
    }

    /// The first and the last value.
    pub fn limits(&self) -> [f64; 2] {
        <[f64; 2]>::from(self.ends).map(|end| if self.log { 10_f64.powf(end) } else { end })
    }

    pub fn longest_tick(&self) -> usize {
        self.ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0)
    }
}

/// About ten multiples, at most, of 1, 2 or 5 times a power of ten.
fn round_numbers(low: f64, high: f64) -> Vec<f64> {
    let least = (high - low) / 11.0;
    let power = 10_f64.powf(least.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|f| f * power >= least).unwrap_or(10.0);
    ((low / step).ceil() as i64..=(high / step).floor() as i64).map(|n| n as f64 * step).collect()
}

/// Powers of ten, with some of their multiples where there is room.
fn decades((low, high): (f64, f64)) -> Vec<f64> {
    let factors: &[f64] = match high - low {
        ..1.6 => &[1.0, 2.0, 3.0, 4.0, 5.0, 7.0],
        ..3.0 => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let powers = (low.floor() as i32..=high.ceil() as i32).step_by((high - low) as usize / 10 + 1);
    let ticks = powers.flat_map(|power| factors.iter().map(move |f| f * 10_f64.powi(power)));
    ticks.filter(|tick| (low..=high).contains(&tick.log10())).collect()
}

fn align_decimals(texts: &mut [String]) {
    let decimals = |text: &str| text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let most = texts.iter().map(|text| decimals(text)).max().unwrap_or(0);
    if most > 0 && !texts.iter().any(|text| text.contains('e')) {
        for text in texts {
            let point = if text.contains('.') { "" } else { "." };
            *text = format!("{text}{point}{}", "0".repeat(most - decimals(text)));
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, pixels: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(place, pixels)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let ticks = self.ticks.iter().filter(|_| !hint.weight().allow_light_points());
        ticks.map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.ends.0..self.ends.1
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, place: &f64) -> String {
        self.ticks
            .iter()
            .find(|tick| tick.0 == *place)
            .map(|tick| tick.1.clone())
            .unwrap_or_default()
    }
}
