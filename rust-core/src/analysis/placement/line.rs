//! Nodes placed on the line from a source to a destination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{MaxProgress, max_progress};
use crate::analysis::Chain;
use crate::error::{count_within, positive};
use crate::network::{Network, NodeId, Position};
use crate::radio::{Propagation, checked_delivery};
use crate::selection::{Limit, best_candidates};
use crate::{Error, Result};

/// Places closer than this share of the first distance are one node.
const SAME_PLACE: f64 = 1e-9;
/// The most nodes times candidates that [`place`] lays out.
const MAX_PLACED: usize = 2_000_000;
const MAX_STEPS: usize = 10_000;
/// The most steps² × candidates of [`finite_optimum`].
const MAX_SEARCH: usize = 1_000_000_000;

/// The distances from each node to its candidates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spacing {
    /// The maximum progress distances: the quasi-optimal network of thesis section 6.5.
    QuasiOptimal,
    /// d₁, then steps of d₁/2.
    Half,
    /// d₁, 1.5 d₁, then steps of d₁/4.
    Quarter,
}

/// Nodes on the x axis, from the source (the first) to the destination (the last).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where each node stands.
    pub positions: Vec<Position>,
    /// Each node's candidates, best first.
    pub candidates: Vec<Vec<NodeId>>,
    /// The distances from the source to its candidates, shortest first.
    pub distances: Vec<f64>,
    /// The expected transmissions from the source.
    pub mean: f64,
    /// Their variance.
    pub variance: f64,
}

/// Puts a node wherever one is wanted as a candidate, from the source up to `distance` metres.
///
/// A node too near the destination for all its candidates lists the destination and the nodes
/// nearest to it instead.
pub fn place(
    radio: &dyn Propagation,
    candidates: usize,
    distance: f64,
    spacing: Spacing,
) -> Result<Placement> {
    let distance = positive("distance", distance)?;
    let mut reaches = max_progress(radio, candidates)?.distances;
    let (first, near) = (reaches[0], reaches[0] * SAME_PLACE);
    for (rank, reach) in reaches.iter_mut().enumerate().skip(1) {
        match spacing {
            Spacing::QuasiOptimal => {}
            Spacing::Half => *reach = first * (1.0 + rank as f64 / 2.0),
            Spacing::Quarter => *reach = first * (1.25 + rank as f64 / 4.0),
        }
    }
    reaches.dedup_by(|later, earlier| *later - *earlier <= 2.0 * near);
    let places = wanted_places(&reaches, distance, near)?;
    let last = places.len() - 1;
    let list = |node: usize| {
        let at = |reach| places.partition_point(|&x| x < places[node] + reach - near).min(last);
        let mut list: Vec<usize> = reaches.iter().map(at).collect();
        list.dedup();
        let spare = (node + 1..last).rev().filter(|other| list.binary_search(other).is_err());
        let spare: Vec<_> = spare.take(reaches.len() - list.len()).collect();
        list.extend(spare);
        list.sort_unstable_by_key(|&other| Reverse(other));
        list.into_iter().map(|other| other as NodeId).collect()
    };
    let table = (0..last).map(list).chain([Vec::new()]).collect();
    // Sums of distances are rounded, which must not push a link over the edge of a sharp range.
    evaluate(&|metres: f64| radio.delivery((metres - 2.0 * near).max(0.0)), &places, table)
}

/// Every sum of reaches that is short of the destination, in order, and then the destination.
fn wanted_places(reaches: &[f64], distance: f64, near: f64) -> Result<Vec<f64>> {
    let mut places: Vec<f64> = Vec::new();
    // Floats that are zero or more sort as their bits do.
    let mut wanted = BinaryHeap::from([Reverse(0)]);
    while let Some(place) = wanted.pop().map(|Reverse(bits)| f64::from_bits(bits)) {
        if places.last().is_some_and(|last| place - last <= near) {
            continue;
        }
        places.push(place);
        let most = MAX_PLACED / reaches.len();
        if places.len() >= most {
            let candidates = reaches.len();
            let cause = format!(
                "needs more than {most} nodes with this spacing and {candidates} candidates"
            );
            return Err(Error::invalid("distance", cause));
        }
        let onward = reaches.iter().map(|reach| place + reach).filter(|x| *x < distance - near);
        wanted.extend(onward.map(|x| Reverse(x.to_bits())));
    }
    places.push(distance);
    Ok(places)
}

/// The best placement over a finite distance (thesis equation 6.11), among the places that divide
/// it into `steps` equal parts. Only the nodes that a packet can visit are kept.
pub fn finite_optimum(
    radio: &dyn Propagation,
    candidates: usize,
    distance: f64,
    steps: usize,
) -> Result<Placement> {
    let distance = positive("distance", distance)?;
    count_within("candidates", candidates, 1, MaxProgress::MAX_CANDIDATES)?;
    count_within("steps", steps, 1, MAX_STEPS.min((MAX_SEARCH / candidates).isqrt()))?;
    let metres = |step: usize| distance * (step as f64 / steps as f64);
    let deliveries = (1..=steps).map(|step| checked_delivery(radio, metres(step)));
    let deliveries = deliveries.collect::<Result<Vec<_>>>()?;
    let (mut costs, mut table) = (vec![0.0; steps + 1], vec![Vec::new(); steps + 1]);
    for node in (0..steps).rev() {
        let ahead: Vec<_> = deliveries.iter().copied().zip(costs[node + 1..].to_vec()).collect();
        let best = best_candidates(&ahead, Limit::new(candidates)?)?;
        costs[node] = best.cost;
        table[node] = best.candidates.iter().map(|at| node + 1 + at).collect();
    }
    let mut used = vec![false; steps + 1];
    (used[0], used[steps]) = (true, true);
    let mut kept = Vec::new();
    for node in 0..=steps {
        if used[node] {
            table[node].iter().for_each(|&candidate| used[candidate] = true);
            kept.push(node);
        }
    }
    let renumber = |old: &usize| kept.partition_point(|node| node < old) as NodeId;
    let table = kept.iter().map(|&node| table[node].iter().map(renumber).collect()).collect();
    let places: Vec<_> = kept.iter().map(|&node| metres(node)).collect();
    let whole_steps = |apart: f64| radio.delivery(metres((apart / metres(1)).round() as usize));
    evaluate(&whole_steps, &places, table)
}

fn evaluate(
    radio: &dyn Propagation,
    places: &[f64],
    mut table: Vec<Vec<NodeId>>,
) -> Result<Placement> {
    let mut links = Vec::new();
    for (node, list) in (0..).zip(&mut table) {
        for other in std::mem::take(list) {
            let delivery = checked_delivery(radio, places[other as usize] - places[node as usize])?;
            if delivery > 0.0 {
                links.push((node, other, delivery));
                list.push(other);
            }
        }
    }
    let network = Network::from_links(places.len(), links)?;
    let summary = Chain::from_table(&network, places.len() as NodeId - 1, &table)?.summary(0)?;
    let (mean, variance) = summary.mean.zip(summary.variance).ok_or_else(|| {
        Error::invalid("distance", "the radio does not reach from one placed node to the next")
    })?;
    let mut distances: Vec<_> = table[0].iter().map(|&other| places[other as usize]).collect();
    distances.sort_by(f64::total_cmp);
    let positions = places.iter().map(|&x| Position::new(x, 0.0)).collect();
    Ok(Placement { positions, candidates: table, distances, mean, variance })
}
