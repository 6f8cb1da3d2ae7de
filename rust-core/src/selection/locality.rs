//! Tests that every rule, fed only its neighbours' adverts, ends where the solver does.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::choice::Choice;
use super::{Advert, Limit, Neighbour, Rule, View, apply_naming, solve};
use crate::network::{Layout, Network, NodeId};
use crate::radio::Shadowing;
use crate::{RULE_NAMES, random, rule_named};

const FIRST_ADDRESS: NodeId = 0x0a01_0001;

/// Nodes choose in random order, knowing nothing at first, until no choice changes.
fn gossip(network: &Network, destination: NodeId, rule: &dyn Rule, limit: Limit) -> Vec<Choice> {
    let position = |node: NodeId| network.positions().map(|all| all[node as usize]);
    let lost = Choice { candidates: Vec::new(), advert: Advert::UNREACHABLE };
    let mut choices = vec![lost; network.node_count()];
    choices[destination as usize].advert = Advert::DESTINATION;
    let mut nodes: Vec<_> = network.nodes().filter(|&node| node != destination).collect();
    let mut random = random::seeded(1);
    for _ in 0..200 {
        let before = choices.clone();
        nodes.shuffle(&mut random);
        for &node in &nodes {
            let neighbours: Vec<_> = (network.outgoing(node).iter())
                .map(|link| Neighbour {
                    id: FIRST_ADDRESS + link.node,
                    delivery: link.delivery,
                    advert: choices[link.node as usize].advert,
                    position: position(link.node),
                })
                .collect();
            let view = View {
                node: FIRST_ADDRESS + node,
                neighbours: &neighbours,
                limit,
                position: position(node),
                destination_position: position(destination),
            };
            choices[node as usize] = apply_naming(rule, &view, &|id| id.to_string()).unwrap();
        }
        if choices == before {
            return choices;
        }
    }
    panic!("{} did not settle", rule.name());
}

fn assert_local(network: &Network, destination: NodeId, limits: &[usize]) {
    for (name, limit) in RULE_NAMES.iter().flat_map(|name| limits.iter().map(move |k| (name, *k))) {
        let limit = Limit::new(limit).unwrap();
        let rule = rule_named(name, &Shadowing::default(), limit).unwrap();
        let solution = solve(network, destination, &*rule, limit).unwrap();
        for (node, choice) in (0..).zip(gossip(network, destination, &*rule, limit)) {
            let ids: Vec<_> = choice.candidates.iter().map(|c| c.id - FIRST_ADDRESS).collect();
            assert_eq!(ids, solution.candidates(node), "{name}, {limit} candidates, node {node}");
            let [ours, solved] =
                [choice.advert, solution.advert(node)].map(|a| [a.etx, a.cost, a.metric]);
            let same = ours.iter().zip(solved).all(|(a, b)| *a == b || (a - b).abs() < 1e-12);
            assert!(same, "{name}, {limit} candidates, node {node}: {ours:?} {solved:?}");
        }
    }
}

#[test]
fn on_layouts_full_of_ties_and_voids() {
    for (layout, nodes, diagonal, destination) in [
        (Layout::Line, 25, 700.0, 24),
        (Layout::Grid, 49, 800.0, 48),
        (Layout::Grid, 49, 1000.0, 24),
        (Layout::Random, 60, 1500.0, 7),
    ] {
        let positions = layout.positions(nodes, diagonal, 1).unwrap();
        let network = Network::from_positions(positions, &Shadowing::default(), 0.1).unwrap();
        assert_local(&network, destination, &[1, 2, 3, 4]);
    }
}

#[test]
fn on_directed_graphs_with_perfect_and_equal_links() {
    let mut random = random::seeded(1);
    for seed in 0..60 {
        let pairs = (0..10).flat_map(|a| (0..10).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let choices = [0.0, 0.0, 0.0, 0.0, 0.1, 0.25, 0.5, 0.7, 1.0];
        let links = pairs.map(|(a, b)| (a, b, choices[random.random_range(0..choices.len())]));
        let positions = Layout::Random.positions(10, 400.0, seed).unwrap();
        let network = Network::from_links(10, links).unwrap().with_positions(positions).unwrap();
        assert_local(&network, 3, &[1, 2, 3, usize::MAX]);
    }
}
