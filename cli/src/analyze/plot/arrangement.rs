//! Where the nodes of a plot stand.

use anyhow::Result;
use anypath::network::{Network, NodeId};
use anypath::radio::Shadowing;
use anypath::selection::{Limit, solve};

use super::geometry::Point;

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

/// The tree of best single paths, with a column for each hop and the destination on the right.
/// Nodes that cannot reach it stand on the left.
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
    let columns: Vec<_> = std::iter::successors(Some(vec![dest]), further).collect();
    // Each node gets a band as high as the number of paths that start behind it.
    let mut lanes = vec![1; network.node_count()];
    for &node in columns.iter().flatten().rev() {
        let behind: usize = senders[node as usize].iter().map(|&s| lanes[s as usize]).sum();
        lanes[node as usize] = behind.max(1);
    }
    let all_lanes = lanes[dest as usize] as f64;
    let height = (32.0 * all_lanes).clamp(0.4 * width, 1.5 * width);
    let column_gap = width / (columns.len() - usize::from(cut_off.is_empty())).max(1) as f64;
    let mut first_lane = vec![0; network.node_count()];
    let mut points = vec![(0.0, 0.0); network.node_count()];
    for (hops, column) in columns.iter().enumerate() {
        for node in column.iter().map(|&node| node as usize) {
            let mut lane = first_lane[node];
            let middle = lane as f64 + lanes[node] as f64 / 2.0;
            points[node] = (width - column_gap * hops as f64, height * middle / all_lanes);
            for &sender in &senders[node] {
                first_lane[sender as usize] = lane;
                lane += lanes[sender as usize];
            }
        }
    }
    for (index, &node) in cut_off.iter().enumerate() {
        points[node as usize] = (0.0, height * (index as f64 + 0.5) / cut_off.len() as f64);
    }
    Ok(Arrangement { points, height, pixels_per_metre: None })
}
