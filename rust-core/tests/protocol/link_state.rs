//! The flood of link state.

use anypath::ideal::Simulation;
use anypath::network::Network;
use anypath::radio::Shadowing;
use anypath::rule_named;
use anypath::selection::{Limit, solve};

use crate::support::{lossless_line, named, seconds, shadowed, two_way};

fn next_hop(simulation: &mut Simulation, from: u32, to: u32) -> Option<u32> {
    let now = simulation.now();
    simulation.node(from).unwrap().next_hop(now, to).unwrap()
}

#[test]
fn every_node_learns_nearly_best_paths_for_a_small_share_of_the_channel() {
    let network = shadowed(40, 500.0, 3, 0.02);
    let both_ways = |from, to| network.delivery(from, to) * network.delivery(to, from);
    let links = network
        .nodes()
        .flat_map(|from| network.outgoing(from).iter().map(move |link| (from, link.node)));
    let round_trips =
        Network::from_links(40, links.map(|(from, to)| (from, to, both_ways(from, to)))).unwrap();
    let etx = rule_named("etx", &Shadowing::default(), Limit::ALL).unwrap();

    let mut simulation = Simulation::new(network.clone(), &named("cope", &[]), 1).unwrap();
    simulation.run_for(seconds(60.0)).unwrap();
    let (mut taken, mut best) = (0.0, 0.0);
    for to in network.nodes() {
        let paths = solve(&round_trips, to, &*etx, Limit::ALL).unwrap();
        for from in network.nodes() {
            let mut at = from;
            for _ in 0..40 {
                let Some(next) = next_hop(&mut simulation, at, to) else { break };
                (taken, at) = (taken + 1.0 / both_ways(at, next), next);
            }
            assert_eq!(at, to, "from {from}");
            best += paths.advert(from).etx;
        }
    }
    let before = simulation.totals().airtime;
    simulation.run_for(seconds(60.0)).unwrap();
    let share = (simulation.totals().airtime - before).as_secs_f64() / 60.0;
    println!(
        "paths cost {:.3} of the best; all nodes together are on the air {share:.3} of the time",
        taken / best
    );
    // Beacons and link state may each take 4% within earshot; this is the whole network's.
    assert!(taken / best < 1.25 && share < 0.08);
}

#[test]
fn a_restarted_node_asks_for_what_it_has_missed_and_outbids_its_old_state() {
    let settings = named("cope", &[("StateInterval", "600s")]);
    let mut simulation = Simulation::new(
        two_way(6, &[(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 4, 1.0)]),
        &settings,
        1,
    )
    .unwrap();
    for _ in 0..6 {
        simulation.run_for(seconds(1100.0)).unwrap();
        simulation.restart(0).unwrap();
        assert_eq!(next_hop(&mut simulation, 0, 4), None);
        simulation.run_for(seconds(15.0)).unwrap();
        assert_eq!(
            (next_hop(&mut simulation, 0, 4), next_hop(&mut simulation, 4, 0)),
            (Some(1), Some(3))
        );
    }
    simulation
        .set_network(two_way(6, &[(5, 0, 1.0), (0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 4, 1.0)]))
        .unwrap();
    simulation.restart(0).unwrap();
    simulation.run_for(seconds(20.0)).unwrap();
    assert_eq!(
        (next_hop(&mut simulation, 5, 4), next_hop(&mut simulation, 4, 5)),
        (Some(0), Some(3))
    );
}

#[test]
fn a_node_keeps_no_more_states_than_it_may_and_forgets_those_that_stop() {
    let reached = |simulation: &mut Simulation| {
        (1..12).filter(|&to| next_hop(simulation, 0, to).is_some()).count()
    };
    let mut bounded =
        Simulation::new(lossless_line(12), &named("more", &[("StateNodes", "5")]), 1).unwrap();
    bounded.run_for(seconds(30.0)).unwrap();
    assert!(reached(&mut bounded) <= 4);

    let mut simulation = Simulation::new(lossless_line(12), &named("more", &[]), 1).unwrap();
    simulation.run_for(seconds(30.0)).unwrap();
    assert_eq!(reached(&mut simulation), 11);
    simulation.set_network(two_way(12, &[(0, 1, 1.0)])).unwrap();
    simulation.run_for(seconds(90.0)).unwrap();
    assert_eq!(reached(&mut simulation), 1);
}

#[test]
fn a_weak_link_that_fades_unannounced_makes_no_loop() {
    // Node 0 reaches 3 through 1, or a little worse through 2.
    let network = |weak| two_way(4, &[(0, 1, 1.0), (0, 2, 1.0), (1, 3, weak), (2, 3, 0.4)]);
    let settings = named("cope", &[("StateInterval", "600s"), ("StateChange", "0.9")]);
    let mut simulation = Simulation::new(network(0.6), &settings, 1).unwrap();
    simulation.run_for(seconds(1100.0)).unwrap();
    assert_eq!(next_hop(&mut simulation, 0, 3), Some(1));
    simulation.set_network(network(0.2)).unwrap();
    for _ in 0..60 {
        simulation.run_for(seconds(5.0)).unwrap();
        let hops = (next_hop(&mut simulation, 0, 3), next_hop(&mut simulation, 1, 3));
        assert_ne!(hops, (Some(1), Some(0)));
    }
    simulation.run_for(seconds(900.0)).unwrap();
    assert_eq!(next_hop(&mut simulation, 0, 3), Some(2));
}

#[test]
fn a_link_that_fails_for_a_moment_is_not_flooded_as_broken_but_a_lasting_break_is() {
    // A ring, on which node 3 is three hops from node 0 one way and four the other.
    let ring = (0..7).map(|node| (node, (node + 1) % 7, 1.0));
    let whole = two_way(7, &Vec::from_iter(ring.clone()));
    let cut = two_way(7, &Vec::from_iter(ring.filter(|&(from, ..)| from != 2)));
    let mut simulation = Simulation::new(whole.clone(), &named("cope", &[]), 1).unwrap();
    simulation.run_for(seconds(30.0)).unwrap();
    // Says whether node 0 kept to the short way throughout.
    let mut talk = |network: &Network, hundredths| {
        simulation.set_network(network.clone()).unwrap();
        (0..hundredths).fold(true, |kept, _| {
            simulation.send(2, 3, 100).unwrap();
            simulation.send(3, 2, 100).unwrap();
            simulation.run_for(seconds(0.01)).unwrap();
            kept && next_hop(&mut simulation, 0, 3) == Some(1)
        })
    };
    for outage in 0..20 {
        assert!(talk(&cut, 30) && talk(&whole, 300), "{outage}");
    }
    assert!(!talk(&cut, 500));
}
