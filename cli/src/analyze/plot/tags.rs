//! Finds each node's name a place where it hides the least.

use super::arcs::Arc;
use super::geometry::{Area, Point};

/// Below, above, right, left, and then the corners.
const SIDES: [Point; 8] = [
    (0.0, 1.0),
    (0.0, -1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (1.0, 1.0),
    (-1.0, 1.0),
    (1.0, -1.0),
    (-1.0, -1.0),
];
/// Further pixels between a dot and its name.
const DISTANCES: [f64; 4] = [0.0, 6.0, 13.0, 26.0];

pub struct Tag {
    pub node: Point,
    /// Of the node's dot.
    pub radius: f64,
    pub size: (f64, f64),
}

/// The box of each tag. Earlier tags choose first.
pub fn place(tags: &[Tag], nodes: &[Point], radius: f64, arcs: &[Arc], area: Area) -> Vec<Area> {
    let mut boxes = Vec::<Area>::new();
    for tag in tags {
        let (width, height) = tag.size;
        let margin = tag.radius + DISTANCES[DISTANCES.len() - 1] + 2.0;
        let around = Area::around(tag.node, (2.0 * (width + margin), 2.0 * (height + margin)));
        let ink: Vec<_> = arcs.iter().flat_map(Arc::trail).filter(|&p| around.holds(p)).collect();
        let option = |(far, (dx, dy)): (f64, Point)| {
            let gap = (tag.radius + 2.0 + far) / dx.hypot(dy);
            let (x, y) = (dx * (gap + width / 2.0), dy * (gap + height / 2.0));
            let place = Area::around((tag.node.0 + x, tag.node.1 + y), tag.size);
            let hidden = nodes.iter().filter(|&&node| place.grown(radius + 1.0).holds(node));
            // A name beside another dot would be read as that one's.
            let own = place.distance(tag.node);
            let rivals = nodes.iter().filter(|&&n| n != tag.node && place.distance(n) < own + 4.0);
            let cost = 10_000 * hidden.count()
                + 5000 * usize::from(!place.corners().into_iter().all(|c| area.holds(c)))
                + 1000 * boxes.iter().filter(|other| other.meets(place)).count()
                + 100 * rivals.count().min(3)
                + ink.iter().filter(|&&point| place.holds(point)).count().min(90)
                + 3 * far as usize;
            (cost, place)
        };
        let options = DISTANCES.into_iter().flat_map(|far| SIDES.map(|side| (far, side)));
        let best = options.map(option).min_by_key(|option| option.0);
        boxes.extend(best.map(|option| option.1));
    }
    boxes
}
