//! The tables, CSV and JSON of `analyze --dest`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::Result;
use anypath::analysis::Summary;
use anypath::network::NodeId;
use serde::{Serialize, Serializer};

use super::args::Args;
use super::destination::{Journey, Outcome, Report};
use super::preamble::{heading, write_json};
use super::times::{self, Milliseconds};
use super::variant::Variant;
use crate::output::sheet::{self, Cell, Format, Row, row};
use crate::output::text::printable;

/// More variants than this are too wide to show side by side with their candidates.
const MOST_WITH_CANDIDATES: usize = 3;
const RANKS_SHOWN: usize = 5;

pub fn report(out: &mut dyn Write, args: &Args, report: &Report) -> Result<()> {
    match args.format {
        Format::Table => tables(out, args, report),
        Format::Csv if args.pmf => sheet::csv(out, pmf_rows(report)),
        Format::Csv => sheet::csv(out, node_rows(report)),
        Format::Json => {
            let results: Vec<_> = report.outcomes.iter().map(|o| result(report, o)).collect();
            write_json(out, args, report.subject, &results)
        }
    }
}

/// No cell without `--rate`.
fn rate_cell(outcome: &Outcome, node: NodeId) -> Option<(String, Cell)> {
    let text = |mbps: Option<f64>| mbps.map(|mbps| mbps.to_string()).unwrap_or_default();
    outcome.rate(node).map(|mbps| ("rate".into(), Cell::Text(text(mbps))))
}

fn figure_cells(summary: Summary, times: Option<Milliseconds>, with_losses: bool) -> Row {
    let mut cells = times::cells(times, with_losses);
    cells.extend(row([
        ("mean", Cell::number(summary.mean)),
        ("variance", Cell::number(summary.variance)),
        ("etx", Cell::number(summary.etx)),
        ("gain", Cell::Share(summary.gain)),
    ]));
    if with_losses {
        cells.extend(row([
            ("delivery", Cell::number(summary.delivery)),
            ("transmissions", Cell::number(summary.transmissions)),
        ]));
    }
    cells
}

/// Whether a node loses packets that some path could have carried.
fn loses(summary: Summary) -> bool {
    summary.mean.is_none() && summary.etx.is_some()
}

fn tables(out: &mut dyn Write, args: &Args, report: &Report) -> Result<()> {
    let name = |node| printable(&report.network.name(node)).into_owned();
    writeln!(out, "{}; destination {}\n", heading(args, report.subject), name(report.dest))?;
    if args.pmf {
        pmf_table(out, report)?;
    } else {
        node_table(out, report)?;
    }
    let Some(source) = report.source else { return Ok(()) };
    writeln!(out, "\nFrom {} to {}\n", name(source), name(report.dest))?;
    let with_losses = report.journeys().any(|(_, journey)| loses(journey.summary));
    let source_row = |(variant, journey): (Variant, &Journey)| {
        let mut cells = figure_cells(journey.summary, journey.times, with_losses);
        cells.push(("hops".into(), Cell::Number(journey.summary.hops_if_delivered, 2)));
        let quantiles = journey.quantiles.iter();
        cells.extend(quantiles.map(|&(level, count)| (format!("q{level}"), Cell::count(count))));
        let shares = &journey.flow.rank_shares;
        let shown = shares.iter().take(RANKS_SHOWN).map(|share| format!("{:.0}%", 100.0 * share));
        let more = (shares.len() > RANKS_SHOWN).then(|| "...".into());
        let shares = shown.chain(more).collect::<Vec<_>>().join(" ");
        cells.push(("forwarded by rank".into(), Cell::Text(shares)));
        variant.row(cells)
    };
    sheet::table(out, report.journeys().map(source_row))
}

fn node_table(out: &mut dyn Write, report: &Report) -> Result<()> {
    let (nodes, outcomes) = (report.network.nodes(), &report.outcomes);
    let with_losses = outcomes.iter().any(|o| nodes.clone().any(|node| loses(o.summary(node))));
    let listed = |outcome, node| Cell::Text(report.candidate_names(outcome, node).join(", "));
    let node_row = |node: NodeId| {
        let mut cells = row([("node", Cell::text(report.network.name(node)))]);
        if let [outcome] = &outcomes[..] {
            cells.push(("candidates".into(), listed(outcome, node)));
            cells.extend(rate_cell(outcome, node));
            cells.extend(figure_cells(outcome.summary(node), outcome.times(node), with_losses));
            let load = outcome.journey.as_ref().map(|j| j.flow.transmissions[node as usize]);
            cells.extend(load.map(|load| ("load".into(), Cell::number(load))));
            return cells;
        }
        for outcome in outcomes {
            let (label, summary) = (outcome.variant.to_string(), outcome.summary(node));
            // What the variants compete on.
            let (heading, mean) = match outcome.times(node) {
                Some(times) => ("mean_ms", times.mean_ms),
                None => ("mean", summary.mean),
            };
            if outcomes.len() > MOST_WITH_CANDIDATES {
                cells.push((label, Cell::number(mean)));
            } else {
                cells.push((label, listed(outcome, node)));
                cells.extend(rate_cell(outcome, node));
                cells.push((heading.into(), Cell::number(mean)));
            }
            cells.extend(with_losses.then(|| ("delivery".into(), Cell::number(summary.delivery))));
        }
        cells
    };
    sheet::table(out, nodes.map(node_row))
}

