//! The forwarders and credits of MORE and Pacifier.

use anypath::analysis::Chain;
use anypath::network::Network;
use anypath::radio::Shadowing;
use anypath::rule_named;
use anypath::selection::{Forwarders, Limit, Pruning, solve};

use crate::support::{network_f, shadowed, two_way};

#[track_caller]
fn assert_figures(found: &Forwarders, expected: &[(u32, f64, f64)], sum: f64) {
    // Halves go up, as in 0.46875.
    let round = |figure: f64| (figure * 1e4 + 1e-6).round() / 1e4;
    let figures =
        found.list.iter().map(|one| (one.node, round(one.transmissions), round(one.credit)));
    assert_eq!((&Vec::from_iter(figures)[..], round(found.transmissions())), (expected, sum));
}

#[test]
fn more_on_network_f_before_and_after_pruning() {
    let more = |pruning| Forwarders::more(&network_f(), 0, 4, pruning).unwrap();
    let before = [(0, 1.0193, 0.0), (1, 0.1926, 0.21), (3, 0.569, 0.7975), (2, 0.588, 0.9048)];
    assert_figures(&more(Pruning::NONE), &before, 2.3689);
    let after = [(0, 1.233, 0.0), (3, 0.6883, 0.7975), (2, 0.4646, 0.8059)];
    assert_figures(&more(Pruning::default()), &after, 2.3859);
}

#[test]
fn pacifier_and_more_to_two_members() {
    let links = [(0, 1, 0.8), (0, 2, 0.5), (0, 3, 0.2), (1, 3, 0.8), (1, 4, 0.3), (2, 4, 0.9)];
    let network = Network::from_links(5, links).unwrap();
    let tree = Forwarders::pacifier(&network, 0, &[3, 4]).unwrap();
    assert_figures(&tree, &[(0, 2.0, 0.0), (1, 0.75, 0.4688), (2, 0.8611, 0.8611)], 3.6111);
    assert_eq!(Vec::from_iter(tree.list.iter().map(|one| one.parent)), [None, Some(0), Some(0)]);
    let union = Forwarders::more_multicast(&network, 0, &[3, 4], Pruning::default()).unwrap();
    assert_figures(&union, &[(0, 2.0, 0.0), (1, 0.9524, 0.5952), (2, 1.1111, 1.1111)], 4.0635);
}

#[test]
fn the_sum_is_the_markov_mean_of_listing_all_nearer_nodes() {
    let etx = rule_named("etx", &Shadowing::default(), Limit::ALL).unwrap();
    for seed in 0..10 {
        let network = shadowed(25, 400.0, seed, 0.02);
        let paths = solve(&network, 24, &*etx, Limit::ALL).unwrap();
        let cost = |node| paths.advert(node).etx;
        for pruning in [Pruning::NONE, Pruning::default(), Pruning::new(0.0, 3)] {
            let Ok(more) = Forwarders::more(&network, 0, 24, pruning) else {
                assert!(cost(0).is_infinite());
                continue;
            };
            // Without pruning, the table owes nothing to the list.
            let mut listed = Vec::from_iter(network.nodes());
            listed.retain(|&node| {
                pruning == Pruning::NONE
                    || node == 24
                    || more.list.iter().any(|one| one.node == node)
            });
            listed.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            let nearer = |from| {
                let useful = |&to: &u32| {
                    listed.contains(&from)
                        && cost(to) < cost(from)
                        && network.delivery(from, to) > 0.0
                };
                listed.iter().copied().filter(useful).collect::<Vec<_>>()
            };
            let table: Vec<_> = network.nodes().map(nearer).collect();
            let mean =
                Chain::from_table(&network, 24, &table).unwrap().summary(0).unwrap().mean.unwrap();
            assert!((more.transmissions() - mean).abs() < 1e-9, "{more:?} against {mean}");
        }
    }
}

#[test]
fn pruning_never_cuts_the_best_path() {
    let line = two_way(20, &Vec::from_iter((1..20).map(|node| (node - 1, node, 0.5))));
    let more = Forwarders::more(&line, 0, 19, Pruning::default()).unwrap();
    assert_eq!((more.list.len(), more.transmissions()), (19, 38.0));
}

#[test]
fn ends_that_make_no_flow_are_named() {
    let (apart, pruning) = (two_way(3, &[(0, 1, 0.5)]), Pruning::default());
    let refusals = [
        (Forwarders::more(&apart, 0, 2, pruning), "'2': cannot be reached from node '0'"),
        (Forwarders::more(&apart, 1, 1, pruning), "'1': is also the source"),
        (Forwarders::more(&apart, 7, 1, pruning), "7"),
        (Forwarders::more(&apart, 0, 1, Pruning::new(f64::NAN, 1)), "share"),
        (Forwarders::more_multicast(&apart, 0, &[], pruning), "members"),
        (Forwarders::pacifier(&apart, 0, &[1, 2]), "'2': cannot be reached"),
        (Forwarders::pacifier(&apart, 0, &[9]), "9"),
    ];
    for (result, words) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
