use std::sync::atomic::{AtomicUsize, Ordering};

use anypath::analysis::{Chain, all_pairs, map_destinations};
use anypath::network::{Layout, Network, NodeId};
use anypath::selection::Limit;
use anypath::{Error, RULE_NAMES};
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::*;

const PACKETS: usize = 4000;

/// One simulated packet.
struct Trip {
    delivered: bool,
    frames_by_node: Vec<f64>,
    /// The rank of the candidate at each hop.
    ranks: Vec<usize>,
}

impl Trip {
    fn frames(&self) -> f64 {
        self.frames_by_node.iter().sum()
    }
}

fn send(
    network: &Network,
    chain: &Chain,
    source: NodeId,
    retries: Option<u32>,
    random: &mut Xoshiro256PlusPlus,
) -> Trip {
    let mut trip = Trip {
        delivered: false,
        frames_by_node: vec![0.0; network.node_count()],
        ranks: Vec::new(),
    };
    let mut node = source;
    while let candidates @ [_, ..] = chain.candidates(node).unwrap() {
        let heard = (0..retries.unwrap_or(u32::MAX)).find_map(|_| {
            trip.frames_by_node[node as usize] += 1.0;
            candidates.iter().position(|&to| random.random_bool(network.delivery(node, to)))
        });
        let Some(rank) = heard else { break };
        trip.ranks.push(rank);
        node = candidates[rank];
    }
    Trip { delivered: node == chain.destination(), ..trip }
}

/// Six standard errors, and room for an outcome too rare to have been drawn.
#[track_caller]
fn assert_sample_mean(samples: impl Iterator<Item = f64>, expected: f64, rare_outcome: f64) {
    let samples: Vec<_> = samples.collect();
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let variance = samples.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count;
    assert_near(mean, expected, 6.0 * (variance / count).sqrt() + 15.0 * rare_outcome / count);
}

fn retry_limits() -> impl Strategy<Value = Option<u32>> {
    prop::option::of(1..=4u32)
}

fn limited(chain: Chain, retries: Option<u32>) -> Chain {
    retries.into_iter().fold(chain, |chain, per_hop| chain.with_max_transmissions(per_hop).unwrap())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_chain_agrees_with_simulation(
        network in directed_graphs(8),
        rule in prop::sample::select(RULE_NAMES),
        limit in limits(),
        retries in retry_limits(),
        seed: u64,
    ) {
        // A rare long wait on a weak link would need far more packets to show in a sample.
        let network = network.without_links_below(0.2).unwrap();
        let chain = limited(chain(&network, 0, rule, limit), retries);
        let (source, mut random) = (network.nodes().end - 1, Xoshiro256PlusPlus::seed_from_u64(seed));
        let trips: Vec<_> = (0..PACKETS).map(|_| send(&network, &chain, source, retries, &mut random)).collect();
        let each = |figure: &dyn Fn(&Trip) -> f64, expected, rare_outcome| {
            assert_sample_mean(trips.iter().map(figure), expected, rare_outcome);
        };
        let (summary, flow) = (chain.summary(source).unwrap(), chain.flow(source).unwrap());
        each(&|trip| f64::from(trip.delivered), summary.delivery, 1.0);
        each(&Trip::frames, summary.transmissions, 5.0);
        let if_delivered = |figure: Option<f64>| figure.unwrap_or(0.0) * summary.delivery;
        each(&|t| f64::from(t.delivered) * t.frames(), if_delivered(summary.transmissions_if_delivered), 5.0);
        each(&|t| f64::from(t.delivered) * t.ranks.len() as f64, if_delivered(summary.hops_if_delivered), 5.0);
        if let Some((mean, variance)) = summary.mean.zip(summary.variance) {
            each(&|trip| (trip.frames() - mean).powi(2), variance, 25.0);
        }
        for (frames, p) in (1..).zip(chain.pmf(source, 8).unwrap()) {
            each(&|trip| f64::from(trip.delivered && trip.frames() == f64::from(frames)), p, 1.0);
        }
        for (node, frames) in flow.transmissions.iter().enumerate() {
            each(&|trip| trip.frames_by_node[node], *frames, 5.0);
        }
        for (rank, share) in flow.rank_shares.iter().enumerate() {
            each(&|trip| trip.ranks.iter().map(|&r| f64::from(r == rank) - share).sum(), 0.0, 1.0);
        }
    }

    #[test]
    fn the_distribution_has_the_moments(
        network in directed_graphs(8),
        rule in prop::sample::select(RULE_NAMES),
        limit in limits(),
        retries in retry_limits(),
    ) {
        let network = network.without_links_below(0.1).unwrap();
        let chain = limited(chain(&network, 0, rule, limit), retries);
        for source in network.nodes().skip(1) {
            let (summary, pmf) = (chain.summary(source).unwrap(), chain.pmf(source, 700).unwrap());
            let moment = |order: u32| -> f64 {
                let falling = |n: u32| (0..order).map(|k| f64::from(n) - f64::from(k)).product::<f64>();
                (1..).zip(&pmf).map(|(n, p)| p * falling(n)).sum()
            };
            assert_near(moment(0), summary.delivery, 1e-12);
            assert_near(moment(1), summary.transmissions_if_delivered.unwrap_or(0.0) * summary.delivery, 1e-10);
            assert_near(chain.flow(source).unwrap().transmissions.iter().sum(), summary.transmissions, 1e-10);
            let moments = chain.factorial_moments(source, 4).unwrap();
            prop_assert_eq!(moments.is_some(), summary.mean.is_some());
            for (order, expected) in (1..).zip(moments.unwrap_or_default()) {
                assert_near(moment(order), expected, 1e-10 * expected);
            }
            if let Some(variance) = summary.variance {
                assert_near(moment(2) + moment(1) - moment(1).powi(2), variance, 1e-9);
            }
        }
    }
}

