//! Time and memory for one destination, up to a million nodes: `cargo bench -p anypath --bench scale`.

mod common;

use std::hint::black_box;

use anypath::analysis::Chain;
use anypath::radio::Shadowing;
use anypath::selection::{Limit, solve};

const MEMORY_TARGET_MB: f64 = 2000.0;

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let limit = Limit::default();
    let optimal = anypath::rule_named("optimal", &Shadowing::default(), limit).unwrap();
    println!(
        "One destination, `optimal` with 3 candidates; the least processor time of several runs"
    );
    println!("    nodes  degree  links s  solve s  chain s  all, ns per n log2 n  peak MB");
    let mut peak = None;
    for (nodes, runs) in [(10_000, 20), (100_000, 5), (1_000_000, 2)] {
        let (links, network) = fastest(runs, || common::network(nodes));
        let (solving, solution) = fastest(runs, || solve(&network, 0, &*optimal, limit).unwrap());
        let (analysing, _) = fastest(runs, || Chain::new(&network, &solution).unwrap());
        let unit = 1e9 * (links + solving + analysing) / (nodes as f64 * (nodes as f64).log2());
        peak = peak_megabytes();
        println!(
            "{nodes:9} {:7.1} {links:8.3} {solving:8.3} {analysing:8.3} {unit:21.0} {:>8}",
            common::degree(&network),
            peak.map_or("unknown".into(), |peak| format!("{peak:.0}")),
        );
    }
    if let Some(peak) = peak {
        println!(
            "Target of {MEMORY_TARGET_MB} MB: {}\n",
            common::verdict(peak <= MEMORY_TARGET_MB)
        );
    }
}

fn fastest<T>(runs: usize, work: impl Fn() -> T) -> (f64, T) {
    let timed = || {
        let mut result = None;
        let time = common::cpu_time(|| result = Some(black_box(work())));
        (time.as_secs_f64(), result.unwrap())
    };
    // Each result is dropped before the next run, or the peak would count two.
    let earlier = (1..runs).map(|_| timed().0).fold(f64::INFINITY, f64::min);
    let (seconds, result) = timed();
    (seconds.min(earlier), result)
}

/// The most memory that this process has held, where the system tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
