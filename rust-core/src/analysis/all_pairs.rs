//! Work over every destination, on all cores.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;

use super::Chain;
use super::chain::check_max_transmissions;
use super::summary::gain;
use crate::Result;
use crate::network::{Network, NodeId};
use crate::selection::{Limit, Rule, Solution, check_size, solve};

/// Means over the ordered pairs of nodes that a path connects. Each is `None` if there are none.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct AllPairs {
    /// The connected ordered pairs.
    pub pairs: u64,
    /// Those among them whose delivery is not certain.
    pub uncertain_pairs: u64,
    /// The expected transmissions until delivery; `None` if any pair is uncertain.
    pub mean: Option<f64>,
    /// The share of `etx` that `mean` saves.
    pub gain: Option<f64>,
    /// The delivery probability.
    pub delivery: Option<f64>,
    /// The expected transmissions spent on a packet, whether it is delivered or dropped.
    pub transmissions: Option<f64>,
    /// The expected transmissions on the best single path.
    pub etx: Option<f64>,
    /// The number of candidates that the source lists.
    pub candidates: Option<f64>,
}

#[derive(Default)]
struct Sums {
    pairs: u64,
    uncertain_pairs: u64,
    delivery: f64,
    transmissions: f64,
    etx: f64,
    candidates: u64,
}

impl Sums {
    fn plus(self, other: Self) -> Self {
        Self {
            pairs: self.pairs + other.pairs,
            uncertain_pairs: self.uncertain_pairs + other.uncertain_pairs,
            delivery: self.delivery + other.delivery,
            transmissions: self.transmissions + other.transmissions,
            etx: self.etx + other.etx,
            candidates: self.candidates + other.candidates,
        }
    }

    fn towards(chain: &Chain) -> Result<Self> {
        let mut sums = Self::default();
        for (source, summary) in (0..).zip(&chain.summaries) {
            let Some(etx) = summary.etx.filter(|_| source != chain.destination) else { continue };
            sums = sums.plus(Self {
                pairs: 1,
                uncertain_pairs: u64::from(summary.mean.is_none()),
                delivery: summary.delivery,
                transmissions: summary.transmissions,
                etx,
                candidates: chain.candidates(source)?.len() as u64,
            });
        }
        Ok(sums)
    }
}

/// Analyses every pair under a rule and an optional limit on transmissions per hop.
///
/// `on_progress` is called once for each destination, from any thread. The result is the same at
/// any number of threads.
pub fn all_pairs(
    network: &Network,
    rule: &dyn Rule,
    limit: Limit,
    max_transmissions: Option<u32>,
    on_progress: impl Fn() + Sync,
) -> Result<AllPairs> {
    max_transmissions.map(check_max_transmissions).transpose()?;
    let each = map_destinations(network, rule, limit, |solution| {
        let mut chain = Chain::new(network, solution)?;
        if let Some(per_hop) = max_transmissions {
            chain = chain.with_max_transmissions(per_hop)?;
        }
        on_progress();
        Sums::towards(&chain)
    })?;
    // Added here, in order, because a parallel sum would round differently from run to run.
    let sums = each.into_iter().fold(Sums::default(), Sums::plus);
    let average = |sum: f64| (sums.pairs > 0).then(|| sum / sums.pairs as f64);
    let mean = average(sums.transmissions).filter(|_| sums.uncertain_pairs == 0);
    Ok(AllPairs {
        pairs: sums.pairs,
        uncertain_pairs: sums.uncertain_pairs,
        mean,
        gain: mean.map(|_| gain(sums.transmissions, sums.etx)),
        delivery: average(sums.delivery),
        transmissions: average(sums.transmissions),
        etx: average(sums.etx),
        candidates: average(sums.candidates as f64),
    })
}

/// Solves for every destination on rayon's threads, and returns what `keep` makes of each
/// solution, by destination. Of several errors it returns that of the first destination.
pub fn map_destinations<T: Send>(
    network: &Network,
    rule: &dyn Rule,
    limit: Limit,
    keep: impl Fn(&Solution) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    check_size(network, rule, limit, network.node_count())?;
    let first_failure = AtomicU32::new(NodeId::MAX);
    let visit = |destination| {
        (destination < first_failure.load(Ordering::Relaxed)).then(|| {
            let kept = solve(network, destination, rule, limit).and_then(|s| keep(&s));
            kept.inspect_err(|_| _ = first_failure.fetch_min(destination, Ordering::Relaxed))
        })
    };
    let results: Vec<_> = network.nodes().into_par_iter().with_max_len(8).map(visit).collect();
    results.into_iter().flatten().collect()
}
