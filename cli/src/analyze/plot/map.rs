//! One variant's nodes, with an arrow to each candidate.

use anyhow::Result;
use anypath::network::NodeId;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::arcs::{self, Arc};
use super::arrangement::Arrangement;
use super::geometry::{Area, Point, distance};
use super::tags::{self, Tag};
use crate::analyze::destination::{Outcome, Report};
use crate::output::plot::look::colour;
use crate::output::plot::{Canvas, FINE, INK, Spot, fine, font, label, stroke, text_width};

/// In pixels, around the nodes.
pub const MARGIN: f64 = 60.0;
/// What the title and the scale take of the margin.
const HEADING: f64 = 36.0;
/// In a larger network only the source and the destination are named.
const MAX_NAMED: usize = 60;
/// How much wider than a dot the ring of the source and the destination is.
const RING: f64 = 3.0;
const LINE_HEIGHT: f64 = 12.0;
const RANKS: [&str; 4] = ["first candidate", "second", "third", "later"];
const UNUSED: RGBColor = RGBColor(0xcc, 0xcc, 0xcc);

fn spot((x, y): Point) -> Spot {
    (fine(x + MARGIN), fine(y + MARGIN))
}

/// Thickness tells the ranks apart where colour does not.
fn rank_style(rank: usize) -> ShapeStyle {
    stroke(colour(rank.min(RANKS.len() - 1)), if rank == 0 { 2.0 } else { 1.0 })
}

struct Map<'a, 'b> {
    panel: &'a Canvas<'b>,
    report: &'a Report<'a>,
    outcome: &'a Outcome<'a>,
    points: &'a [Point],
    /// Where arrows and names may go.
    area: Area,
    named: bool,
    radius: f64,
}

pub fn draw(
    panel: &Canvas,
    report: &Report,
    outcome: &Outcome,
    places: &Arrangement,
) -> Result<()> {
    let figure = outcome.journey.as_ref().map(|journey| {
        match (journey.times.and_then(|times| times.mean_ms), journey.summary.mean) {
            (Some(time), _) => format!(": {time:.3} ms"),
            (None, Some(mean)) => format!(": {mean:.3} transmissions"),
            (None, None) => format!(": delivery {:.3}", journey.summary.delivery),
        }
    });
    let title = format!("{}{}", outcome.variant, figure.unwrap_or_default());
    panel.draw_text(&label(&title), &font(20), (fine(MARGIN / 2.0), 12 * FINE))?;
    let (width, height) = panel.dim_in_pixel();
    let end = |units: u32| f64::from(units) / f64::from(FINE) - MARGIN;
    let area =
        Area { left: -MARGIN, top: HEADING - MARGIN, right: end(width), bottom: end(height) };
    let named = report.network.node_count() <= MAX_NAMED;
    let (points, radius) = (&places.points[..], if named { 4.0 } else { 2.0 });
    let map = Map { panel, report, outcome, points, area: area.grown(-2.0), named, radius };
    let arcs = map.arrows()?;
    map.names(&arcs)?;
    map.dots()?;
    places.pixels_per_metre.map_or(Ok(()), |scale| scale_bar(panel, scale))
}

impl Map<'_, '_> {
    fn point(&self, node: NodeId) -> Point {
        self.points[node as usize]
    }

