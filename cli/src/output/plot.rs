//! The look that all plots share.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::text::printable;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_a_label_stays_text() {
        let draw = |canvas: &Canvas| Ok(canvas.draw_text(&label("<a>&\x01"), &font(9), (0, 0))?);
        assert!(svg((9, 9), draw).unwrap().contains("&lt;a&gt;&amp;\\u{1}"));
    }
}
