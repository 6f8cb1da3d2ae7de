//! `analyze --plot`: a map of the candidates for each variant, and the distributions below.

mod arcs;
mod arrangement;
mod geometry;
mod map;
mod tags;

use anyhow::{Result, ensure};

use self::arrangement::Arrangement;
use self::map::MARGIN;
use super::destination::Report;
use crate::output::plot::chart::{self, Curve};
use crate::output::plot::look::{COLOURS, looks, own_colour};
use crate::output::plot::{self, Canvas, FINE, fine};

const MAX_NODES: usize = 10_000;
const MAX_ARROWS: usize = 200_000;
const KEY_HEIGHT: i32 = 36 * FINE;
const DISTRIBUTION_HEIGHT: i32 = 360 * FINE;

pub fn draw(report: &Report) -> Result<String> {
    let (network, outcomes) = (report.network, &report.outcomes);
    let lists = outcomes.iter().flat_map(|o| network.nodes().map(|n| o.candidates(n).len()));
    ensure!(
        network.node_count() <= MAX_NODES && lists.clone().sum::<usize>() <= MAX_ARROWS,
        "--plot draws at most {MAX_NODES} nodes and {MAX_ARROWS} arrows"
    );
    let (columns, panel_width) = match outcomes.len() {
        0 | 1 => (1, 760.0),
        2 | 4 => (2, 560.0),
        _ => (3, 480.0),
    };
    let rows = outcomes.len().div_ceil(columns);
    let places = Arrangement::new(network, report.dest, panel_width - 2.0 * MARGIN)?;
    let maps_height = rows as i32 * fine(places.height.ceil() + 2.0 * MARGIN);
    let has_pmf = report.journeys().any(|(_, journey)| !journey.pmf().is_empty());
    let height = maps_height + KEY_HEIGHT + if has_pmf { DISTRIBUTION_HEIGHT } else { 0 };
    plot::svg((columns as i32 * fine(panel_width), height), |canvas| {
        let (maps, rest) = canvas.split_vertically(maps_height);
        for (panel, outcome) in maps.split_evenly((rows, columns)).iter().zip(outcomes) {
            map::draw(panel, report, outcome, &places)?;
        }
        let (key, rest) = rest.split_vertically(KEY_HEIGHT);
        map::key(&key, lists.max().unwrap_or(0), report.source.is_some())?;
        if has_pmf { distributions(&rest, report) } else { Ok(()) }
    })
}

fn distributions(area: &Canvas, report: &Report) -> Result<()> {
    const MOST_MARKED: usize = 60;
    let length = report.journeys().map(|(_, j)| j.pmf_length(2e-3)).max().unwrap_or(0).max(2);
    let peak = report.journeys().flat_map(|(_, j)| j.pmf()).fold(0.0, |a: f64, &b| a.max(b));
    let mut chart = chart::blank(area, 0.0..length as f64 + 0.5, 0.0..1.1 * peak.max(1e-12))?;
    chart::mesh(&mut chart, ("transmissions", "probability"))
        .x_labels(length.min(14) + 1)
        .draw()?;
    // The user's table takes the colour that is least often in use.
    let colours = report.journeys().map(|(v, _)| own_colour(v.name()).unwrap_or(COLOURS - 1));
    let looks = looks(&colours.collect::<Vec<_>>(), true);
    let curves = report.journeys().zip(looks).map(|((variant, journey), look)| Curve {
        name: variant.to_string(),
        look,
        points: (1..).map(f64::from).zip(journey.pmf().iter().copied()).take(length).collect(),
        marked: length <= MOST_MARKED,
    });
    chart::curves(area, &chart, &curves.collect::<Vec<_>>())
}
