//! What a caption says about the runs behind a figure.

use std::collections::{BTreeMap, HashMap};

use super::data::{Data, Datum};
use super::estimate::FEWEST_FOR_A_MEDIAN;
use super::labels;
use crate::sweep::campaign::figure::{Figure, Kind};

/// Sentences on the runs behind the figure, and on each kind that is not in its means.
pub fn notes(data: &Data<'_>) -> Vec<String> {
    let tallies = || data.points.iter().map(|(_, summary)| summary.tally);
    let runs: usize = tallies().map(|tally| tally.runs()).sum();
    let mut notes = Vec::from_iter(tallies().map(|t| t.runs()).max().map(|n| method(data, n)));
    let counts = [
        (tallies().map(|tally| tally.disconnected).sum::<usize>(), "had a disconnected layout"),
        (tallies().map(|tally| tally.failed).sum(), "failed"),
        (tallies().map(|tally| tally.missing).sum(), "have not been run"),
    ];
    let counts = counts.iter().filter(|count| count.0 > 0);
    let mut causes: Vec<_> = counts.map(|(count, what)| format!("{count} {what}")).collect();
    let undefined = undefined_by_series(data);
    if !undefined.is_empty() {
        let total: usize = undefined.values().sum();
        let part = |(&series, count): (&usize, _)| format!("{count} for {}", data.series[series]);
        let parts: Vec<_> = undefined.iter().map(part).collect();
        let which =
            if data.series.len() > 1 { format!(" ({})", parts.join(", ")) } else { String::new() };
        causes.push(format!("{total} have no value for this metric{which}"));
    }
    if !causes.is_empty() {
        notes.push(format!("Left out, of {runs} runs: {}.", causes.join("; ")));
    }
    let mut rows = data.points.iter().flat_map(|(_, summary)| &summary.rows);
    if rows.any(|row| row.metric == "unreachable_members" && row.mean > Some(0.0)) {
        notes.push("Some layouts have members that no path reaches; they count.".to_owned());
    }
    notes
}

fn undefined_by_series(data: &Data<'_>) -> BTreeMap<usize, usize> {
    let mut by_point = HashMap::new();
    for Datum { entry, series, .. } in &data.data {
        let most = by_point.entry((*series, std::ptr::from_ref(entry.point))).or_insert(0);
        *most = entry.summary.undefined(entry.row).max(*most);
    }
    let mut by_series = BTreeMap::new();
    for ((series, _), count) in by_point.into_iter().filter(|&(_, count)| count > 0) {
        *by_series.entry(series).or_insert(0) += count;
    }
    by_series
}

/// How a point's runs, of which there are at most so many, become what is shown.
fn method(data: &Data<'_>, runs: usize) -> String {
    let Figure { kind, median, over, of_points, .. } = data.figure;
    if *kind == Kind::Distribution {
        let unit = match (of_points, median.is_empty()) {
            (false, _) => "run",
            (true, true) => "point's mean",
            (true, false) => "point's median",
        };
        let pooled = if over.is_empty() {
            String::new()
        } else {
            format!(", over every {}", over.join(" and "))
        };
        let intervals = match data.is_exact() {
            true => "The values are exact, so quantiles have no intervals.",
            false => "Quantiles have 95% intervals by rank, where the samples are enough.",
        };
        return format!("Each {unit} counts{pooled}. {intervals}");
    }
    let medians = match runs < FEWEST_FOR_A_MEDIAN {
        true => "too few for intervals",
        false => "with 95% intervals by rank",
    };
    let means = format!("Means of {runs} runs, with 95% Student intervals.");
    match runs {
        1 if data.is_exact() => "The values are exact, so they have no intervals.".to_owned(),
        1 => "One run a point gives no intervals.".to_owned(),
        _ if median.is_empty() => means,
        _ if data.figure.metrics().all(|metric| median.contains(metric)) => {
            format!("Medians of {runs} runs, {medians}.")
        }
        _ => {
            let names: Vec<_> = median.iter().map(|m| labels::name(data.campaign, m)).collect();
            format!("{means} {}: medians, {medians}.", names.join(", "))
        }
    }
}
