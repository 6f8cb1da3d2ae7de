//! What every kind of plot has around its curves: axes, a legend, and a warning if it is quick.

use std::ops::Range;

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::legend::{CHARACTER, Legend, Sample, TEXT};
use crate::output::plot::look::{Look, looks};
use crate::output::plot::{Canvas, FAINT, FINE, INK, Spot, font, label, stroke, svg};
use crate::sweep::campaign::figure::Kind;
use crate::sweep::report::data::{Data, Datum};

const CHART_HEIGHT: i32 = 370 * FINE;
const QUICK: &str = "Quick results, from fewer and shorter runs: not for publication";
const QUICK_HEIGHT: i32 = 16 * FINE;
const WARNING: RGBColor = RGBColor(0xa0, 0x40, 0x00);

/// The look of each series.
pub struct Dress(Vec<Look>);

impl Dress {
    pub fn new(data: &Data<'_>, colours: &[usize]) -> Self {
        let has_lines = matches!(data.figure.kind, Kind::Lines | Kind::Distribution);
        Self(looks(colours, has_lines && data.dashes.len() <= 1))
    }

    pub fn of(&self, datum: &Datum<'_>) -> Look {
        let look = self.0[datum.series];
        Look { pattern: look.pattern + datum.dashes, ..look }
    }

    /// The series, the patterns, and then those keys that are in use.
    pub fn legend(&self, data: &Data<'_>, marked: bool, published: bool, partial: bool) -> Legend {
        let sample = |&look: &Look| match data.figure.kind {
            Kind::Bars => Sample::Bar(look.colour),
            Kind::Scatter => Sample::Dot(look.colour),
            _ => Sample::Curve { look, marked },
        };
        let mut legend = Legend::default();
        legend.add(self.0.iter().map(sample).zip(data.series.iter().map(String::as_str)));
        legend.add((0..).map(Sample::Pattern).zip(data.dashes.iter().map(String::as_str)));
        let keys = [
            published.then_some((Sample::Star, "Published")),
            partial.then_some((Sample::Hollow, "Some runs left out")),
        ];
        legend.add(keys.into_iter().flatten());
        legend
    }
}

pub struct Frame {
    pub x_axis: Axis,
    pub y_axis: Axis,
    pub width: i32,
    pub x_is_words: bool,
    pub legend: Legend,
}

pub struct Pen<'a, 'b> {
    pub canvas: &'a Canvas<'b>,
    /// Where a pair of values is drawn.
    pub spot: &'a dyn Fn(f64, f64) -> Spot,
    /// From the frame's left edge to its right.
    pub across: Range<i32>,
}

impl Frame {
    pub fn svg(
        &self,
        data: &Data<'_>,
        draw: impl FnOnce(&Pen<'_, '_>) -> Result<()>,
    ) -> Result<String> {
        let Self { x_axis, y_axis, width, legend, .. } = self;
        let quick = data.campaign.origin.quick;
        let top = if quick { QUICK_HEIGHT } else { 0 };
        let below = legend.height() + 8 * FINE;
        svg((*width, top + CHART_HEIGHT + below), |canvas| {
            let mut chart = ChartBuilder::on(canvas)
                .margin(8 * FINE)
                .margin_top(top + 8 * FINE)
                .margin_right(16 * FINE)
                .margin_bottom(below + 6 * FINE)
                .x_label_area_size(42 * FINE)
                .y_label_area_size(34 * FINE + CHARACTER * y_axis.longest_tick() as i32)
                .build_cartesian_2d(x_axis.clone(), y_axis.clone())?;
            let mut mesh = chart.configure_mesh();
            mesh.x_desc(label(data.x_label())).y_desc(label(data.y_label()));
            mesh.label_style(font(TEXT)).axis_desc_style(font(TEXT + 2));
            mesh.bold_line_style(stroke(FAINT, 0.75)).axis_style(stroke(INK, 1.0));
            mesh.set_all_tick_mark_size(4 * FINE);
            if self.x_is_words {
                mesh.disable_x_mesh();
            }
            mesh.draw()?;
            let across = chart.plotting_area().get_pixel_range().0;
            if quick {
                let style = font(TEXT - 2).color(&WARNING).pos(Pos::new(HPos::Right, VPos::Top));
                canvas.draw_text(QUICK, &style, (across.end, 5 * FINE))?;
            }
            let spot = |x, y| chart.backend_coord(&(x_axis.place(x), y_axis.place(y)));
            draw(&Pen { canvas, spot: &spot, across })?;
            legend.draw(canvas, top + CHART_HEIGHT)
        })
    }
}