fn one_link(delivery: f64) -> Chain {
    let network = Network::from_links(2, [(0, 1, delivery)]).unwrap();
    Chain::from_table(&network, 1, &[vec![1], vec![]]).unwrap()
}

#[test]
fn one_link_is_geometric() {
    let chain = one_link(0.5);
    // k! (1−p)^(k−1) / p^k
    assert_eq!(chain.factorial_moments(0, 4).unwrap().unwrap(), [2.0, 4.0, 12.0, 48.0]);
    let quantiles = [0.1, 0.5, 0.51, 0.75, 0.999].map(|level| chain.quantile(0, level).unwrap());
    assert_eq!(quantiles, [1, 1, 2, 2, 10].map(Some));
    assert_eq!(chain.pmf_until(0, 0.125, 100).unwrap(), [0.5, 0.25, 0.125]);
    assert_eq!(chain.pmf_until(0, 0.001, 2).unwrap(), [0.5, 0.25]);
    // ⌈ln 0.01 / ln 0.999⌉
    assert_eq!(one_link(0.001).quantile(0, 0.99).unwrap(), Some(4603));
}

#[test]
fn a_retry_limit_cuts_the_distribution_off() {
    let chain = one_link(0.5).with_max_transmissions(2).unwrap();
    assert_eq!(chain.pmf(0, 5).unwrap(), [0.5, 0.25, 0.0, 0.0, 0.0]);
    let summary = chain.summary(0).unwrap();
    let figures =
        [summary.delivery, summary.transmissions, summary.transmissions_if_delivered.unwrap()];
    assert_all_near(&figures, &[0.75, 1.5, 4.0 / 3.0], 1e-15);
    assert_eq!([0.75, 0.76].map(|level| chain.quantile(0, level).unwrap()), [Some(2), None]);
}

#[test]
fn delivery_is_certain_only_if_nothing_can_go_wrong() {
    let mean = |p| one_link(p).with_max_transmissions(5000).unwrap().summary(0).unwrap().mean;
    assert_eq!((mean(1.0), mean(0.9)), (Some(1.0), None));
    // The dead end is behind a perfect link, so it never takes the packet.
    let network = Network::from_links(3, [(0, 1, 1.0), (0, 2, 0.5)]).unwrap();
    let chain = Chain::from_table(&network, 1, &[vec![1, 2], vec![], vec![]]).unwrap();
    assert_eq!(chain.summary(0).unwrap().mean, Some(1.0));
    assert_eq!(chain.summary(2).unwrap().delivery, 0.0);
}

#[test]
fn very_weak_links_keep_their_precision() {
    assert_near(one_link(1e-20).summary(0).unwrap().mean.unwrap(), 1e20, 1e5);
    let summary = one_link(1e-20).with_max_transmissions(7).unwrap().summary(0).unwrap();
    assert_near(summary.delivery, 7e-20, 1e-33);
    assert_all_near(
        &[summary.transmissions, summary.transmissions_if_delivered.unwrap()],
        &[7.0, 4.0],
        1e-12,
    );
}

#[test]
fn the_destination_needs_no_transmission() {
    let chain = one_link(0.5);
    assert_eq!(chain.summary(1).unwrap().mean, Some(0.0));
    assert_eq!(chain.quantile(1, 0.5).unwrap(), Some(0));
    assert_eq!(chain.pmf(1, 2).unwrap(), [0.0, 0.0]);
    assert_eq!(chain.factorial_moments(1, 2).unwrap().unwrap(), [0.0, 0.0]);
    assert!(chain.flow(1).unwrap().rank_shares.is_empty());
}

