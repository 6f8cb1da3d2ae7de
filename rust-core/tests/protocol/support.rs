use std::time::Duration;

use anypath::ideal::Simulation;
use anypath::network::{Layout, Network};
use anypath::protocol::{Protocol, Settings};
use anypath::radio::Shadowing;

pub fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

pub fn unicast(values: &[(&str, &str)]) -> Settings {
    let settings = Settings::new(Protocol::Unicast);
    values.iter().fold(settings, |settings, (name, value)| settings.with(name, value).unwrap())
}

pub fn two_way(nodes: usize, links: &[(u32, u32, f64)]) -> Network {
    Network::from_links(nodes, links.iter().flat_map(|&(a, b, p)| [(a, b, p), (b, a, p)])).unwrap()
}

pub fn lossless_line(nodes: u32) -> Network {
    two_way(nodes as usize, &(1..nodes).map(|n| (n - 1, n, 1.0)).collect::<Vec<_>>())
}

pub fn shadowed(nodes: usize, diagonal: f64, seed: u64, min_delivery: f64) -> Network {
    let positions = Layout::Random.positions(nodes, diagonal, seed).unwrap();
    Network::from_positions(positions, &Shadowing::default(), min_delivery).unwrap()
}

/// Sends packets `gap` seconds apart, and waits for the last.
pub fn stream(simulation: &mut Simulation, from: u32, to: u32, packets: usize, gap: f64) {
    for _ in 0..packets {
        simulation.send(from, to, 512).unwrap();
        simulation.run_for(seconds(gap)).unwrap();
    }
    simulation.run_for(seconds(3.0)).unwrap();
}
