//! The rows that a figure shows, sorted into curves.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::estimate::Estimate;
use super::labels;
use crate::sweep::campaign::Campaign;
use crate::sweep::campaign::figure::{Figure, Kind, template_fields};
use crate::sweep::campaign::filter::{Filter, INDEX, METRIC};
use crate::sweep::grid::{CASE, Point};
use crate::sweep::summary::{PointSummary, Row};

/// A row of the summary with its point.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub point: &'a Point,
    pub summary: &'a PointSummary,
    pub row: &'a Row,
}

impl<'a> Entry<'a> {
    pub fn field(&self, name: &str) -> Cow<'a, str> {
        match name {
            METRIC => (&self.row.metric).into(),
            INDEX => self.row.index.map(|index| index.to_string()).unwrap_or_default().into(),
            _ => self.point.get(name).unwrap_or_default().into(),
        }
    }

    pub fn passes(&self, filter: &Filter) -> bool {
        filter.fields().all(|field| filter.passes(field, &self.field(field)))
    }

    pub fn label(&self, campaign: &Campaign, field: &str) -> String {
        let label = if field == METRIC { labels::name } else { labels::value };
        label(campaign, &self.field(field)).to_owned()
    }

    /// Whether some of the point's runs are not in the mean.
    pub fn is_partial(&self) -> bool {
        self.row.samples < self.summary.tally.runs()
    }

    /// The same point's value of another metric: at the same index, if that is a list too.
    fn beside(&self, metric: &str) -> Option<&'a Row> {
        let rows = &self.summary.rows;
        let find = |index| rows.binary_search_by_key(&(metric, index), |r| (&r.metric, r.index));
        find(self.row.index).or_else(|_| find(None)).ok().map(|at| &rows[at])
    }
}

pub struct Datum<'a> {
    pub entry: Entry<'a>,
    /// Places in the lists of [`Data`].
    pub series: usize,
    pub dashes: usize,
    pub step: usize,
    /// Where the figure's x is a metric.
    pub measured_x: Option<&'a Row>,
}

pub struct Data<'a> {
    pub campaign: &'a Campaign,
    pub figure: &'a Figure,
    pub points: Vec<(&'a Point, &'a PointSummary)>,
    pub data: Vec<Datum<'a>>,
    pub series: Vec<String>,
    pub dashes: Vec<String>,
    /// The values of the field that curves follow: numbers in order, and then words.
    pub steps: Vec<String>,
}

/// Numbers distinct texts in the order of their first coming.
#[derive(Default)]
struct Numbering {
    texts: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Numbering {
    fn of(&mut self, text: String) -> usize {
        *self.numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }
}

pub fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

impl<'a> Data<'a> {
    pub fn new(campaign: &'a Campaign, summary: &'a [PointSummary], figure: &'a Figure) -> Self {
        let points = campaign.points.iter().zip(summary);
        let points: Vec<_> = points.filter(|(point, _)| figure.filter.admits(point)).collect();
        let mut entries = Vec::new();
        for &(point, summary) in &points {
            for metric in &figure.y {
                let rows = summary.rows.iter().filter(|row| row.metric == *metric);
                let of_metric = rows.map(|row| Entry { point, summary, row });
                entries.extend(of_metric.filter(|entry| entry.passes(&figure.filter)));
            }
        }
        let step_field = step_field(figure);
        let mut ordered: Vec<_> = entries.iter().map(|entry| entry.field(step_field)).collect();
        let key = |text: &str| number(text).unwrap_or(f64::INFINITY);
        ordered.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let [mut series, mut dashes, mut steps] = <[Numbering; 3]>::default();
        for step in ordered {
            steps.of(step.into_owned());
        }
        let extra = further_fields(campaign, figure, &points, &entries);
        let datum = |entry: Entry<'a>| Datum {
            entry,
            series: series.of(series_label(campaign, &figure.series, &extra, &entry)),
            dashes: dashes.of(fill(campaign, &figure.dashes, &entry)),
            step: steps.of(entry.field(step_field).into_owned()),
            measured_x: figure.x_is_measured().then(|| entry.beside(&figure.x)).flatten(),
        };
        let data = entries.into_iter().map(datum).collect();
        let (series, dashes, steps) = (series.texts, dashes.texts, steps.texts);
        Self { campaign, figure, points, data, series, dashes, steps }
    }

