//! The CSV files.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::Value;

use super::data::{Data, Entry};
use super::distribution::Distribution;
use super::estimate;
use super::published::{Anchor, Comparison};
use crate::output::text::csv_cell;
use crate::sweep::campaign::Campaign;
use crate::sweep::campaign::filter::{INDEX, METRIC};
use crate::sweep::grid::Point;
use crate::sweep::plan::{Plan, State};
use crate::sweep::summary::{self, PointSummary, Row};

const SUMMARY_COLUMNS: [&str; 12] = [
    "metric",
    "index",
    "mean",
    "low",
    "high",
    "deviation",
    "text",
    "samples",
    "undefined",
    "disconnected",
    "failed",
    "missing",
];
const FIGURE_COLUMNS: [&str; 4] = ["series", "x", "x_margin", "published"];
/// For a figure with medians. Its `x` is then the median too, if it is a metric that has one.
const MEDIAN_COLUMNS: [&str; 3] = ["median", "median_low", "median_high"];
const DISTRIBUTION_COLUMNS: [&str; 6] =
    ["metric", "index", "series", "value", "share", "published"];
const RUN_COLUMNS: [&str; 3] = ["seed", "status", "error"];

/// A table whose first columns are a campaign's fields.
struct Table<'a> {
    fields: Vec<&'a str>,
    writer: csv::Writer<Vec<u8>>,
}

impl<'a> Table<'a> {
    fn new(campaign: &'a Campaign, columns: &[&str]) -> Result<Self> {
        let (fields, mut writer) = (campaign.fields(), csv::Writer::from_writer(Vec::new()));
        let heading = |&field: &&str| match columns.contains(&field) {
            true => format!("parameter.{field}"),
            false => field.to_owned(),
        };
        let headings = fields.iter().map(heading).chain(columns.iter().map(|&c| c.to_owned()));
        writer.write_record(headings.map(|heading| csv_cell(&heading).into_owned()))?;
        Ok(Self { fields, writer })
    }

