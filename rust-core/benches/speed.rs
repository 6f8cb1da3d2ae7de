//! `optimal` against Dijkstra's algorithm, and all pairs on two threads against one:
//! `cargo bench -p anypath --bench speed`. It ends by printing the ratios beside their targets.

mod common;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use anypath::analysis::all_pairs;
use anypath::network::{Network, NodeId};
use anypath::radio::Shadowing;
use anypath::selection::{Limit, Rule, solve};
use criterion::Criterion;

/// Limits on candidates, each with the most times Dijkstra's time that it may take.
const TARGETS: [(usize, f64); 2] = [(3, 4.0), (10, 8.0)];
const SPEED_UP_TARGET: f64 = 1.7;

/// The baseline: packed arrays, weights worked out beforehand, a binary heap of integer keys.
struct Dijkstra {
    starts: Vec<u32>,
    links: Vec<(NodeId, f64)>,
}

impl Dijkstra {
    /// The links must be the same both ways.
    fn new(network: &Network) -> Self {
        let (mut starts, mut links) = (vec![0], Vec::new());
        for node in network.nodes() {
            links
                .extend(network.outgoing(node).iter().map(|link| (link.node, 1.0 / link.delivery)));
            starts.push(links.len() as u32);
        }
        Self { starts, links }
    }

    fn costs(&self, destination: NodeId) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; self.starts.len() - 1];
        let mut heap = BinaryHeap::with_capacity(costs.len());
        costs[destination as usize] = 0.0;
        heap.push(Reverse(u128::from(destination)));
        while let Some(Reverse(key)) = heap.pop() {
            let (cost, node) = (f64::from_bits((key >> 64) as u64), key as u32 as usize);
            if cost > costs[node] {
                continue;
            }
            let span = self.starts[node] as usize..self.starts[node + 1] as usize;
            for &(other, weight) in &self.links[span] {
                let through = cost + weight;
                if through < costs[other as usize] {
                    costs[other as usize] = through;
                    heap.push(Reverse(u128::from(through.to_bits()) << 64 | u128::from(other)));
                }
            }
        }
        costs
    }
}

/// Runs one criterion benchmark of work that times itself, and returns the median seconds of its
/// iterations. `None` if a filter left it out.
fn measure(
    criterion: &mut Criterion,
    name: &str,
    mut work: impl FnMut() -> Duration,
) -> Option<f64> {
    let mut times = Vec::new();
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|iterations| {
            let before = times.len();
            times.extend((0..iterations).map(|_| work()));
            times[before..].iter().sum()
        });
    });
    times.sort();
    times.get(times.len() / 2).map(Duration::as_secs_f64)
}

fn against_dijkstra(criterion: &mut Criterion, optimal: &dyn Rule, nodes: usize) -> Vec<String> {
    let network = common::network(nodes);
    let dijkstra = Dijkstra::new(&network);
    let solved = solve(&network, 0, optimal, Limit::default()).unwrap();
    assert!(network.nodes().map(|node| solved.advert(node).etx).eq(dijkstra.costs(0)));

    // Many destinations in turn, or the branch predictor would learn a small network by heart.
    let destinations = || network.nodes().step_by(nodes / 100).cycle();
    let mut next = destinations();
    let baseline = measure(criterion, &format!("dijkstra/{nodes}"), || {
        common::cpu_time(|| _ = black_box(dijkstra.costs(next.next().unwrap())))
    });
    let row = |(candidates, target): (usize, f64)| {
        let (limit, mut next) = (Limit::new(candidates).unwrap(), destinations());
        let seconds = measure(criterion, &format!("optimal/k={candidates}/{nodes}"), || {
            let destination = next.next().unwrap();
            common::cpu_time(|| {
                _ = black_box(solve(&network, destination, optimal, limit).unwrap())
            })
        })?;
        let ratio = seconds / baseline?;
        Some(format!(
            "optimal, k = {candidates:2}, {nodes:5} nodes of degree {:.0}: {:8.1} µs, \
             {ratio:.2} times Dijkstra (at most {target}: {})",
            common::degree(&network),
            seconds * 1e6,
            common::verdict(ratio <= target),
        ))
    };
    TARGETS.into_iter().filter_map(row).collect()
}

fn speed_up(criterion: &mut Criterion, optimal: &dyn Rule) -> Option<String> {
    let network = common::network(400);
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        measure(criterion, &format!("all-pairs/threads={threads}"), || {
            let work = || all_pairs(&network, optimal, Limit::default(), None, || ());
            // By the wall clock, so this one needs two idle cores.
            let start = Instant::now();
            black_box(pool.install(work).unwrap());
            start.elapsed()
        })
    });
    let (seconds, ratio) = (two?, one? / two?);
    Some(format!(
        "all pairs of 400 nodes on two threads: {:.1} ms, {ratio:.2} times faster than on one \
         (at least {SPEED_UP_TARGET} on idle cores: {})",
        seconds * 1e3,
        common::verdict(ratio >= SPEED_UP_TARGET),
    ))
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    let optimal = anypath::rule_named("optimal", &Shadowing::default(), Limit::ALL).unwrap();
    let mut report = Vec::new();
    for nodes in [100, 1000, 10_000] {
        report.extend(against_dijkstra(&mut criterion, &*optimal, nodes));
    }
    report.extend(speed_up(&mut criterion, &*optimal));
    criterion.final_summary();
    // One unoptimised run, as under `cargo test`, measures nothing.
    if std::env::args().any(|argument| argument == "--bench") {
        println!("{}", report.join("\n"));
    }
}
