//! The plain charts of `analyze` and `place`.

use std::ops::Range;

use anyhow::Result;
use plotters::chart::MeshStyle;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::apart::{Post, side_by_side};
use super::look::Look;
use super::{Canvas, FAINT, FINE, INK, fine, font, label, stroke, strokes, text_width};

pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// A chart with its margins, and nothing drawn yet.
pub fn blank<'a, 'b>(area: &'a Canvas<'b>, x: Range<f64>, y: Range<f64>) -> Result<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(20 * FINE).margin_bottom(6 * FINE);
    Ok(builder
        .x_label_area_size(44 * FINE)
        .y_label_area_size(64 * FINE)
        .build_cartesian_2d(x, y)?)
}

/// A chart's axes and grid, yet to be drawn.
pub fn mesh<'a, 'b, 'c>(
    chart: &'c mut Chart<'a, 'b>,
    (x, y): (&str, &str),
) -> MeshStyle<'a, 'c, RangedCoordf64, RangedCoordf64, SVGBackend<'b>> {
    // Single precision drops the rounding error of a tick such as 0.30000000000000004.
    const TICK: &dyn Fn(&f64) -> String = &|&value| (value as f32).to_string();
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(x).y_desc(y).x_label_formatter(TICK).y_label_formatter(TICK);
    mesh.label_style(font(14)).axis_desc_style(font(16)).set_all_tick_mark_size(5 * FINE);
    mesh.max_light_lines(0).bold_line_style(stroke(FAINT, 1.0)).axis_style(stroke(INK, 1.0));
    mesh
}

pub struct Curve {
    pub name: String,
    pub look: Look,
    pub points: Vec<(f64, f64)>,
    pub marked: bool,
}

/// Draws curves on the chart of this area, with a legend in its upper right corner.
pub fn curves(area: &Canvas, chart: &Chart, curves: &[Curve]) -> Result<()> {
    let (left, top) = area.get_base_pixel();
    let spot = |point| {
        let (x, y) = chart.backend_coord(point);
        (x - left, y - top)
    };
    let lines: Vec<_> =
        curves.iter().map(|c| (c.look, c.points.iter().map(spot).collect::<Vec<_>>())).collect();
    strokes::lines(area, &lines)?;
    let marked = lines.iter().zip(curves).filter(|(_, curve)| curve.marked);
    let marks = marked.flat_map(|((look, spots), _)| spots.iter().map(|&spot| (*look, spot)));
    let posts: Vec<_> = marks.clone().map(|(_, (x, y))| Post { x, top: y, bottom: y }).collect();
    let (across, down) = chart.plotting_area().get_pixel_range();
    let places = side_by_side(&posts, across.start - left..across.end - left);
    marks
        .zip(places)
        .try_for_each(|((look, (_, y)), x)| strokes::marker(area, (x, y), look, false))?;
    legend(area, (across.end - left, down.start - top), down.len() as i32, curves)
}

fn legend(area: &Canvas, (right, top): (i32, i32), height: i32, curves: &[Curve]) -> Result<()> {
    const ROW: i32 = 16 * FINE;
    let widest = curves.iter().map(|curve| text_width(&curve.name, 14)).fold(0.0, f64::max);
    let (width, rows) =
        (fine(widest + 48.0), (height / ROW - 1).clamp(1, curves.len().max(1) as i32));
    let left = right - width * curves.len().div_ceil(rows as usize) as i32;
    let corners = [(left, top), (right, top + rows * ROW + ROW / 2)];
    area.draw(&Rectangle::new(corners, WHITE.filled()))?;
    area.draw(&Rectangle::new(corners, stroke(FAINT, 1.0)))?;
    let text = font(14).pos(Pos::new(HPos::Left, VPos::Center));
    for (at, curve) in (0..).zip(curves) {
        let (x, y) = (left + at / rows * width + 6 * FINE, top + at % rows * ROW + ROW * 3 / 4);
        strokes::line(area, &[(x, y), (x + 30 * FINE, y)], curve.look)?;
        if curve.marked {
            strokes::marker(area, (x + 15 * FINE, y), curve.look, false)?;
        }
        area.draw_text(&label(&curve.name), &text, (x + 35 * FINE, y))?;
    }
    Ok(())
}
