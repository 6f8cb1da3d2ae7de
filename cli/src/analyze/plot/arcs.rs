//! Bends each arrow so that it passes no node, and runs along no other arrow.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::geometry::{Area, Point, distance};

/// With more arrows than this no bend is clear, and none is looked for.
const MOST_ROUTED: usize = 1000;
/// The angles tried, in degrees on either side.
const ANGLES: [f64; 14] =
    [0.0, 8.0, 15.0, 22.0, 29.0, 36.0, 43.0, 50.0, 57.0, 64.0, 71.0, 78.0, 84.0, 90.0];
/// Pixels between the places at which an arc is tested.
const STEP: f64 = 2.0;
/// Arcs nearer than this, in pixels, look like one.
const MERGED: f64 = 4.0;
/// The room that an arrow should leave beside a node's dot, and with less of which it touches it.
const CLEARANCE: f64 = 9.0;
const TOUCHING: f64 = 3.0;

/// Part of a circle.
#[derive(Clone, Copy)]
pub struct Arc {
    from: Point,
    to: Point,
    /// In radians, between the chord and either end; positive to the left.
    angle: f64,
}

impl Arc {
    pub fn length(&self) -> f64 {
        let chord = distance(self.from, self.to);
        if self.angle == 0.0 { chord } else { chord * self.angle / self.angle.sin() }
    }

    /// The point after this share of its length.
    pub fn at(&self, share: f64) -> Point {
        let Self { from, to, angle } = *self;
        let scale = if angle == 0.0 { share } else { (angle * share).sin() / angle.sin() };
        let (dx, dy) = (scale * (to.0 - from.0), scale * (to.1 - from.1));
        let (sin, cos) = (angle * (1.0 - share)).sin_cos();
        (from.0 + dx * cos + dy * sin, from.1 + dy * cos - dx * sin)
    }

    /// How many straight pieces stay within an eighth of a pixel of it.
    pub fn pieces(&self) -> u32 {
        (2.0 * self.length() * self.angle.abs()).sqrt().ceil().max(1.0) as u32
    }

    pub fn trail(&self) -> impl Iterator<Item = Point> {
        let steps = (self.length() / STEP).ceil().max(1.0) as u32;
        (0..=steps).map(move |step| self.at(f64::from(step) / f64::from(steps)))
    }
}

/// Finds the points near a place.
struct Grid {
    reach: f64,
    cells: HashMap<(i32, i32), Vec<Point>>,
}

impl Grid {
    fn cell(&self, (x, y): Point) -> (i32, i32) {
        ((x / self.reach).floor() as i32, (y / self.reach).floor() as i32)
    }

    /// A point that all but repeats another is left out, which bounds the work in a crowd.
    fn add(&mut self, point: Point) {
        let cell = self.cells.entry(self.cell(point)).or_default();
        if cell.iter().all(|&other| distance(other, point) > 1.0) {
            cell.push(point);
        }
    }

    fn near(&self, place: Point) -> impl Iterator<Item = Point> {
        let (x, y) = self.cell(place);
        let cells = (0..9).filter_map(move |at| self.cells.get(&(x + at % 3 - 1, y + at / 3 - 1)));
        cells.flatten().copied().filter(move |&point| distance(point, place) < self.reach)
    }
}

struct Obstacles {
    area: Area,
    radius: f64,
    nodes: Grid,
    arcs: Grid,
}

impl Obstacles {
    /// In pixels of merged line. `None` once it is no less than `most`.
    fn cost(&self, arc: Arc, most: f64) -> Option<f64> {
        let detour = arc.length() - distance(arc.from, arc.to);
        let mut cost = detour + 8.0 * arc.angle.abs() + if arc.angle < 0.0 { 1.0 } else { 0.0 };
        for point in arc.trail() {
            let from_ends = |point| distance(point, arc.from).min(distance(point, arc.to));
            for node in self.nodes.near(point).filter(|&node| from_ends(node) > self.radius) {
                cost += if distance(node, point) < self.radius + TOUCHING { 1000.0 } else { 3.0 };
            }
            if !self.area.holds(point) {
                cost += 10_000.0;
            }
            // All arrows of a node meet at its dot.
            if from_ends(point) > 2.0 * self.radius && self.arcs.near(point).next().is_some() {
                cost += STEP;
            }
            if cost >= most {
                return None;
            }
        }
        Some(cost)
    }

    fn best(&self, (from, to): (Point, Point)) -> Arc {
        let angles =
            ANGLES.iter().flat_map(|degrees| [1.0, -1.0].map(|s| s * degrees * PI / 180.0));
        let mut best = (f64::INFINITY, Arc { from, to, angle: 0.0 });
        for arc in angles.skip(1).map(|angle| Arc { from, to, angle }) {
            best = self.cost(arc, best.0).map_or(best, |cost| (cost, arc));
        }
        best.1
    }
}

/// An arc for each pair of ends, among dots of this radius. The first few, which are `faint`, give
/// way to the rest.
pub fn route(
    ends: &[(Point, Point)],
    faint: usize,
    nodes: &[Point],
    radius: f64,
    area: Area,
) -> Vec<Arc> {
    let mut arcs: Vec<_> = ends.iter().map(|&(from, to)| Arc { from, to, angle: 0.15 }).collect();
    if ends.len() > MOST_ROUTED {
        return arcs;
    }
    let grid = |reach| Grid { reach, cells: HashMap::new() };
    let mut obstacles =
        Obstacles { area, radius, nodes: grid(radius + CLEARANCE), arcs: grid(MERGED) };
    nodes.iter().for_each(|&node| obstacles.nodes.add(node));
    // Short arrows go first and stay flat, so that on a line the long ones arch over them.
    let mut order: Vec<_> = (0..ends.len()).collect();
    order.sort_by_key(|&at| (at < faint, distance(ends[at].0, ends[at].1).round() as u32));
    for at in order {
        arcs[at] = obstacles.best(ends[at]);
        arcs[at].trail().for_each(|point| obstacles.arcs.add(point));
    }
    arcs
}
