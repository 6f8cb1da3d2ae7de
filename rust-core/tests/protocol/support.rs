use std::time::Duration;

use anypath::ideal::Simulation;
use anypath::network::{Layout, Network, Position};
use anypath::protocol::{Instants, Settings, Setup};
use anypath::radio::Shadowing;

pub fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

pub fn unicast(values: &[(&str, &str)]) -> Settings {
    named("anypath", values)
}

pub fn named(protocol: &str, values: &[(&str, &str)]) -> Settings {
    let settings = Settings::new(protocol.parse().unwrap());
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

pub fn placed(network: Network, places: &[(f64, f64)]) -> Network {
    network.with_positions(places.iter().map(|&(x, y)| Position::new(x, y)).collect()).unwrap()
}

/// A set-up with instants, whose sequence numbers start at 1.
pub fn slotted() -> Setup {
    let mut setup = Setup::new(0, 1);
    (setup.first_sequence, setup.mac.instants) = (Some(1), Some(Instants::default()));
    setup
}

/// One packet from node 0 to node 3 of a diamond whose nodes believe every link to be about 0.5, but
/// where the links given are perfect and the others absent.
pub fn diamond_trace(settings: Settings, setup: Setup, links: &[(u32, u32)]) -> String {
    let places = [(0.0, 0.0), (120.0, 20.0), (80.0, -20.0), (220.0, 0.0)];
    let believed = two_way(4, &[(0, 1, 0.5), (0, 2, 0.5), (1, 3, 0.6), (2, 3, 0.5)]);
    let real = Network::from_links(4, links.iter().map(|&(a, b)| (a, b, 1.0))).unwrap();
    setup.oracle.set_network(placed(believed, &places), vec![0, 1, 2, 3]).unwrap();
    let settings =
        settings.with("Knowledge", "known").unwrap().with("MaxTransmissions", "3").unwrap();
    let mut simulation = Simulation::with_setup(placed(real, &places), &settings, setup).unwrap();
    simulation.take_trace();
    stream(&mut simulation, 0, 3, 1, 0.0);
    assert_eq!(simulation.held_payloads(), 0);
    simulation.take_trace()
}

pub const SIDES: [(u32, u32); 8] = [(0, 1), (1, 0), (0, 2), (2, 0), (1, 3), (3, 1), (2, 3), (3, 2)];

/// The microsecond at which each line with these words begins.
pub fn micros(trace: &str, words: &str) -> Vec<i64> {
    let millis = |line: &str| line.split_whitespace().next().unwrap().parse::<f64>().unwrap();
    trace
        .lines()
        .filter(|line| line.contains(words))
        .map(|l| (millis(l) * 1e3).round() as i64)
        .collect()
}

/// The mean of a sample must lie within four standard errors.
#[track_caller]
pub fn assert_mean(sample: impl IntoIterator<Item = f64>, expected: f64) {
    let sample: Vec<_> = sample.into_iter().collect();
    let count = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / count;
    let variance = sample.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let error = (variance / count).sqrt();
    assert!((mean - expected).abs() <= 4.0 * error, "{mean} ± {error}, not {expected}");
}

pub const GROUP: u32 = 0xE100_0001;

/// The network of ExOR's figure 4, whose nodes A to E are 0 to 4.
pub fn network_f() -> Network {
    two_way(
        5,
        &[
            (0, 1, 0.9),
            (1, 2, 0.9),
            (0, 2, 0.3),
            (0, 3, 0.7),
            (0, 4, 0.1),
            (2, 3, 0.3),
            (2, 4, 0.85),
            (3, 4, 0.7),
        ],
    )
}

/// With known links, and sequence numbers that start at 1.
pub fn knowing(network: Network, protocol: &str, values: &[(&str, &str)]) -> Simulation {
    let settings = named(protocol, values).with("Knowledge", "known").unwrap();
    Simulation::with_setup(network, &settings, slotted()).unwrap()
}
