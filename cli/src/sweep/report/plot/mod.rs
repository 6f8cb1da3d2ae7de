//! A figure as SVG.

mod axis;
mod frame;
mod legend;
mod marks;
mod steps;
mod whisker;

use anyhow::Result;

use self::frame::Dress;
use super::colours::Colours;
use super::data::Data;
use super::distribution::Distribution;
use super::published::Comparison;
use crate::sweep::campaign::figure::Kind;

/// With more curves or values than these, only the CSV is of use.
const MAX_SERIES: usize = 44;
const MAX_VALUES: usize = 50_000;

/// False for a table, and where there is too much to draw.
pub fn is_drawn(data: &Data<'_>) -> bool {
    data.series.len().max(data.dashes.len()) <= MAX_SERIES
        && match data.figure.kind {
            Kind::Table => false,
            Kind::Distribution => true,
            _ => data.data.len() <= MAX_VALUES,
        }
}

/// `None` also where nothing fits the axes.
pub fn draw(
    data: &Data<'_>,
    curves: &[Distribution<'_>],
    comparisons: &[Comparison<'_>],
    colours: &Colours,
) -> Result<Option<String>> {
    if !is_drawn(data) {
        return Ok(None);
    }
    let dress = Dress::new(data, &colours.of(data));
    match data.figure.kind {
        Kind::Distribution => steps::draw(data, curves, comparisons, &dress),
        _ => marks::draw(data, comparisons, &dress),
    }
}
