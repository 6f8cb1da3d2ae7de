//! `place --plot`: the distances on the radio's curve, and below it what else was asked for.

use anyhow::Result;
use anypath::radio::Propagation;
use plotters::prelude::*;

use super::report::{Grid, Line, Report};
use crate::output::plot::chart::{self, Curve};
use crate::output::plot::look::{colour, looks};
use crate::output::plot::{self, Canvas, FAINT, FINE, INK, font, stroke};

const WIDTH: i32 = 760 * FINE;
const CHART_HEIGHT: i32 = 360 * FINE;
const ROW_HEIGHT: i32 = 56 * FINE;
const MOST_NAMED: usize = 6;

pub(super) fn draw(report: &Report, radio: &dyn Propagation) -> Result<String> {
    let below = match &report.line {
        Some(line) => 70 * FINE + ROW_HEIGHT * line.placements.len() as i32,
        None if report.grids.is_empty() => 0,
        None => CHART_HEIGHT,
    };
    plot::svg((WIDTH, CHART_HEIGHT + below), |canvas| {
        let (top, bottom) = canvas.split_vertically(CHART_HEIGHT);
        distances(&top, report, radio)?;
        match &report.line {
            Some(line) => placements(&bottom, line),
            None if report.grids.is_empty() => Ok(()),
            None => grids(&bottom, report),
        }
    })
}

fn distances(area: &Canvas, report: &Report, radio: &dyn Propagation) -> Result<()> {
    let end = 1.5 * report.distances.iter().copied().fold(1e-3, f64::max);
    let mut chart = chart::blank(area, 0.0..end, 0.0..1.08)?;
    chart::mesh(&mut chart, ("distance (m)", "delivery")).draw()?;
    let curve = (0..=100).map(|step| end * f64::from(step) / 100.0);
    chart.draw_series(LineSeries::new(curve.map(|d| (d, radio.delivery(d))), stroke(INK, 2.0)))?;
    for (index, (&d, &p)) in report.distances.iter().zip(&report.deliveries).enumerate() {
        let name = if index < MOST_NAMED { format!("d{}", index + 1) } else { String::new() };
        let mark = EmptyElement::at((d, p))
            + Circle::new((0, 0), 4 * FINE, colour(0).filled())
            + Text::new(name, (3 * FINE, -18 * FINE), font(14));
        chart.draw_series([PathElement::new([(d, 0.0), (d, p)], stroke(colour(0), 1.0))])?;
        chart.draw_series([mark])?;
    }
    Ok(())
}

fn placements(area: &Canvas, line: &Line) -> Result<()> {
    let rows = line.placements.len() as f64;
    let mut chart = chart::blank(area, 0.0..line.distance, 0.0..rows)?;
    chart::mesh(&mut chart, ("position (m)", "")).disable_mesh().disable_y_axis().draw()?;
    for (index, placed) in line.placements.iter().enumerate() {
        let y = rows - index as f64 - 0.65;
        let (name, nodes) = (placed.method.name(), placed.positions.len());
        let caption = format!("{name}: {nodes} nodes, {:.3} transmissions", placed.mean);
        chart
            .draw_series([PathElement::new([(0.0, y), (line.distance, y)], stroke(FAINT, 1.0))])?;
        chart.draw_series([Text::new(caption, (0.0, y + 0.45), font(14))])?;
        // Nodes within a pixel of each other would only make the file larger.
        let mut places = placed.positions.clone();
        places.dedup_by_key(|x| (*x / line.distance * f64::from(WIDTH / FINE)) as u32);
        chart.draw_series(
            places.iter().map(|&x| Circle::new((x, y), 3 * FINE, colour(index).filled())),
        )?;
    }
    Ok(())
}

fn grids(area: &Canvas, report: &Report) -> Result<()> {
    let mut grids: Vec<_> = report.grids.iter().collect();
    grids.sort_by(|a, b| a.spacing.total_cmp(&b.spacing));
    let widest = 1.1 * grids.last().map_or(1.0, |grid| grid.spacing);
    let ideal = report.progress.last().copied().unwrap_or(1.0);
    let mut chart = chart::blank(area, 0.0..widest, 0.0..1.4 * ideal)?;
    chart::mesh(&mut chart, ("grid spacing (m)", "progress (m)")).draw()?;
    let points = |progress: fn(&Grid) -> Option<f64>| -> Vec<_> {
        grids.iter().filter_map(|grid| Some((grid.spacing, progress(grid)?))).collect()
    };
    let curves = [
        ("to the opposite corner", points(|grid| grid.corner), true),
        ("to the far side", points(|grid| grid.far_side), true),
        ("ideal placement", vec![(0.0, ideal), (widest, ideal)], false),
    ];
    let curves = (curves.into_iter().zip(looks(&[0, 1, 2], true)))
        .map(|((name, points, marked), look)| Curve { name: name.into(), look, points, marked });
    chart::curves(area, &chart, &curves.collect::<Vec<_>>())
}
