use std::sync::atomic::{AtomicUsize, Ordering};

use anypath::network::{Layout, Network, Position};
use anypath::radio::Propagation;
use proptest::prelude::*;

use crate::support::*;

fn assert_links_match_every_pair(positions: &[Position], radio: &dyn Propagation, least: f64) {
    let network = Network::from_positions(positions.to_vec(), radio, least).unwrap();
    for (node, here) in (0..).zip(positions) {
        let all =
            (0..).zip(positions).map(|(to, there)| (to, radio.delivery(here.distance(*there))));
        let expected: Vec<_> = all.filter(|&(to, p)| to != node && p > 0.0 && p >= least).collect();
        let links: Vec<_> = network.outgoing(node).iter().map(|l| (l.node, l.delivery)).collect();
        assert_eq!(links, expected);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn links_from_positions_are_those_of_every_pair(
        places in prop::collection::vec((-600.0..600.0, -600.0..600.0, -300.0..300.0), 0..60),
        least in prop_oneof![Just(0.0), Just(1.0), 0.01..0.9],
    ) {
        let positions: Vec<_> = places.iter().map(|&(x, y, z)| Position::new(x, y).at_height(z)).collect();
        assert_links_match_every_pair(&positions, &ns2(2.7), least);
    }
}

#[test]
fn odd_layouts_and_radios_lose_no_link() {
    let disc = |metres: f64| f64::from(metres <= 100.0);
    let with_a_dip =
        |metres: f64| if (80.0..150.0).contains(&metres) { 0.0 } else { disc(metres / 3.0) };
    let places = [0.0, 0.0, 100.0, 200.0, -100.0, 1e15, 1e15 + 100.0, -1e300, -1e300, f64::MAX];
    let positions = places.map(|x| Position::new(x, 0.0));
    assert_links_match_every_pair(&positions, &disc, 0.5);
    assert_links_match_every_pair(&positions, &with_a_dip, 0.5);
    assert_links_match_every_pair(&positions, &|metres: f64| f64::from(metres == 0.0), 0.5);
    assert_links_match_every_pair(&positions[..2], &disc, 0.5);
}

#[test]
fn the_radio_is_asked_only_about_pairs_in_range() {
    let calls = AtomicUsize::new(0);
    let radio = |metres: f64| {
        calls.fetch_add(1, Ordering::Relaxed);
        f64::from(metres < 100.0)
    };
    let positions = Layout::Random.positions(20_000, 14_000.0, 1).unwrap();
    let network = Network::from_positions(positions, &radio, 0.1).unwrap();
    assert!(network.link_count() > 100_000);
    assert!(calls.into_inner() < network.link_count() / 2 + 200);
}

#[test]
fn a_radio_that_gives_no_probability_is_refused() {
    let build = |radio: &dyn Propagation| {
        Network::from_positions(Layout::Line.positions(4, 300.0, 0).unwrap(), radio, 0.1)
    };
    assert_eq!(
        refusal(build(&|_: f64| f64::NAN)),
        "radio: gives NaN at 300 m, not a probability between 0 and 1"
    );
    assert!(refusal(build(&|metres: f64| 1.0 - metres / 200.0)).contains("gives -0.5 at 300 m"));
    assert!(refusal(build(&|metres: f64| 150.0 / metres)).contains("gives 1.5 at 100 m"));
}

#[test]
fn wrong_links_are_refused() {
    let cause = |links: &[_]| refusal(Network::from_links(3, links.iter().copied()));
    assert_eq!(cause(&[(0, 3, 0.5)]), "there is no node '3' in the network");
    assert_eq!(cause(&[(1, 1, 0.5)]), "link 1 -> 1: joins a node to itself");
    assert_eq!(cause(&[(0, 1, 0.0), (0, 2, 0.5), (0, 1, 0.5)]), "link 0 -> 1: is given twice");
    assert_eq!(cause(&[(0, 1, f64::NAN)]), "link 0 -> 1: NaN is not a probability between 0 and 1");
    let lost = vec![Position::new(0.0, 0.0), Position::new(f64::NAN, 0.0)];
    assert_eq!(
        refusal(Network::from_positions(lost, &ns2(2.7), 0.1)),
        "positions: node 1 is not at a finite place"
    );
}

#[test]
fn nodes_are_found_by_their_exact_name() {
    let named = four_nodes();
    assert_eq!(["S", "A", "B", "D"].map(|name| named.find(name).unwrap()), [S, A, B, D]);
    assert!(named.find("0").is_err());
    let twice = ["S", "A", "S", "D"].map(String::from).into();
    assert_eq!(refusal(named.with_names(twice)), "names: two nodes are called 'S'");
    let unnamed = two_way(3, &[]);
    assert_eq!(
        ["2", "02", "+2", "3"].map(|name| unnamed.find(name).ok()),
        [Some(2), None, None, None]
    );
}
