//! The strokes and markers of a plot, and the legend that explains them.

use std::f64::consts::TAU;

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::output::plot::{Canvas, INK, colour, font, label};

/// plotters rounds to whole units, so it draws on a canvas with this many to a pixel.
pub const FINE: i32 = 8;
pub const WIDTH: i32 = 600 * FINE;
pub const TEXT: u32 = 17 * FINE as u32;
/// A generous mean width of a character of that size.
pub const CHARACTER: i32 = 15 * FINE / 2;

const ROW: i32 = 20 * FINE;
const SAMPLE: i32 = 30 * FINE;
const MAX_LABEL: usize = 64;

pub type Spot = (i32, i32);

pub fn stroke(colour: RGBColor, pixels: f64) -> ShapeStyle {
    colour.stroke_width((pixels * f64::from(FINE)) as u32)
}

/// Pattern 0 is solid.
pub fn line(canvas: &Canvas, spots: &[Spot], colour: RGBColor, pattern: usize) -> Result<()> {
    let style = stroke(colour, 1.6);
    match [None, Some((7, 4)), Some((2, 3)), Some((14, 4)), Some((4, 8))][pattern % 5] {
        None => canvas.draw(&PathElement::new(spots, style))?,
        Some((on, off)) => {
            canvas.draw(&DashedPathElement::new(spots.to_vec(), on * FINE, off * FINE, style))?;
        }
    }
    Ok(())
}

/// Corners around a centre, at radii that take turns, the first `turn` of a circle from the top.
fn outline((x, y): Spot, corners: i32, turn: f64, radii: &[f64]) -> Vec<Spot> {
    let corner = |(at, radius): (i32, &f64)| {
        let (sin, cos) = (TAU * (turn + f64::from(at) / f64::from(corners))).sin_cos();
        let radius = radius * f64::from(FINE);
        (x + (radius * sin).round() as i32, y - (radius * cos).round() as i32)
    };
    // Two corners more, so that a stroke joins at the start.
    (0..corners + 2).zip(radii.iter().cycle()).map(corner).collect()
}

fn shape(canvas: &Canvas, corners: Vec<Spot>, fill: RGBColor, edge: ShapeStyle) -> Result<()> {
    canvas.draw(&Polygon::new(corners.clone(), fill))?;
    Ok(canvas.draw(&PathElement::new(corners, edge))?)
}

/// Each series has a shape as well as a colour, so that a grey print tells them apart too.
pub fn marker(canvas: &Canvas, spot: Spot, series: usize, hollow: bool) -> Result<()> {
    let shapes = [
        (16, 0.0, 3.2),
        (4, 0.125, 3.9),
        (3, 0.0, 4.0),
        (4, 0.0, 3.9),
        (3, 0.5, 4.0),
        (3, 0.25, 4.0),
        (5, 0.0, 3.6),
    ];
    let (corners, turn, radius) = shapes[series % shapes.len()];
    let fill = if hollow { WHITE } else { colour(series) };
    shape(canvas, outline(spot, corners, turn, &[radius]), fill, stroke(colour(series), 1.25))
}

/// The mark of a published value.
pub fn star(canvas: &Canvas, spot: Spot, fill: RGBColor) -> Result<()> {
    shape(canvas, outline(spot, 10, 0.0, &[7.5, 3.1]), fill, stroke(INK, 0.9))
}

pub fn dot(canvas: &Canvas, spot: Spot, series: usize) -> Result<()> {
    Ok(canvas.draw(&Circle::new(spot, 2 * FINE, colour(series).mix(0.55).filled()))?)
}

#[derive(Clone, Copy)]
pub enum Sample {
    Curve { series: usize, marked: bool },
    Bar(usize),
    Dot(usize),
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
                Sample::Curve { series, marked } => {
                    line(canvas, &ends, colour(series), 0)?;
                    if marked {
                        marker(canvas, middle, series, false)?;
                    }
                }
                Sample::Bar(series) => {
                    let corners = [(x + 8 * FINE, y - 5 * FINE), (x + SAMPLE, y + 5 * FINE)];
                    canvas.draw(&Rectangle::new(corners, colour(series).filled()))?;
                }
                Sample::Dot(series) => {
                    canvas.draw(&Circle::new(middle, 3 * FINE, colour(series).filled()))?
                }
                Sample::Pattern(pattern) => line(canvas, &ends, INK, pattern)?,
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
