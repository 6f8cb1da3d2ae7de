//! The canvas that all plots share.

pub mod apart;
pub mod chart;
pub mod look;
pub mod strokes;

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::coord::Shift;
use plotters::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::text::printable;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
/// A place on the canvas, in its units.
pub type Spot = (i32, i32);

/// plotters rounds to whole units, so it draws on a canvas with this many to a pixel.
pub const FINE: i32 = 8;

/// Text and axes.
pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
/// Grid lines and whatever else belongs to the background.
pub const FAINT: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);

/// Pixels as units of the canvas.
pub fn fine(pixels: f64) -> i32 {
    (pixels * f64::from(FINE)).round() as i32
}

pub fn stroke(colour: RGBColor, pixels: f64) -> ShapeStyle {
    colour.stroke_width(fine(pixels) as u32)
}

pub fn font(pixels: i32) -> TextStyle<'static> {
    ("sans-serif", pixels * FINE).into_font().color(&INK)
}

/// A generous guess in pixels, since the reader's browser picks the font.
pub fn text_width(text: &str, font_pixels: i32) -> f64 {
    let capitals = text.chars().filter(|c| c.is_uppercase()).count();
    (text.width() as f64 * 0.46 + capitals as f64 * 0.13) * f64::from(font_pixels)
}

/// Users' text, fit for a caption or a label. plotters escapes the markup characters itself.
pub fn label(text: &str) -> String {
    printable(text).into_owned()
}

/// The SVG document of whatever `draw` puts on a white canvas of this size, in its units.
pub fn svg((width, height): Spot, draw: impl FnOnce(&Canvas) -> Result<()>) -> Result<String> {
    let mut document = String::new();
    {
        let size = (width as u32, height as u32);
        let canvas = SVGBackend::with_string(&mut document, size).into_drawing_area();
        canvas.fill(&WHITE)?;
        draw(&canvas)?;
        canvas.present()?;
    }
    let size = |scale| format!("width=\"{}\" height=\"{}\"", width / scale, height / scale);
    Ok(document.replacen(&size(1), &size(FINE), 1))
}

/// Refuses a name that promises another format, which is also how an input's name looks.
pub fn check_name(path: &Path) -> Result<()> {
    let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    ensure!(is_svg, "--plot writes SVG, so {} should end in .svg", path.display());
    Ok(())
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
