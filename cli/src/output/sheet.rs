//! Results as a table for people, or as CSV or JSON for programs.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::text::{csv_cell, printable};

/// Raised when a JSON key is removed or changes its meaning; not when one is added.
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

pub enum Cell {
    Text(String),
    /// A value, and the decimals that a table shows of it. CSV has them all.
    Number(Option<f64>, usize),
    /// A table shows it as a percentage.
    Share(Option<f64>),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(value: impl Into<Option<f64>>) -> Self {
        Self::Number(value.into(), 4)
    }

    pub fn metres(value: impl Into<Option<f64>>) -> Self {
        Self::Number(value.into(), 2)
    }

    pub fn count(value: impl Into<Option<usize>>) -> Self {
        Self::Number(value.into().map(|count| count as f64), 0)
    }

    fn for_people(&self) -> String {
        match *self {
            Self::Text(ref text) if !text.is_empty() => printable(text).into_owned(),
            Self::Number(Some(value), _) if value.abs() >= 1e12 => format!("{value:.4e}"),
            Self::Number(Some(value), decimals) => format!("{value:.decimals$}"),
            // Adding zero keeps what rounds to nothing from showing as -0.0.
            Self::Share(Some(share)) => format!("{:.1}%", (share * 1e3).round() / 10.0 + 0.0),
            _ => "-".into(),
        }
    }

    fn for_programs(&self) -> String {
        match *self {
            Self::Text(ref text) => csv_cell(text).into_owned(),
            Self::Number(Some(value), 0) => value.to_string(),
            Self::Number(Some(value), _) | Self::Share(Some(value)) => format!("{value:?}"),
            _ => String::new(),
        }
    }
}

/// A row's cells, each with its column's heading. All rows of a sheet have the same columns.
pub type Row = Vec<(String, Cell)>;

pub fn row<const N: usize>(cells: [(&str, Cell); N]) -> Row {
    cells.into_iter().map(|(heading, cell)| (heading.to_owned(), cell)).collect()
}

/// Writes to standard output through a buffer.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Aligned columns. The rows are made twice, so that a million of them need no memory.
pub fn table(out: &mut dyn Write, rows: impl Iterator<Item = Row> + Clone) -> Result<()> {
    let Some(first) = rows.clone().next() else { return Ok(()) };
    let headings: Vec<_> = first.iter().map(|(heading, _)| heading.clone()).collect();
    let body = rows.map(|row| row.iter().map(|(_, cell)| cell.for_people()).collect::<Vec<_>>());
    let lines = std::iter::once(headings).chain(body);
    let mut widths = vec![0; first.len()];
    for line in lines.clone() {
        widths.iter_mut().zip(line).for_each(|(width, text)| *width = text.width().max(*width));
    }
    for line in lines {
        let padded = line.iter().zip(&widths).zip(&first).map(|((text, width), (_, kind))| {
            let padding = " ".repeat(width - text.width());
            if matches!(kind, Cell::Text(_)) { format!("{text}{padding}") } else { padding + text }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

pub fn csv(out: &mut dyn Write, rows: impl Iterator<Item = Row>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for (index, row) in rows.enumerate() {
        if index == 0 {
            writer.write_record(row.iter().map(|(heading, _)| heading))?;
        }
        writer.write_record(row.iter().map(|(_, cell)| cell.for_programs()))?;
    }
    Ok(writer.flush()?)
}

/// One JSON object: the format's version, then the keys of `body`.
pub fn json(out: &mut dyn Write, body: impl Serialize) -> Result<()> {
    #[derive(Serialize)]
    struct Versioned<T> {
        format_version: u32,
        #[serde(flatten)]
        body: T,
    }
    serde_json::to_writer_pretty(&mut *out, &Versioned { format_version: FORMAT_VERSION, body })?;
    Ok(writeln!(out)?)
}

/// "1 node", "2 nodes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
