use std::f64::consts::SQRT_2;

use super::max_progress;
use crate::Result;
use crate::error::{count_within, positive};
use crate::network::{Layout, Network, NodeId};
use crate::radio::Propagation;
use crate::selection::rules::{Cmpd, Listed};
use crate::selection::{Limit, solve};

const MAX_SIDE: usize = 300;

/// Where packets from one corner of a grid go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum GridTarget {
    /// To the opposite corner (thesis figure 6.18).
    Corner,
    /// To each node of an opposite side in turn, averaged (thesis figure 6.19).
    FarSide,
}

/// The metres that a transmission gains on a grid of `side` × `side` nodes `spacing` metres apart,
/// under `cmpd` (thesis equation 6.12). `None` where delivery is not certain.
pub fn grid_progress(
    radio: &dyn Propagation,
    candidates: usize,
    side: usize,
    spacing: f64,
    min_delivery: f64,
    target: GridTarget,
) -> Result<Option<f64>> {
    count_within("grid side", side, 2, MAX_SIDE)?;
    let diagonal = positive("spacing", spacing)? * (side - 1) as f64 * SQRT_2;
    let rule = Listed(Cmpd { distances: max_progress(radio, candidates)?.distances });
    let positions = Layout::Grid.positions(side * side, diagonal, 0)?;
    let network = Network::from_positions(positions.clone(), radio, min_delivery)?;
    let count = if target == GridTarget::Corner { 1 } else { side };
    let mut sum = 0.0;
    for destination in side * side - count..side * side {
        let cost =
            solve(&network, destination as NodeId, &rule, Limit::new(candidates)?)?.advert(0).cost;
        if cost.is_infinite() {
            return Ok(None);
        }
        sum += positions[0].distance(positions[destination]) / cost;
    }
    Ok(Some(sum / count as f64))
}
