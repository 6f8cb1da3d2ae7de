//! The look that all plots share.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, ensure};
use plotters::chart::MeshStyle;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::text::printable;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// Text and axes.
pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
/// Grid lines and whatever else belongs to the background.
pub const FAINT: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);

/// Okabe and Ito's colours, less their faint yellow, then four of Paul Tol's. Both sets are made
/// for colour-blind readers.
const PALETTE: [u32; 11] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x882255, 0x999933,
    0x332288, 0x888888,
];

/// The colour of a plot's series number `index`.
pub fn colour(index: usize) -> RGBColor {
    let [_, red, green, blue] = PALETTE[index % PALETTE.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

pub fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

/// Users' text, fit for a caption or a label. plotters escapes the markup characters itself.
pub fn label(text: &str) -> String {
    printable(text).into_owned()
}

/// The SVG document of whatever `draw` puts on a white canvas.
pub fn svg(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Result<()>) -> Result<String> {
    let mut document = String::new();
    {
        let canvas = SVGBackend::with_string(&mut document, size).into_drawing_area();
        canvas.fill(&WHITE)?;
        draw(&canvas)?;
        canvas.present()?;
    }
    Ok(document)
}

/// Refuses a name that promises another format, which is also how an input's name looks.
pub fn check_name(path: &Path) -> Result<()> {
    let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    ensure!(is_svg, "--plot writes SVG, so {} should end in .svg", path.display());
    Ok(())
}

/// A chart's margins.
pub fn frame<'a, 'b, 'c>(area: &'a Canvas<'b>) -> ChartBuilder<'a, 'c, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(20).margin_bottom(6).x_label_area_size(44).y_label_area_size(64);
    builder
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
    mesh.label_style(font(14)).axis_desc_style(font(16)).max_light_lines(0).bold_line_style(FAINT);
    mesh
}

/// A chart with its axes drawn.
pub fn chart<'a, 'b>(
    area: &'a Canvas<'b>,
    (x, y): (Range<f64>, Range<f64>),
    titles: (&str, &str),
) -> Result<Chart<'a, 'b>> {
    let mut chart = frame(area).build_cartesian_2d(x, y)?;
    mesh(&mut chart, titles).draw()?;
    Ok(chart)
}

/// Draws series number `index` as a line, and enters it in the legend.
pub fn series(
    chart: &mut Chart,
    index: usize,
    name: &str,
    points: &[(f64, f64)],
    marked: bool,
) -> Result<()> {
    let style = colour(index).stroke_width(2);
    chart
        .draw_series(LineSeries::new(points.iter().copied(), style))?
        .label(label(name))
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    if marked {
        chart.draw_series(points.iter().map(|&point| Circle::new(point, 3, style.filled())))?;
    }
    Ok(())
}

pub fn legend<'a, 'b: 'a>(chart: &mut Chart<'a, 'b>) -> Result<()> {
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(font(14));
    Ok(legend.background_style(WHITE).border_style(FAINT).draw()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_label_stays_text() {
        let draw = |canvas: &Canvas| Ok(canvas.draw_text(&label("<a>&\x01"), &font(9), (0, 0))?);
        assert!(svg((9, 9), draw).unwrap().contains("&lt;a&gt;&amp;\\u{1}"));
    }
}