#[test]
fn gain_and_rank_shares_by_hand() {
    let table = [vec![D, A], vec![D], vec![], vec![]];
    let chain = Chain::from_table(&four_nodes(), D, &table).unwrap();
    let (heard, via_a) = (0.15 + 0.85 * 0.67, 0.85 * 0.67 / (0.15 + 0.85 * 0.67));
    let gain = 1.0 - (1.0 / heard + via_a * 2.5) / (1.0 / 0.67 + 2.5);
    assert_near(chain.summary(S).unwrap().gain.unwrap(), gain, 1e-15);
    let flow = chain.flow(S).unwrap();
    assert_all_near(&flow.visits, &[1.0, via_a, 0.0, 1.0], 1e-15);
    assert_all_near(&flow.transmissions, &[1.0 / heard, via_a * 2.5, 0.0, 0.0], 1e-15);
    assert_all_near(&flow.rank_shares, &[1.0 / (1.0 + via_a), via_a / (1.0 + via_a)], 1e-15);
}

#[test]
fn the_best_single_path_gains_exactly_nothing() {
    let network = laid_out(Layout::Random, 100, 1000.0, 1);
    let chain = chain(&network, 0, "etx", at_most(1));
    assert!(network.nodes().all(|node| chain.summary(node).unwrap().gain == Some(0.0)));
}

#[test]
fn a_wrong_table_is_refused_with_the_nodes_named() {
    let network = four_nodes().without_links_below(0.2).unwrap();
    let cause = |table: &[Vec<NodeId>]| refusal(Chain::from_table(&network, D, table));
    assert_eq!(
        cause(&[vec![A], vec![D, B], vec![S], vec![]]),
        "the candidates form a loop: S -> A -> B -> S"
    );
    assert_eq!(
        cause(&[vec![D], vec![], vec![], vec![]]),
        "candidates: node 'S' lists 'D', which is not a neighbour"
    );
    assert_eq!(
        cause(&[vec![9], vec![], vec![], vec![]]),
        "candidates: node 'S' lists '#9', which is not a neighbour"
    );
    assert_eq!(
        cause(&[vec![A, B, A], vec![], vec![], vec![]]),
        "candidates: node 'S' lists 'A' twice"
    );
    assert_eq!(
        cause(&[vec![], vec![], vec![], vec![A]]),
        "candidates: node 'D' is the destination, so it can have none"
    );
    assert_eq!(cause(&[vec![]]), "candidate lists: 1 given for 4 nodes");
}

#[test]
fn a_path_of_many_hops_needs_no_deep_stack() {
    let last = 200_000;
    let network =
        Network::from_links(last as usize + 1, (0..last).map(|n| (n, n + 1, 0.5))).unwrap();
    let summary = chain(&network, last, "optimal", Limit::ALL).summary(0).unwrap();
    assert_eq!((summary.mean, summary.variance), (Some(400_000.0), Some(400_000.0)));
}

#[test]
fn all_pairs_are_the_same_at_any_thread_count() {
    let network = laid_out(Layout::Random, 90, 900.0, 3);
    let rule = anypath::rule_named("optimal", &ns2(2.7), at_most(3)).unwrap();
    let [one, two, seven] = [1, 2, 7].map(|threads| {
        let done = AtomicUsize::new(0);
        let tick = || _ = done.fetch_add(1, Ordering::Relaxed);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (means, failure) = pool.install(|| {
            let failure = map_destinations(&network, &*rule, at_most(3), |solution| {
                let destination = solution.destination();
                if destination < 40 {
                    Ok(())
                } else {
                    Err(Error::UnknownNode(destination.to_string()))
                }
            });
            (all_pairs(&network, &*rule, at_most(3), Some(4), tick).unwrap(), failure)
        });
        assert_eq!((done.into_inner(), failure), (90, Err(Error::UnknownNode("40".into()))));
        means
    });
    assert_eq!((one, one), (two, seven));
}

#[test]
fn all_pairs_counts_only_connected_pairs() {
    let rule = anypath::rule_named("optimal", &ns2(2.7), Limit::ALL).unwrap();
    let means = |links: &[_]| {
        let network = Network::from_links(4, links.iter().copied()).unwrap();
        let means = all_pairs(&network, &*rule, Limit::ALL, None, || ()).unwrap();
        (means.pairs, means.mean)
    };
    assert_eq!(means(&[(0, 1, 0.5), (1, 2, 0.25)]), (3, Some(4.0)));
    assert_eq!(means(&[]), (0, None));
}