    pub fn step_label(&self, step: usize) -> &str {
        let label = if step_field(self.figure) == METRIC { labels::name } else { labels::value };
        label(self.campaign, &self.steps[step])
    }

    /// The row's mean, or its median if the figure asks for that.
    pub fn estimate(&self, row: &Row) -> Option<Estimate> {
        match self.figure.median.contains(&row.metric) {
            true => Estimate::quantile(&row.values, 0.5),
            false => Estimate::mean(row),
        }
    }

    /// A curve's series and pattern in words.
    pub fn curve_name(&self, datum: &Datum<'_>) -> String {
        let names = [&*self.series[datum.series], &*self.dashes[datum.dashes]];
        names.into_iter().filter(|name| !name.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// Whether no seed changes any of its points.
    pub fn is_exact(&self) -> bool {
        self.points.iter().all(|(point, _)| self.campaign.engine.is_exact(point))
    }

    pub fn title(&self) -> &str {
        match self.figure.kind {
            _ if !self.figure.title.is_empty() => &self.figure.title,
            Kind::Distribution => self.x_label(),
            _ => self.y_label(),
        }
    }

    pub fn x_label(&self) -> &str {
        let Figure { x_label, x, y, kind, .. } = self.figure;
        let x = if *kind == Kind::Distribution { &y[0] } else { x };
        if x_label.is_empty() { labels::name(self.campaign, x) } else { x_label }
    }

    pub fn y_label(&self) -> &str {
        match self.figure.kind {
            _ if !self.figure.y_label.is_empty() => &self.figure.y_label,
            Kind::Distribution => "Cumulative share",
            _ => labels::name(self.campaign, &self.figure.y[0]),
        }
    }
}

fn step_field(figure: &Figure) -> &str {
    match figure.kind {
        _ if !figure.along.is_empty() => &figure.along,
        Kind::Scatter => INDEX,
        _ => &figure.x,
    }
}

/// The fields that the figure's labels must add, so that no two rows share a place on one curve.
fn further_fields<'a>(
    campaign: &'a Campaign,
    figure: &'a Figure,
    points: &[(&Point, &PointSummary)],
    entries: &[Entry<'_>],
) -> Vec<&'a str> {
    let mut named: Vec<_> =
        [&figure.series, &figure.dashes].into_iter().flat_map(|t| template_fields(t)).collect();
    named.push(step_field(figure));
    named.extend(figure.over.iter().map(String::as_str));
    let given = named.len();
    let distinct = |fields: &[&str]| {
        let key = |entry: &Entry<'_>| {
            fields.iter().map(|f| entry.field(f).into_owned()).collect::<Vec<_>>()
        };
        entries.iter().map(key).collect::<HashSet<_>>().len()
    };
    for field in campaign.fields().into_iter().chain([METRIC, INDEX]) {
        // Points count too: a metric that only one protocol has must still name that protocol.
        let varies = entries.iter().any(|entry| entry.field(field) != entries[0].field(field))
            || points.iter().any(|(point, _)| point.get(field) != points[0].0.get(field));
        if named.contains(&field) || !varies {
            continue;
        }
        // A label or a case's name says what a curve is. Without one, every difference counts.
        let unnamed = figure.series.is_empty() && !named.contains(&CASE);
        if unnamed || distinct(&[&named[..], &[field]].concat()) > distinct(&named) {
            named.push(field);
        }
    }
    named.split_off(given)
}

fn fill(campaign: &Campaign, template: &str, entry: &Entry<'_>) -> String {
    let mut parts = template.split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once('}') {
            Some((field, rest)) => text += &(entry.label(campaign, field) + rest),
            None => text += &format!("{{{part}"),
        }
    }
    text
}

fn series_label(campaign: &Campaign, template: &str, extra: &[&str], entry: &Entry<'_>) -> String {
    let part = |&field: &&str| labels::condition(field, &entry.label(campaign, field));
    let parts = [fill(campaign, template, entry)].into_iter().chain(extra.iter().map(part));
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}
