//! Lines and markers.

use std::f64::consts::TAU;

use anyhow::Result;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::look::{Look, SHAPES};
use super::{Canvas, FINE, INK, Spot, apart, fine, stroke};

pub fn line(canvas: &Canvas, spots: &[Spot], look: Look) -> Result<()> {
    let style = stroke(look.colour, 1.6);
    match [None, Some((7, 4)), Some((2, 3)), Some((14, 4)), Some((4, 8))][look.pattern % 5] {
        None => canvas.draw(&PathElement::new(spots, style))?,
        Some((on, off)) => {
            canvas.draw(&DashedPathElement::new(spots.to_vec(), on * FINE, off * FINE, style))?;
        }
    }
    Ok(())
}

/// Lines that take turns where they coincide.
pub fn lines(canvas: &Canvas, lines: &[(Look, Vec<Spot>)]) -> Result<()> {
    let paths: Vec<_> = lines.iter().map(|(_, spots)| &spots[..]).collect();
    for (&(look, _), pieces) in lines.iter().zip(apart::turns(&paths)) {
        pieces.iter().try_for_each(|piece| line(canvas, piece, look))?;
    }
    Ok(())
}

/// Corners around a centre, at radii that take turns, the first `turn` of a circle from the top.
fn outline((x, y): Spot, corners: i32, turn: f64, radii: &[f64]) -> Vec<Spot> {
    let corner = |(at, radius): (i32, &f64)| {
        let (sin, cos) = (TAU * (turn + f64::from(at) / f64::from(corners))).sin_cos();
        (x + fine(radius * sin), y - fine(radius * cos))
    };
    // Two corners more, so that a stroke joins at the start.
    (0..corners + 2).zip(radii.iter().cycle()).map(corner).collect()
}

fn shape(canvas: &Canvas, corners: Vec<Spot>, fill: RGBColor, edge: ShapeStyle) -> Result<()> {
    canvas.draw(&Polygon::new(corners.clone(), fill))?;
    Ok(canvas.draw(&PathElement::new(corners, edge))?)
}

/// Each series has a shape as well as a colour, so that a grey print tells them apart too.
pub fn marker(canvas: &Canvas, spot: Spot, look: Look, hollow: bool) -> Result<()> {
    let shapes: [_; SHAPES] = [
        (16, 0.0, 2.9),
        (4, 0.125, 3.5),
        (3, 0.0, 3.6),
        (4, 0.0, 3.4),
        (3, 0.5, 3.6),
        (3, 0.25, 3.6),
        (5, 0.0, 3.2),
    ];
    let (corners, turn, radius) = shapes[look.shape];
    let fill = if hollow { WHITE } else { look.colour };
    shape(canvas, outline(spot, corners, turn, &[radius]), fill, stroke(look.colour, 1.25))
}

/// The mark of a published value.
pub fn star(canvas: &Canvas, spot: Spot, fill: RGBColor) -> Result<()> {
    shape(canvas, outline(spot, 10, 0.0, &[7.5, 3.1]), fill, stroke(INK, 0.9))
}
