use std::f64::consts::{PI, SQRT_2};

use std::time::Duration;

use anypath::network::{Layout, Network};
use anypath::radio::{Propagation, Shadowing};

const MIN_DELIVERY: f64 = 0.1;
const DEGREE: f64 = 30.0;

/// Random nodes under the default radio, on a square sized for about 30 neighbours each.
pub fn network(nodes: usize) -> Network {
    let radio = Shadowing::default();
    let range = radio.range(MIN_DELIVERY);
    // The chance that two points of a unit square are within r, which allows for its edges.
    let within = |r: f64| PI * r * r - 8.0 / 3.0 * r.powi(3) + r.powi(4) / 2.0;
    let wanted = DEGREE / (nodes - 1) as f64;
    let reach = (0..20).fold((wanted / PI).sqrt(), |r, _| r * (wanted / within(r)).sqrt());
    let positions = Layout::Random.positions(nodes, range / reach * SQRT_2, 1).unwrap();
    Network::from_positions(positions, &radio, MIN_DELIVERY).unwrap()
}

/// The processor time that this thread spends on some work, which other programs hardly disturb.
pub fn cpu_time(work: impl FnOnce()) -> Duration {
    let start = cpu_time::ThreadTime::now();
    work();
    start.elapsed()
}

pub fn degree(network: &Network) -> f64 {
    network.link_count() as f64 / network.node_count() as f64
}

pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}
