//! The legend under a plot.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::output::plot::look::Look;
use crate::output::plot::strokes::{line, marker, star};
use crate::output::plot::{Canvas, FINE, INK, Spot, font, label, stroke};

pub const WIDTH: i32 = 600 * FINE;
/// In pixels.
pub const TEXT: i32 = 17;
/// A generous mean width of a character of that size.
pub const CHARACTER: i32 = 15 * FINE / 2;

const ROW: i32 = 20 * FINE;
const SAMPLE: i32 = 30 * FINE;
const MAX_LABEL: usize = 64;

#[derive(Clone, Copy)]
pub enum Sample {
    Curve { look: Look, marked: bool },
    Bar(RGBColor),
    Dot(RGBColor),
    Pattern(usize),
    Star,
    Hollow,
}

#[derive(Default)]
pub struct Legend {
    /// Each with its corner.
    entries: Vec<(Spot, Sample, String)>,
    rows: i32,
}

impl Legend {
    /// Adds entries in aligned columns, on rows of their own.
    pub fn add<'a>(&mut self, group: impl IntoIterator<Item = (Sample, &'a str)>) {
        let named = group.into_iter().filter(|(_, name)| !name.is_empty());
        let group: Vec<_> =
            named.map(|(sample, name)| (sample, shortened(name, MAX_LABEL))).collect();
        let width = |(_, name): &(Sample, String)| {
            let quarters: i32 = name.chars().map(|c| if c.is_uppercase() { 5 } else { 4 }).sum();
            SAMPLE + 20 * FINE + CHARACTER * quarters / 4
        };
        let widths = |columns: usize| -> Vec<i32> {
            let widest = |column| group.iter().skip(column).step_by(columns).map(width).max();
            (0..columns).filter_map(widest).collect()
        };
        let fit = |&columns: &usize| widths(columns).iter().sum::<i32>() <= WIDTH;
        let rows = group.len().div_ceil((1..=group.len()).rev().find(fit).unwrap_or(1));
        let columns = group.len().div_ceil(rows.max(1)).max(1);
        let widths = widths(columns);
        let left = ((WIDTH - widths.iter().sum::<i32>()) / 2).max(0) + 8 * FINE;
        for (at, (sample, name)) in group.iter().cloned().enumerate() {
            let x = left + widths[..at % columns].iter().sum::<i32>();
            self.entries.push(((x, (self.rows + (at / columns) as i32) * ROW), sample, name));
        }
        self.rows += rows as i32;
    }

    pub fn height(&self) -> i32 {
        self.rows * ROW
    }

    pub fn draw(&self, canvas: &Canvas, top: i32) -> Result<()> {
        let text = font(TEXT).pos(Pos::new(HPos::Left, VPos::Center));
        for &((x, y), sample, ref name) in &self.entries {
            let y = top + y + ROW / 2;
            let (middle, ends) = ((x + SAMPLE / 2, y), [(x, y), (x + SAMPLE, y)]);
            match sample {
                Sample::Curve { look, marked } => {
                    line(canvas, &ends, look)?;
                    if marked {
                        marker(canvas, middle, look, false)?;
                    }
                }
                Sample::Bar(colour) => {
                    let corners = [(x + 8 * FINE, y - 5 * FINE), (x + SAMPLE, y + 5 * FINE)];
                    canvas.draw(&Rectangle::new(corners, colour.filled()))?;
                }
                Sample::Dot(colour) => {
                    canvas.draw(&Circle::new(middle, 3 * FINE, colour.filled()))?
                }
                Sample::Pattern(pattern) => {
                    line(canvas, &ends, Look { colour: INK, shape: 0, pattern })?
                }
                Sample::Star => star(canvas, middle, RGBColor(0xbb, 0xbb, 0xbb))?,
                Sample::Hollow => canvas.draw(&Circle::new(middle, 3 * FINE, stroke(INK, 1.25)))?,
            }
            canvas.draw_text(name, &text, (x + SAMPLE + 5 * FINE, y))?;
        }
        Ok(())
    }
}

/// Users' text as a label of at most this many characters.
pub fn shortened(text: &str, most: usize) -> String {
    let text = label(text);
    if text.chars().count() <= most {
        text
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}
