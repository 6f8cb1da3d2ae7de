//! Where the nodes of a plot stand.

use anyhow::Result;
use anypath::network::{Network, NodeId};
use anypath::radio::Shadowing;
use anypath::selection::{Limit, solve};

pub type Point = (f64, f64);

/// Pixels from the top left corner of an area, inside its margins.
pub struct Arrangement {
    pub points: Vec<Point>,
    pub height: f64,
    /// `None` if the network has no positions.
    pub pixels_per_metre: Option<f64>,
}

impl Arrangement {
    pub fn new(network: &Network, dest: NodeId, width: f64) -> Result<Self> {
        match network.positions() {
            Some(all) => Ok(to_scale(&all.iter().map(|p| (p.x, -p.y)).collect::<Vec<_>>(), width)),
            None => in_columns(network, dest, width),
        }
    }
}

fn to_scale(metres: &[Point], width: f64) -> Arrangement {
    let extent = |axis: fn(&Point) -> f64| {
        let least = metres.iter().map(axis).fold(f64::INFINITY, f64::min);
        (least, metres.iter().map(axis).fold(least, f64::max) - least)
    };
    let ((left, wide), (top, high)) = (extent(|p| p.0), extent(|p| p.1));
    let scale = width / wide.max(high).max(1e-3);
    // A line needs room for the arcs above it.
    let height = (high * scale).max(0.3 * width);
    let (dx, dy) = ((width - wide * scale) / 2.0, (height - high * scale) / 2.0);
    let points = metres.iter().map(|p| (dx + (p.0 - left) * scale, dy + (p.1 - top) * scale));
    Arrangement { points: points.collect(), height, pixels_per_metre: Some(scale) }
}

/// A column for each hop of the best single path, with the destination on the right and the nodes
/// that cannot reach it on the left. Nodes follow the order of their next hops, which spares crossings.
fn in_columns(network: &Network, dest: NodeId, width: f64) -> Result<Arrangement> {
    let one = Limit::new(1)?;
    let paths =
        solve(network, dest, &*anypath::rule_named("etx", &Shadowing::default(), one)?, one)?;
    let mut senders = vec![Vec::new(); network.node_count()];
    let mut cut_off = Vec::new();
    for node in network.nodes().filter(|&node| node != dest) {
        match paths.candidates(node).first() {
            Some(&next) => senders[next as usize].push(node),
            None => cut_off.push(node),
        }
    }
    let further = |column: &Vec<NodeId>| {
        let next: Vec<_> = column.iter().flat_map(|&node| senders[node as usize].clone()).collect();
        (!next.is_empty()).then_some(next)
    };
    let mut columns: Vec<_> = std::iter::successors(Some(vec![dest]), further).collect();
    columns.extend((!cut_off.is_empty()).then_some(cut_off));
    let tallest = columns.iter().map(Vec::len).max().unwrap_or(1);
    let height = (36.0 * tallest as f64).clamp(0.5 * width, 1.5 * width);
    let mut points = vec![(0.0, 0.0); network.node_count()];
    for (hops, column) in columns.iter().enumerate() {
        let x = width * (1.0 - hops as f64 / (columns.len() - 1).max(1) as f64);
        for (index, &node) in column.iter().enumerate() {
            points[node as usize] = (x, height * (index as f64 + 0.5) / column.len() as f64);
        }
    }
    Ok(Arrangement { points, height, pixels_per_metre: None })
}
