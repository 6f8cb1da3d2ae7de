//! Distributions, as steps from 0 to 1.

use anyhow::Result;

use super::axis::{Axis, extent, fits};
use super::frame::{Dress, Frame, Pen};
use super::legend::WIDTH;
use crate::output::plot::look::Look;
use crate::output::plot::{FINE, Spot, strokes};
use crate::sweep::report::data::{Data, number};
use crate::sweep::report::distribution::Distribution;
use crate::sweep::report::estimate::rank;
use crate::sweep::report::published::{Anchor, Comparison};

/// The markers on each curve.
const MARKERS: usize = 4;

pub fn draw(
    data: &Data<'_>,
    curves: &[Distribution<'_>],
    comparisons: &[Comparison<'_>],
    dress: &Dress,
) -> Result<Option<String>> {
    let (log_x, log_y) = (data.figure.log_x, data.figure.log_y);
    let ours = curves.iter().flat_map(|curve| curve.values.iter().copied());
    let Some((least, most)) = extent(ours.filter(|&x| fits(x, log_x))) else { return Ok(None) };
    let star = |comparison: &Comparison<'_>| {
        let Anchor::Quantile { curve, share } = comparison.anchor else { return None };
        // A value of another order would squeeze every curve.
        let near = |&x: &f64| fits(x, log_x) && x.abs() <= 10.0 * most.abs().max(least.abs());
        Some((number(comparison.printed).filter(near)?, share, dress.of(curves[curve].data[0])))
    };
    let stars: Vec<_> = comparisons.iter().filter_map(star).collect();
    let (least, most) = stars.iter().fold((least, most), |(a, b), s| (a.min(s.0), b.max(s.0)));
    let longest = curves.iter().map(|curve| curve.values.len()).max().unwrap_or(1);
    let frame = Frame {
        x_axis: Axis::of_numbers((least, most), log_x, false),
        y_axis: Axis::of_numbers(
            (if log_y { 1.0 / longest as f64 } else { 0.0 }, 1.0),
            log_y,
            false,
        ),
        width: WIDTH,
        x_is_words: false,
        legend: dress.legend(data, true, !stars.is_empty(), false),
    };
    let draw = |pen: &Pen<'_, '_>| {
        let lines = curves.iter().map(|c| (dress.of(c.data[0]), stairs(pen, &c.values)));
        strokes::lines(pen.canvas, &lines.collect::<Vec<_>>())?;
        for (at, curve) in curves.iter().enumerate().filter(|(_, curve)| !curve.values.is_empty()) {
            // Each curve has its markers at other heights, so that none hides another.
            let offset = (at as f64 + 0.5) / curves.len() as f64;
            for share in (0..MARKERS).map(|marker| (marker as f64 + offset) / MARKERS as f64) {
                let spot = (pen.spot)(curve.values[rank(curve.values.len(), share) - 1], share);
                strokes::marker(pen.canvas, spot, dress.of(curve.data[0]), false)?;
            }
        }
        let star = |&(x, share, look): &(_, _, Look)| {
            strokes::star(pen.canvas, (pen.spot)(x, share), look.colour)
        };
        stars.iter().try_for_each(star)
    };
    frame.svg(data, draw).map(Some)
}

/// Samples within half a pixel make one step, which bounds the file's size.
fn stairs(pen: &Pen<'_, '_>, sorted: &[f64]) -> Vec<Spot> {
    let share = |rank: usize| rank as f64 / sorted.len() as f64;
    let mut corners = Vec::<Spot>::new();
    for (below, &value) in sorted.iter().enumerate() {
        let [foot, top] = [below, below + 1].map(|rank| (pen.spot)(value, share(rank)));
        match corners.last_mut().filter(|last| foot.0 - last.0 < FINE / 2) {
            Some(last) => last.1 = top.1,
            None => corners.extend([foot, top]),
        }
    }
    corners
}
