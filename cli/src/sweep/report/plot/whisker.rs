//! Error bars.

use anyhow::Result;
use plotters::prelude::*;

use super::axis::fits;
use crate::output::plot::{Canvas, FINE, Spot, stroke};
use crate::sweep::report::estimate::Estimate;
use crate::sweep::summary::Row;

/// Metrics that cannot exceed one, however wide an interval is.
const SHARES: [&str; 5] = ["delivery", "group_delivery", "reachability", "retransmissions", "pmf"];
/// How far below its value a logarithmic axis follows an interval.
const LOG_REACH: f64 = 10.0;
const CAP: i32 = 5 * FINE / 2;

/// The part of an interval that is drawn. The axes make room for all of it.
#[derive(Clone, Copy)]
pub struct Whisker {
    pub ends: [f64; 2],
    /// Whether the interval goes on beyond each end.
    cut: [bool; 2],
}

impl Whisker {
    pub fn new(row: &Row, Estimate { value, interval, .. }: Estimate, log: bool) -> Option<Self> {
        let (low, high) = interval.filter(|&(low, high)| fits(low, false) && fits(high, false))?;
        let is_share = SHARES.contains(&&*row.metric) || row.metric.ends_with("_shares");
        let ceiling = if is_share && value <= 1.0 { 1.0 } else { high };
        let floor = if row.signed { low } else { 0.0 };
        let ends = [low.max(if log { value / LOG_REACH } else { floor }), high.min(ceiling)];
        Some(Self { ends, cut: [ends[0] > low, ends[1] < high] })
    }

    /// Draws it upright or level. An end that is cut has an arrowhead in place of a cap.
    pub fn draw(
        &self,
        canvas: &Canvas,
        spot: impl Fn(f64) -> Spot,
        colour: RGBColor,
    ) -> Result<()> {
        let [from, to] = self.ends.map(spot);
        if from == to {
            return Ok(());
        }
        let style = stroke(colour, 0.8);
        canvas.draw(&PathElement::new([from, to], style))?;
        for ((x, y), other, cut) in [(from, to, self.cut[0]), (to, from, self.cut[1])] {
            let (dx, dy) = (CAP * (other.0 - x).signum(), CAP * (other.1 - y).signum());
            let base = if cut { (x + dx * 3 / 2, y + dy * 3 / 2) } else { (x, y) };
            let end = [(base.0 - dy, base.1 - dx), (x, y), (base.0 + dy, base.1 + dx)];
            canvas.draw(&PathElement::new(end, style))?;
        }
        Ok(())
    }
}
