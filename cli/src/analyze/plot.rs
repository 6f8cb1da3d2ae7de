//! `analyze --plot`: a map of the candidates for each variant, and the distributions below.

use anyhow::{Result, ensure};
use anypath::network::NodeId;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::arrangement::{Arrangement, Point};
use super::destination::{Outcome, Report};
use crate::output::plot::{self, Canvas, INK, colour, font, label};

const MAX_NODES: usize = 10_000;
const MAX_ARROWS: usize = 200_000;
/// In a larger network only the source and the destination are named.
const MAX_NAMED: usize = 60;
const MARGIN: u32 = 60;
const LEGEND_HEIGHT: u32 = 36;
const DISTRIBUTION_HEIGHT: u32 = 360;
const RANKS: [&str; 4] = ["first candidate", "second", "third", "later"];
const UNUSED: RGBColor = RGBColor(0xcc, 0xcc, 0xcc);

pub fn draw(report: &Report) -> Result<String> {
    let (network, outcomes) = (report.network, &report.outcomes);
    let lists = outcomes.iter().flat_map(|o| network.nodes().map(|n| o.candidates(n).len()));
    ensure!(
        network.node_count() <= MAX_NODES && lists.clone().sum::<usize>() <= MAX_ARROWS,
        "--plot draws at most {MAX_NODES} nodes and {MAX_ARROWS} arrows"
    );
    let (columns, panel_width) = match outcomes.len() {
        0 | 1 => (1, 760),
        2 | 4 => (2, 560),
        _ => (3, 480),
    };
    let rows = outcomes.len().div_ceil(columns);
    let places = Arrangement::new(network, report.dest, f64::from(panel_width - 2 * MARGIN))?;
    let maps_height = rows as u32 * (places.height as u32 + 2 * MARGIN);
    let has_pmf = report.journeys().any(|(_, journey)| !journey.pmf().is_empty());
    let height = maps_height + LEGEND_HEIGHT + if has_pmf { DISTRIBUTION_HEIGHT } else { 0 };
    plot::svg((columns as u32 * panel_width, height), |canvas| {
        let (maps, rest) = canvas.split_vertically(maps_height);
        for (panel, outcome) in maps.split_evenly((rows, columns)).iter().zip(outcomes) {
            map(panel, report, outcome, &places)?;
        }
        let (key, rest) = rest.split_vertically(LEGEND_HEIGHT);
        legend(&key, lists.max().unwrap_or(0), report.source.is_some())?;
        if has_pmf { distributions(&rest, report) } else { Ok(()) }
    })
}

fn pixel((x, y): Point) -> (i32, i32) {
    (x.round() as i32 + MARGIN as i32, y.round() as i32 + MARGIN as i32)
}

/// Thickness tells the ranks apart where colour does not.
fn rank_style(rank: usize) -> ShapeStyle {
    colour(rank.min(RANKS.len() - 1)).stroke_width(if rank == 0 { 2 } else { 1 })
}

fn map(panel: &Canvas, report: &Report, outcome: &Outcome, places: &Arrangement) -> Result<()> {
    let network = report.network;
    let figure = outcome.journey.as_ref().map(|journey| {
        match (journey.times.and_then(|times| times.mean_ms), journey.summary.mean) {
            (Some(time), _) => format!(": {time:.3} ms"),
            (None, Some(mean)) => format!(": {mean:.3} transmissions"),
            (None, None) => format!(": delivery {:.3}", journey.summary.delivery),
        }
    });
    let title = format!("{}{}", outcome.variant, figure.unwrap_or_default());
    panel.draw_text(&title, &font(20), (MARGIN as i32 / 2, 12))?;
    let used = |node: NodeId| {
        outcome.journey.as_ref().is_none_or(|journey| journey.flow.visits[node as usize] > 0.0)
    };
    let point = |node: NodeId| places.points[node as usize];
    let named = network.node_count() <= MAX_NAMED;
    let radius = if named { 4 } else { 2 };
    // The arrows that matter are drawn last, on top.
    let mut nodes: Vec<_> = network.nodes().collect();
    nodes.sort_by_key(|&node| used(node));
    for &node in &nodes {
        for (rank, &candidate) in outcome.candidates(node).iter().enumerate().rev() {
            let style = if used(node) { rank_style(rank) } else { UNUSED.stroke_width(1) };
            arrow(panel, point(node), point(candidate), f64::from(radius + 2), style)?;
        }
    }
    for node in nodes {
        let (x, y) = pixel(point(node));
        let role = [(Some(report.dest), "destination"), (report.source, "source")];
        let role = role.into_iter().find(|role| role.0 == Some(node)).map(|role| role.1);
        panel.draw(&Circle::new((x, y), radius, INK.filled()))?;
        if let Some(role) = role {
            panel.draw(&Circle::new((x, y), radius + 3, INK.stroke_width(1)))?;
            name_tag(panel, role, (x, y + 24))?;
        }
        if named || role.is_some() {
            let rate = outcome.rate(node).flatten().map(|mbps| format!(", {mbps} Mbit/s"));
            let name = format!("{}{}", label(&network.name(node)), rate.unwrap_or_default());
            name_tag(panel, &name, (x, y + 11))?;
        }
    }
    places.pixels_per_metre.map_or(Ok(()), |scale| scale_bar(panel, scale))
}

