//! The tables, CSV and JSON of `place`.

use std::io::Write;

use anyhow::Result;

use super::report::{Grid, Line, Placed, Report};
use crate::output::sheet::{self, Cell, Format, Row, counted, row};

pub(super) fn report(out: &mut dyn Write, format: Format, report: &Report) -> Result<()> {
    match (format, &report.line) {
        (Format::Json, _) => sheet::json(out, report),
        (Format::Table, _) => tables(out, report),
        (Format::Csv, Some(line)) => {
            let with_bounds = |placed| {
                let mut cells = placed_row(placed);
                cells.extend(bounds_row(line));
                cells
            };
            sheet::csv(out, line.placements.iter().map(with_bounds))
        }
        (Format::Csv, None) if report.grids.is_empty() => sheet::csv(out, distance_rows(report)),
        (Format::Csv, None) => sheet::csv(out, report.grids.iter().map(grid_row)),
    }
}

fn tables(out: &mut dyn Write, report: &Report) -> Result<()> {
    writeln!(out, "Maximum progress distances, in metres\n")?;
    sheet::table(out, distance_rows(report))?;
    if let Some(line @ Line { distance, bounds, .. }) = &report.line {
        writeln!(out, "\nTransmissions over {distance} m\n")?;
        sheet::table(out, line.placements.iter().map(placed_row))?;
        writeln!(
            out,
            "\nNo placement needs fewer than {:.4} with {}, or {:.4} with any number.",
            bounds.transmissions,
            counted(report.candidates, "candidate"),
            bounds.unlimited,
        )?;
        writeln!(out, "The gain over a single path is at most {:.1}%.", 100.0 * bounds.gain)?;
    }
    if !report.grids.is_empty() {
        writeln!(out, "\nMetres gained by a transmission on a grid\n")?;
        sheet::table(out, report.grids.iter().map(grid_row))?;
    }
    Ok(())
}

fn distance_rows(report: &Report) -> impl Iterator<Item = Row> + Clone {
    (0..report.distances.len()).map(|index| {
        row([
            ("candidate", Cell::count(index + 1)),
            ("distance", Cell::metres(report.distances[index])),
            ("delivery", Cell::number(report.deliveries[index])),
            ("progress", Cell::metres(report.progress[index])),
        ])
    })
}

fn placed_row(placed: &Placed) -> Row {
    row([
        ("method", Cell::Text(placed.method.name())),
        ("nodes", Cell::count(placed.positions.len())),
        ("mean", Cell::number(placed.mean)),
        ("variance", Cell::number(placed.variance)),
    ])
}

fn bounds_row(Line { bounds, .. }: &Line) -> Row {
    row([
        ("bound_transmissions", Cell::number(bounds.transmissions)),
        ("bound_unlimited", Cell::number(bounds.unlimited)),
        ("bound_gain", Cell::Share(Some(bounds.gain))),
    ])
}

fn grid_row(grid: &Grid) -> Row {
    row([
        ("side", Cell::count(grid.side)),
        ("spacing", Cell::metres(grid.spacing)),
        ("corner", Cell::metres(grid.corner)),
        ("far_side", Cell::metres(grid.far_side)),
    ])
}

/// A file for `--positions`. The source is node 0, and the destination the last.
pub(super) fn positions(placed: &Placed) -> Result<Vec<u8>> {
    let rows = placed.positions.iter().enumerate().map(|(id, &x)| {
        row([("id", Cell::count(id)), ("x", Cell::metres(x)), ("y", Cell::metres(0.0))])
    });
    let mut file = Vec::new();
    sheet::csv(&mut file, rows)?;
    Ok(file)
}