    fn role(&self, node: NodeId) -> Option<&'static str> {
        let roles = [(Some(self.report.dest), "destination"), (self.report.source, "source")];
        roles.into_iter().find(|role| role.0 == Some(node)).map(|role| role.1)
    }

    fn outer_radius(&self, node: NodeId) -> f64 {
        self.radius + self.role(node).map_or(0.0, |_| RING)
    }

    fn arrows(&self) -> Result<Vec<Arc>> {
        let journey = self.outcome.journey.as_ref();
        let used = |node: NodeId| journey.is_none_or(|j| j.flow.visits[node as usize] > 0.0);
        let of_node = |node| {
            let ranked = self.outcome.candidates(node).iter().enumerate().rev();
            ranked.map(move |(rank, &candidate)| (node, rank, candidate))
        };
        let mut arrows: Vec<_> = self.report.network.nodes().flat_map(of_node).collect();
        // The arrows that matter are drawn last, on top.
        arrows.sort_by_key(|arrow| used(arrow.0));
        let ends: Vec<_> = arrows.iter().map(|a| (self.point(a.0), self.point(a.2))).collect();
        let faint = arrows.partition_point(|arrow| !used(arrow.0));
        let arcs = arcs::route(&ends, faint, self.points, self.radius, self.area);
        for (&(node, rank, candidate), arc) in arrows.iter().zip(&arcs) {
            let style = if used(node) { rank_style(rank) } else { stroke(UNUSED, 1.0) };
            arrow(self.panel, arc, self.outer_radius(candidate) + 2.0, style)?;
        }
        Ok(arcs)
    }

    fn names(&self, arcs: &[Arc]) -> Result<()> {
        let network = self.report.network;
        let mut nodes: Vec<_> =
            network.nodes().filter(|&node| self.named || self.role(node).is_some()).collect();
        nodes.sort_by_key(|&node| self.role(node).is_none());
        let lines = |node| {
            let rate = self.outcome.rate(node).flatten().map(|mbps| format!(", {mbps} Mbit/s"));
            let name = format!("{}{}", label(&network.name(node)), rate.unwrap_or_default());
            [name].into_iter().chain(self.role(node).map(str::to_owned)).collect::<Vec<_>>()
        };
        let tag = |&node: &NodeId| {
            let lines = lines(node);
            let width = lines.iter().map(|line| text_width(line, 14)).fold(0.0, f64::max);
            let size = (width + 2.0, LINE_HEIGHT * lines.len() as f64);
            Tag { node: self.point(node), radius: self.outer_radius(node), size }
        };
        let tags: Vec<_> = nodes.iter().map(tag).collect();
        let places = tags::place(&tags, self.points, self.radius, arcs, self.area);
        let style = font(14).pos(Pos::new(HPos::Center, VPos::Top));
        for ((node, tag), place) in nodes.into_iter().zip(&tags).zip(places) {
            // The patch dims the arrows behind the name.
            self.panel.draw(&Rectangle::new(place.corners().map(spot), WHITE.mix(0.8).filled()))?;
            let nearest = place.nearest(tag.node);
            if distance(nearest, tag.node) > tag.radius + 5.0 {
                self.panel
                    .draw(&PathElement::new([tag.node, nearest].map(spot), stroke(INK, 0.5)))?;
            }
            for (row, line) in (0..).map(f64::from).zip(lines(node)) {
                let top = ((place.left + place.right) / 2.0, place.top + 1.5 + row * LINE_HEIGHT);
                self.panel.draw_text(&line, &style, spot(top))?;
            }
        }
        Ok(())
    }

    fn dots(&self) -> Result<()> {
        for node in self.report.network.nodes() {
            let centre = spot(self.point(node));
            self.panel.draw(&Circle::new(centre, fine(self.radius), INK.filled()))?;
            if self.role(node).is_some() {
                self.panel.draw(&Circle::new(
                    centre,
                    fine(self.radius + RING),
                    stroke(INK, 1.0),
                ))?;
            }
        }
        Ok(())
    }
}

/// It stops `gap` short of its end.
fn arrow(panel: &Canvas, arc: &Arc, gap: f64, style: ShapeStyle) -> Result<()> {
    let length = arc.length();
    if length <= gap + 2.0 {
        return Ok(());
    }
    let head = (length / 3.0).min(9.0);
    let (tip, base) = (1.0 - gap / length, (1.0 - (gap + head) / length).max(0.0));
    let steps = arc.pieces();
    let shaft = (0..=steps).map(|step| spot(arc.at(base * f64::from(step) / f64::from(steps))));
    panel.draw(&PathElement::new(shaft.collect::<Vec<_>>(), style))?;
    let (tip, base) = (arc.at(tip), arc.at(base));
    let wing = |side: f64| (base.0 + side * (tip.1 - base.1), base.1 - side * (tip.0 - base.0));
    Ok(panel.draw(&Polygon::new([tip, wing(0.35), wing(-0.35)].map(spot), style.filled()))?)
}

fn scale_bar(panel: &Canvas, pixels_per_metre: f64) -> Result<()> {
    const LONGEST: f64 = 100.0;
    let power = 10f64.powf((LONGEST / pixels_per_metre).log10().floor());
    let mut round = [5.0, 2.0].into_iter().map(|step| step * power);
    let metres = round.find(|metres| metres * pixels_per_metre <= LONGEST).unwrap_or(power);
    let right = panel.dim_in_pixel().0 as i32 - fine(MARGIN / 2.0);
    let (left, top, bottom) = (right - fine(metres * pixels_per_metre), 28 * FINE, 32 * FINE);
    let bar = [(left, top), (left, bottom), (right, bottom), (right, top)];
    panel.draw(&PathElement::new(bar, stroke(INK, 1.0)))?;
    let above = font(13).pos(Pos::new(HPos::Center, VPos::Bottom));
    let text = format!("{} m", metres as f32);
    Ok(panel.draw_text(&text, &above, ((left + right) / 2, 26 * FINE))?)
}

/// What the arrows' colours mean.
pub fn key(area: &Canvas, ranks: usize, has_source: bool) -> Result<()> {
    let ranks = RANKS.into_iter().take(ranks).enumerate().map(|(r, name)| (name, rank_style(r)));
    let unused = has_source.then_some(("not used from the source", stroke(UNUSED, 1.0)));
    let (mut x, y) = (fine(MARGIN / 2.0), 12 * FINE);
    let text = font(14).pos(Pos::new(HPos::Left, VPos::Center));
    for (name, style) in ranks.chain(unused) {
        area.draw(&PathElement::new([(x, y), (x + 24 * FINE, y)], style))?;
        area.draw_text(name, &text, (x + 30 * FINE, y))?;
        x += fine(50.0 + text_width(name, 14));
    }
    Ok(())
}