/// Text that hangs from a point, on a patch that dims the arrows behind it.
fn name_tag(panel: &Canvas, text: &str, (x, y): (i32, i32)) -> Result<()> {
    let style = font(14).pos(Pos::new(HPos::Center, VPos::Top));
    let half = panel.estimate_text_size(text, &style)?.0 as i32 / 2 + 1;
    panel
        .draw(&Rectangle::new([(x - half, y - 1), (x + half, y + 10)], WHITE.mix(0.8).filled()))?;
    Ok(panel.draw_text(text, &style, (x, y))?)
}

/// An arc, so that arrows along one line do not hide each other. It stops `gap` short of its end.
fn arrow(panel: &Canvas, from: Point, to: Point, gap: f64, style: ShapeStyle) -> Result<()> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let length = dx.hypot(dy);
    if length <= gap + 2.0 {
        return Ok(());
    }
    // Long arcs are flatter, which keeps them within the margin.
    let bend = (4.5 / length.sqrt()).min(0.6);
    let along = |t: f64| {
        let bulge = bend * t * (1.0 - t);
        (from.0 + t * dx + bulge * dy, from.1 + t * dy - bulge * dx)
    };
    let head = (length / 3.0).min(9.0);
    let (tip, base) = (1.0 - gap / length, (1.0 - (gap + head) / length).max(0.0));
    let steps = (length / 16.0).clamp(2.0, 14.0) as u32;
    let shaft = (0..=steps).map(|step| pixel(along(base * f64::from(step) / f64::from(steps))));
    panel.draw(&PathElement::new(shaft.collect::<Vec<_>>(), style))?;
    let (tip, base) = (along(tip), along(base));
    let wing = |side: f64| (base.0 + side * (tip.1 - base.1), base.1 - side * (tip.0 - base.0));
    Ok(panel.draw(&Polygon::new([tip, wing(0.35), wing(-0.35)].map(pixel), style.filled()))?)
}

fn scale_bar(panel: &Canvas, pixels_per_metre: f64) -> Result<()> {
    const LONGEST: f64 = 100.0;
    let power = 10f64.powf((LONGEST / pixels_per_metre).log10().floor());
    let mut round = [5.0, 2.0].into_iter().map(|step| step * power);
    let metres = round.find(|metres| metres * pixels_per_metre <= LONGEST).unwrap_or(power);
    let right = panel.dim_in_pixel().0 as i32 - MARGIN as i32 / 2;
    let left = right - (metres * pixels_per_metre).round() as i32;
    panel.draw(&PathElement::new([(left, 28), (left, 32), (right, 32), (right, 28)], INK))?;
    let above = font(13).pos(Pos::new(HPos::Center, VPos::Bottom));
    Ok(panel.draw_text(&format!("{} m", metres as f32), &above, ((left + right) / 2, 26))?)
}

fn legend(area: &Canvas, ranks: usize, has_source: bool) -> Result<()> {
    let ranks = RANKS.into_iter().take(ranks).enumerate().map(|(r, name)| (name, rank_style(r)));
    let unused = has_source.then_some(("not used from the source", UNUSED.stroke_width(1)));
    let mut x = MARGIN as i32 / 2;
    for (name, style) in ranks.chain(unused) {
        area.draw(&PathElement::new([(x, 12), (x + 24, 12)], style))?;
        area.draw_text(name, &font(14).pos(Pos::new(HPos::Left, VPos::Center)), (x + 30, 12))?;
        x += 56 + 6 * name.len() as i32;
    }
    Ok(())
}

fn distributions(area: &Canvas, report: &Report) -> Result<()> {
    const MOST_MARKED: usize = 60;
    let length = report.journeys().map(|(_, j)| j.pmf_length(2e-3)).max().unwrap_or(0).max(2);
    let peak = report.journeys().flat_map(|(_, j)| j.pmf()).fold(0.0, |a: f64, &b| a.max(b));
    let ranges = (0.0..length as f64 + 0.5, 0.0..1.1 * peak.max(1e-12));
    let mut chart = plot::frame(area).build_cartesian_2d(ranges.0, ranges.1)?;
    plot::mesh(&mut chart, ("transmissions", "probability")).x_labels(length.min(14) + 1).draw()?;
    for (index, (variant, journey)) in report.journeys().enumerate() {
        let terms = (1..).map(f64::from).zip(journey.pmf().iter().copied());
        let points: Vec<_> = terms.take(length).collect();
        plot::series(&mut chart, index, &variant.to_string(), &points, length <= MOST_MARKED)?;
    }
    plot::legend(&mut chart)
}