    fn add(&mut self, point: &Point, cells: impl IntoIterator<Item = String>) -> Result<()> {
        for field in &self.fields {
            self.writer.write_field(&*csv_cell(point.get(field).unwrap_or_default()))?;
        }
        for cell in cells {
            self.writer.write_field(&*csv_cell(&cell))?;
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    fn finish(self) -> Result<Vec<u8>> {
        Ok(self.writer.into_inner()?)
    }
}

fn number(value: Option<f64>) -> String {
    value.map(|value| format!("{value:?}")).unwrap_or_default()
}

fn summary_cells(Entry { summary, row, .. }: Entry<'_>) -> [String; SUMMARY_COLUMNS.len()] {
    let (low, high) = row.interval().unzip();
    [
        row.metric.clone(),
        row.index.map(|index| index.to_string()).unwrap_or_default(),
        number(row.mean),
        number(low),
        number(high),
        number(row.deviation),
        row.text.clone().unwrap_or_default(),
        row.samples.to_string(),
        summary.undefined(row).to_string(),
        summary.tally.disconnected.to_string(),
        summary.tally.failed.to_string(),
        summary.tally.missing.to_string(),
    ]
}

/// A row for each point and metric. A point without any result still has one, for its counts.
pub fn summary(campaign: &Campaign, summaries: &[PointSummary]) -> Result<Vec<u8>> {
    let (mut table, nothing) = (Table::new(campaign, &SUMMARY_COLUMNS)?, [Row::default()]);
    for (point, summary) in campaign.points.iter().zip(summaries) {
        for row in if summary.rows.is_empty() { &nothing[..] } else { &summary.rows } {
            table.add(point, summary_cells(Entry { point, summary, row }))?;
        }
    }
    table.finish()
}

/// A row for each run, with a column for each metric that is not a list.
pub fn runs(plan: &Plan<'_>, summaries: &[PointSummary]) -> Result<Vec<u8>> {
    let campaign = plan.campaign;
    let rows = summaries.iter().flat_map(|summary| &summary.rows).filter(|row| row.index.is_none());
    let metrics: BTreeSet<&str> = rows.map(|row| &*row.metric).collect();
    let taken = [campaign.fields(), RUN_COLUMNS.to_vec()].concat();
    let heading = |&metric: &&str| match taken.contains(&metric) {
        true => format!("result.{metric}"),
        false => metric.to_owned(),
    };
    let headings: Vec<_> = metrics.iter().map(heading).collect();
    let columns: Vec<_> =
        RUN_COLUMNS.into_iter().chain(headings.iter().map(String::as_str)).collect();
    let mut table = Table::new(campaign, &columns)?;
    for (number, point) in campaign.points.iter().enumerate() {
        for (seed, state) in (campaign.seed..).zip(plan.states(number)) {
            let results = summary::results(campaign.engine, state.metrics().unwrap_or_default());
            let cell = |&metric: &&str| match results.get(metric) {
                Some(Value::String(text)) => text.clone(),
                Some(Value::Number(number)) => number.to_string(),
                _ => String::new(),
            };
            let error = if let State::Failed(error) = state { &**error } else { "" };
            let own = [seed.to_string(), state.name().to_owned(), error.to_owned()];
            table.add(point, own.into_iter().chain(metrics.iter().map(cell)))?;
        }
    }
    table.finish()
}

/// The summary's rows that a figure shows, each with its curve and its place on it.
pub fn figure(data: &Data<'_>, comparisons: &[Comparison<'_>]) -> Result<Vec<u8>> {
    let medians = if data.figure.median.is_empty() { &[][..] } else { &MEDIAN_COLUMNS };
    let own_columns = [&FIGURE_COLUMNS, medians].concat();
    let mut table = Table::new(data.campaign, &[&SUMMARY_COLUMNS[..], &own_columns].concat())?;
    for (at, datum) in data.data.iter().enumerate() {
        let (row, measured_x) = (datum.entry.row, datum.measured_x.and_then(|x| data.estimate(x)));
        let x = match data.figure.x_is_measured() {
            true => number(measured_x.map(|x| x.value)),
            false => data.steps[datum.step].clone(),
        };
        let median = data.estimate(row).filter(|_| data.figure.median.contains(&row.metric));
        let (low, high) = median.and_then(|median| median.interval).unzip();
        let published = comparisons.iter().find(|c| c.anchor == Anchor::Datum(at));
        let own = [
            data.curve_name(datum),
            x,
            number(measured_x.and_then(|x| x.margin)),
            published.map_or("", |comparison| comparison.printed).to_owned(),
            number(median.map(|median| median.value)),
            number(low),
            number(high),
        ];
        let own = own.into_iter().take(own_columns.len());
        table.add(datum.entry.point, summary_cells(datum.entry).into_iter().chain(own))?;
    }
    for &(point, summary) in data.points.iter().filter(|(_, summary)| summary.rows.is_empty()) {
        let counts = summary_cells(Entry { point, summary, row: &Row::default() });
        table.add(point, counts.into_iter().chain(own_columns.iter().map(|_| String::new())))?;
    }
    table.finish()
}

/// A row for each sample, rising along each curve. A published value stands in the first row that
/// reaches its quantile.
pub fn distribution(
    data: &Data<'_>,
    curves: &[Distribution<'_>],
    comparisons: &[Comparison<'_>],
) -> Result<Vec<u8>> {
    let mut table = Table::new(data.campaign, &DISTRIBUTION_COLUMNS)?;
    for (at, curve) in curves.iter().enumerate() {
        let count = curve.values.len();
        for (rank, (&value, entry)) in (1..).zip(curve.values.iter().zip(&curve.sources)) {
            let is_here = |comparison: &&Comparison<'_>| {
                matches!(comparison.anchor, Anchor::Quantile { curve, share }
                    if curve == at && estimate::rank(count, share) == rank)
            };
            let published: Vec<_> = comparisons.iter().filter(is_here).map(|c| c.printed).collect();
            let cells = [
                entry.field(METRIC).into_owned(),
                entry.field(INDEX).into_owned(),
                curve.name.clone(),
                number(Some(value)),
                number(Some(rank as f64 / count as f64)),
                published.join("; "),
            ];
            table.add(entry.point, cells)?;
        }
    }
    table.finish()
}