fn pmf_table(out: &mut dyn Write, report: &Report) -> Result<()> {
    let length = report.journeys().map(|(_, journey)| journey.pmf_length(1e-4)).max();
    let count_row = |index: usize| {
        let mut cells = row([("transmissions", Cell::count(index + 1))]);
        cells.extend(report.journeys().map(|(variant, journey)| {
            (variant.to_string(), Cell::Number(journey.pmf().get(index).copied(), 6))
        }));
        cells
    };
    sheet::table(out, (0..length.unwrap_or(0)).map(count_row))
}

fn pmf_rows(report: &Report) -> impl Iterator<Item = Row> {
    report.journeys().flat_map(|(variant, journey)| {
        (1..).zip(journey.pmf()).map(move |(count, &probability)| {
            let probability = ("probability", Cell::number(probability));
            variant.row(row([("transmissions", Cell::count(count)), probability]))
        })
    })
}

/// Each candidate has a column of its own, since an id may hold any separator.
fn node_rows(report: &Report) -> impl Iterator<Item = Row> {
    let all = report.outcomes.iter().flat_map(|o| report.network.nodes().map(move |n| (o, n)));
    let ranks = all.clone().map(|(outcome, node)| outcome.candidates(node).len()).max();
    all.map(move |(outcome, node)| {
        let summary = outcome.summary(node);
        let mut cells = row([("id", Cell::text(report.network.name(node)))]);
        cells.extend(rate_cell(outcome, node));
        cells.extend(figure_cells(summary, outcome.times(node), true));
        cells.extend(row([
            ("transmissions_if_delivered", Cell::number(summary.transmissions_if_delivered)),
            ("hops_if_delivered", Cell::number(summary.hops_if_delivered)),
        ]));
        if let Some(Journey { flow, .. }) = &outcome.journey {
            let (visits, load) = (flow.visits[node as usize], flow.transmissions[node as usize]);
            cells.extend(row([("visits", Cell::number(visits)), ("load", Cell::number(load))]));
        }
        let mut names = report.candidate_names(outcome, node).into_iter();
        for rank in 1..=ranks.unwrap_or(0).max(1) {
            cells.push((format!("candidate_{rank}"), Cell::text(names.next().unwrap_or_default())));
        }
        outcome.variant.row(cells)
    })
}

#[derive(Serialize)]
struct Figures {
    mean: Option<f64>,
    variance: Option<f64>,
    etx: Option<f64>,
    gain: Option<f64>,
    delivery: f64,
    transmissions: f64,
    transmissions_if_delivered: Option<f64>,
    hops_if_delivered: Option<f64>,
}

impl From<Summary> for Figures {
    fn from(summary: Summary) -> Self {
        Self {
            mean: summary.mean,
            variance: summary.variance,
            etx: summary.etx,
            gain: summary.gain,
            delivery: summary.delivery,
            transmissions: summary.transmissions,
            transmissions_if_delivered: summary.transmissions_if_delivered,
            hops_if_delivered: summary.hops_if_delivered,
        }
    }
}

#[derive(Serialize)]
struct JsonResult<'a> {
    #[serde(flatten)]
    variant: Variant<'a>,
    #[serde(flatten)]
    journey: Option<JsonJourney<'a>>,
    nodes: JsonNodes<'a>,
}

#[derive(Serialize)]
struct JsonJourney<'a> {
    #[serde(flatten)]
    figures: Figures,
    #[serde(flatten)]
    times: Option<Milliseconds>,
    quantiles: Vec<JsonQuantile>,
    factorial_moments: &'a Option<Vec<f64>>,
    rank_shares: &'a [f64],
    pmf: &'a Option<Vec<f64>>,
}

#[derive(Serialize)]
struct JsonQuantile {
    level: f64,
    transmissions: Option<usize>,
}

#[derive(Serialize)]
struct JsonNode<'a> {
    id: Cow<'a, str>,
    candidates: Vec<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rate: Option<Option<f64>>,
    #[serde(flatten)]
    figures: Figures,
    #[serde(flatten)]
    times: Option<Milliseconds>,
    #[serde(skip_serializing_if = "Option::is_none")]
    visits: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    load: Option<f64>,
}

/// Makes each node's object as it is written.
struct JsonNodes<'a>(&'a Report<'a>, &'a Outcome<'a>);

impl Serialize for JsonNodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(report, outcome) = self;
        let flow = outcome.journey.as_ref().map(|journey| &journey.flow);
        serializer.collect_seq(report.network.nodes().map(|node| JsonNode {
            id: report.network.name(node),
            candidates: report.candidate_names(outcome, node),
            rate: outcome.rate(node),
            figures: outcome.summary(node).into(),
            times: outcome.times(node),
            visits: flow.map(|flow| flow.visits[node as usize]),
            load: flow.map(|flow| flow.transmissions[node as usize]),
        }))
    }
}

fn result<'a>(report: &'a Report, outcome: &'a Outcome) -> JsonResult<'a> {
    let quantile = |&(level, transmissions): &_| JsonQuantile { level, transmissions };
    let journey = outcome.journey.as_ref().map(|journey| JsonJourney {
        figures: journey.summary.into(),
        times: journey.times,
        quantiles: journey.quantiles.iter().map(quantile).collect(),
        factorial_moments: &journey.factorial_moments,
        rank_shares: &journey.flow.rank_shares,
        pmf: &journey.pmf,
    });
    JsonResult { variant: outcome.variant, journey, nodes: JsonNodes(report, outcome) }
}
