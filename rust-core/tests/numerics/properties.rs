//! What must hold for `optimal` on every directed graph.

use anypath::RULE_NAMES;
use anypath::network::{Layout, Network};
use anypath::selection::{Limit, best_candidates};
use proptest::prelude::*;

use crate::support::*;

/// The least cost of any sequence of up to `room` neighbours, in any order, behind candidates that
/// all miss a frame with probability `missed`.
fn try_every_sequence(neighbours: &[(f64, f64)], room: usize, missed: f64, onward: f64) -> f64 {
    let mut least = (1.0 + onward) / (1.0 - missed);
    for (at, &(p, cost)) in
        neighbours.iter().enumerate().filter(|(_, n)| room > 0 && n.1.is_finite())
    {
        let others = [&neighbours[..at], &neighbours[at + 1..]].concat();
        let longer =
            try_every_sequence(&others, room - 1, missed * (1.0 - p), onward + missed * p * cost);
        least = least.min(longer);
    }
    least
}

/// Bellman and Ford's iteration towards node 0, sharing no code with the library.
fn exhaustive_costs(network: &Network, limit: Limit) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; network.node_count()];
    costs[0] = 0.0;
    for _ in network.nodes() {
        for node in network.nodes().skip(1) {
            let links = network.outgoing(node).iter();
            let neighbours: Vec<_> = links.map(|l| (l.delivery, costs[l.node as usize])).collect();
            costs[node as usize] = try_every_sequence(&neighbours, limit.get(), 1.0, 0.0);
        }
    }
    costs
}

fn costs(network: &Network, rule: &str, limit: Limit) -> Vec<f64> {
    let solution = solved(network, 0, rule, limit);
    network.nodes().map(|node| solution.advert(node).cost).collect()
}

fn no_worse(costs: &[f64], others: &[f64]) -> bool {
    costs.iter().zip(others).all(|(cost, other)| *cost <= other + 1e-10)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn optimal_and_lcor_equal_exhaustive_search(network in directed_graphs(8), limit in limits()) {
        let expected = exhaustive_costs(&network, limit);
        assert_all_near(&costs(&network, "optimal", limit), &expected, 1e-10);
        assert_all_near(&costs(&network, "lcor", limit), &expected, 1e-10);
    }

    #[test]
    fn one_node_s_choice_equals_exhaustive_search(
        neighbours in prop::collection::vec((0.01..=1.0, 0.0..6.0), 0..8),
        limit in limits(),
    ) {
        let best = best_candidates(&neighbours, limit).unwrap();
        assert_near(best.cost, try_every_sequence(&neighbours, limit.get(), 1.0, 0.0), 1e-10);
        let listed = best.candidates.iter().map(|&at| neighbours[at]);
        prop_assert_eq!(anypath::selection::anypath_cost(listed), best.cost);
        prop_assert!(best.candidates.len() <= limit.get());
    }

    #[test]
    fn optimal_equals_lcor_on_larger_graphs(network in directed_graphs(24), k in 1..=5usize) {
        let limit = at_most(k);
        assert_all_near(&costs(&network, "optimal", limit), &costs(&network, "lcor", limit), 1e-10);
    }

    #[test]
    fn no_rule_beats_optimal(network in directed_graphs(12), limit in limits()) {
        let optimal = costs(&network, "optimal", limit);
        for rule in RULE_NAMES {
            prop_assert!(no_worse(&optimal, &costs(&network, rule, limit)), "{rule}");
        }
    }

    #[test]
    fn more_candidates_never_cost_more(network in directed_graphs(20)) {
        let mut fewer = costs(&network, "etx", at_most(1));
        assert_all_near(&costs(&network, "optimal", at_most(1)), &fewer, 1e-10);
        for limit in (2..=8).map(at_most).chain([Limit::ALL]) {
            let more = costs(&network, "optimal", limit);
            prop_assert!(no_worse(&more, &fewer), "{limit}");
            fewer = more;
        }
        assert_all_near(&costs(&network, "mts", Limit::ALL), &fewer, 1e-10);
    }
}

#[test]
fn optimal_and_lcor_list_the_same_candidates_over_many_hops() {
    for seed in 0..3 {
        let network = laid_out(Layout::Random, 600, 3500.0, seed);
        let [optimal, lcor] = ["optimal", "lcor"].map(|rule| solved(&network, 0, rule, at_most(3)));
        for node in network.nodes() {
            assert_eq!(optimal.candidates(node), lcor.candidates(node));
            assert_near(optimal.advert(node).cost, lcor.advert(node).cost, 1e-10);
        }
    }
}

#[test]
fn links_so_weak_that_one_more_hop_is_lost_in_rounding_make_no_loop() {
    let cluster = [(1, 2, 0.9), (2, 3, 0.8), (1, 3, 0.5), (3, 4, 1.0), (2, 4, 0.3), (1, 4, 0.1)];
    for exponent in (6..=30).chain([100, 300]) {
        let bridge = 10f64.powi(-exponent);
        let network = two_way(5, &[&cluster[..], &[(0, 4, bridge), (0, 2, bridge / 3.0)]].concat());
        for rule in ["optimal", "exor", "oapf", "lcor", "mts", "etx", "hops", "reliable"] {
            for limit in [at_most(1), at_most(2), Limit::ALL] {
                let mean = chain(&network, 0, rule, limit).summary(1).unwrap().mean;
                let scaled = mean.unwrap_or(f64::NAN) * bridge;
                assert!((0.99..3.01).contains(&scaled), "{rule} {limit} 1e-{exponent}: {scaled}");
            }
        }
    }
}
