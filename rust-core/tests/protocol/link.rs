//! The schemes that send by link unicast, on the ideal channel.

use std::collections::BTreeSet;
use std::sync::Arc;

use anypath::ideal::{Simulation, Totals};
use anypath::network::{Network, NodeId};
use anypath::protocol::{Settings, Setup};
use anypath::selection::{Rule, View};

use crate::support::{lossless_line, seconds, stream, two_way, unicast};

fn known(coordination: &str, more: &[(&str, &str)]) -> Settings {
    unicast(&[&[("Knowledge", "known"), ("Coordination", coordination)], more].concat())
}

/// Seven nodes, whose links weaken with distance as under Nakagami fading at 15 m.
fn fading_line() -> Network {
    let steps = [(1, 0.995), (2, 0.9), (3, 0.57), (4, 0.19)];
    let links = (0..7).flat_map(|a| steps.map(|(step, delivery)| (a, a + step, delivery)));
    two_way(7, &links.filter(|&(_, b, _)| b < 7).collect::<Vec<_>>())
}

/// Sends from the first node to the last, and expects every packet once.
fn run(network: &Network, settings: &Settings, packets: usize, gap: f64) -> Totals {
    let mut simulation = Simulation::new(network.clone(), settings, 1).unwrap();
    stream(&mut simulation, 0, network.node_count() as u32 - 1, packets, gap);
    simulation.run_for(seconds(10.0)).unwrap();
    assert_eq!((simulation.totals().deliveries.len(), simulation.held_payloads()), (packets, 0));
    simulation.totals().clone()
}

fn relays(network: &Network, settings: &Settings) -> BTreeSet<NodeId> {
    let mut simulation = Simulation::new(network.clone(), settings, 1).unwrap();
    simulation.take_trace();
    stream(&mut simulation, 0, network.node_count() as u32 - 1, 300, 0.004);
    let trace = simulation.take_trace();
    let forwards = trace.lines().filter(|line| line.contains("Forwarded"));
    forwards.map(|line| line.split_whitespace().nth(3).unwrap().parse().unwrap()).collect()
}

#[test]
fn link_takes_the_path_that_is_quickest_in_both_directions() {
    // Node 1 gets every frame, but few of its acknowledgements come back.
    let links = [(0, 1, 1.0), (1, 0, 0.3), (1, 3, 1.0), (3, 1, 1.0)];
    let by_two = [(0, 2, 0.8), (2, 0, 0.8), (2, 3, 0.9), (3, 2, 0.9)];
    let network = Network::from_links(4, links.into_iter().chain(by_two)).unwrap();
    assert_eq!(relays(&network, &known("link", &[])), [2].into());

    // Attempts are geometric, with a mean of 1 / s and a variance of (1 − s) / s².
    let frames = run(&network, &known("link", &[]), 4000, 0.1).data_frames as f64 / 4000.0;
    let error = ((0.36 / 0.64f64.powi(2) + 0.19 / 0.81f64.powi(2)) / 4000.0).sqrt();
    assert!((frames - (1.0 / 0.64 + 1.0 / 0.81)).abs() < 4.0 * error, "{frames}");
}

#[test]
fn overhear_is_link_where_overhearing_gains_nothing() {
    for gap in [0.1, 0.002] {
        let [link, overhear] =
            ["link", "overhear"].map(|name| run(&lossless_line(5), &known(name, &[]), 200, gap));
        assert_eq!((link.data_frames, link.control_frames), (800, 800));
        assert_eq!(overhear, link);
    }
}

#[test]
fn overhearing_saves_the_frames_that_the_destination_hears_itself() {
    let network = two_way(3, &[(0, 1, 1.0), (1, 2, 1.0), (0, 2, 0.4)]);
    // One frame, and a second for the 60% that the destination misses.
    let frames = run(&network, &known("overhear", &[]), 4000, 0.003).data_frames as f64 / 4000.0;
    assert!((frames - 1.6).abs() < 4.0 * (0.24f64 / 4000.0).sqrt(), "{frames}");
}

#[test]
fn message_flow_of_a_calm_and_a_busy_flow() {
    let network = two_way(4, &[(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (0, 2, 0.6), (1, 3, 0.6)]);
    let mut setup = Setup::new(0, 1);
    setup.first_sequence = Some(1);
    let mut simulation = Simulation::with_setup(network, &known("overhear", &[]), setup).unwrap();
    simulation.take_trace();
    stream(&mut simulation, 0, 3, 2, 1.0);
    let calm = simulation.take_trace();
    stream(&mut simulation, 0, 3, 8, 0.002);
    insta::assert_snapshot!(format!("# calm\n{calm}\n# busy\n{}", simulation.take_trace()));
}

#[test]
fn overhear_needs_fewer_frames_than_link_on_a_fading_line() {
    for knowledge in ["known", "measured"] {
        let frames = |name| {
            let settings = unicast(&[("Coordination", name), ("Knowledge", knowledge)]);
            let mut simulation = Simulation::new(fading_line(), &settings, 1).unwrap();
            simulation.run_for(seconds(30.0)).unwrap();
            stream(&mut simulation, 0, 6, 2000, 0.003);
            assert_eq!(simulation.totals().deliveries.len(), 2000);
            simulation.totals().data_frames as f64 / 2000.0
        };
        // The best single path costs 3 / 0.81 = 3.70 frames; three candidates about 2.8.
        let (link, overhear) = (frames("link"), frames("overhear"));
        assert!(overhear < 3.2 && link > 3.55, "{knowledge}: {overhear} against {link}");
    }
}

#[test]
fn where_no_neighbour_is_reliable_overhear_costs_no_more_than_ack() {
    let middle = (1..=4).flat_map(|relay| [(0, relay, 0.3), (relay, 5, 0.3)]);
    let among = (1..=4).flat_map(|a| (a + 1..=4).map(move |b| (a, b, 0.3)));
    let network = two_way(6, &middle.chain(among).collect::<Vec<_>>());
    let packets = 20_000;
    let airtime = |name| {
        let totals = run(&network, &known(name, &[("MaxTransmissions", "200")]), packets, 2.0);
        totals.airtime.as_secs_f64()
    };
    let [ack, overhear, link] = ["ack", "overhear", "link"].map(airtime);
    // The last hop takes a geometric number of frames, with a mean of 11 and as much spread, under
    // any scheme. So a packet's cost varies by less than its mean.
    let error = ack * (2.0 / packets as f64).sqrt();
    assert!(overhear <= ack + 3.0 * error && link > ack * 1.2, "{overhear} {ack} {link}");
}

#[test]
fn overhear_avoids_a_short_cut_that_cannot_answer_unless_it_is_the_only_way() {
    let short_cut = [(0, 1, 1.0), (1, 5, 1.0), (5, 1, 1.0)];
    let around =
        [(0, 2), (2, 3), (3, 4), (4, 5)].into_iter().flat_map(|(a, b)| [(a, b, 1.0), (b, a, 1.0)]);
    let both = Network::from_links(6, around.chain(short_cut)).unwrap();
    assert_eq!(run(&both, &known("overhear", &[]), 100, 1.0).data_frames, 400);

    run(&Network::from_links(6, short_cut).unwrap(), &known("overhear", &[]), 100, 1.0);
}

#[test]
fn packets_that_ask_for_it_arrive_in_order() {
    let in_order = |which| {
        let totals = run(&fading_line(), &known("overhear", &[("InOrder", which)]), 1000, 0.002);
        totals.deliveries.is_sorted_by_key(|delivery| delivery.packet)
    };
    assert_eq!([in_order("all"), in_order("tcp")], [true, false]);
}

#[test]
fn the_rule_and_its_limit_decide_who_may_forward() {
    /// The three best neighbours with an even address.
    struct Even;

    impl Rule for Even {
        fn name(&self) -> &str {
            "even"
        }

        fn select(&self, view: &View<'_>) -> anypath::Result<Vec<NodeId>> {
            let ahead = view.neighbours.iter().rev().filter(|n| n.id > view.node && n.id % 2 == 0);
            Ok(ahead.map(|n| n.id).take(view.limit.get()).collect())
        }
    }

    let mut own = known("overhear", &[]);
    own.set_rule(Arc::new(Even)).unwrap();
    assert_eq!(relays(&fading_line(), &own), [2, 4].into());
    assert_eq!(relays(&fading_line(), &known("overhear", &[("Candidates", "1")])), [2, 4].into());
    assert_eq!(relays(&fading_line(), &known("overhear", &[])), [1, 2, 3, 4, 5].into());
}

#[test]
fn every_built_in_rule_delivers_under_both_schemes() {
    let network = crate::support::shadowed(25, 400.0, 3, 0.1);
    for &rule in anypath::RULE_NAMES {
        for name in ["link", "overhear"] {
            let settings = known(name, &[("Algorithm", rule), ("MaxTransmissions", "200")]);
            // `hops` takes the weakest links, where a packet needs about 50 frames.
            run(&network, &settings, 50, if rule == "hops" { 0.5 } else { 0.01 });
        }
    }
}

#[test]
fn a_strong_link_to_a_dead_end_does_not_draw_packets_from_a_weak_one() {
    for delivery in [0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7] {
        let network = two_way(3, &[(0, 1, 1.0), (0, 2, delivery)]);
        for name in ["link", "overhear"] {
            let settings = known(name, &[("MaxTransmissions", "200")]);
            assert_eq!(relays(&network, &settings), [].into(), "{name} at {delivery}");
            // At 0.15 an acknowledged frame takes 44 attempts on average, with pauses between.
            run(&network, &settings, 20, 3.0);
        }
    }
}

#[test]
fn a_slow_relay_pushes_its_backlog_back_to_the_source() {
    let network = two_way(3, &[(0, 1, 1.0), (1, 2, 0.5)]);
    for name in ["link", "overhear"] {
        let mut simulation = Simulation::new(network.clone(), &known(name, &[]), 1).unwrap();
        stream(&mut simulation, 0, 2, 3000, 0.001);
        let losses = &simulation.totals().losses;
        assert!(losses.len() > 1000 && losses.iter().all(|loss| loss.node == 0), "{name}");
    }
}

#[test]
fn link_unicasts_measure_an_asymmetric_link() {
    let network = Network::from_links(2, [(0, 1, 0.9), (1, 0, 0.3)]).unwrap();
    let mut simulation =
        Simulation::new(network, &unicast(&[("Coordination", "link")]), 1).unwrap();
    stream(&mut simulation, 0, 1, 400, 0.25);
    // Four standard errors of a window of 200 frames. Repeats would make it look perfect.
    let (_, heard) = simulation.node(1).unwrap().link(0).unwrap();
    assert!((heard - 0.9).abs() < 0.085, "{heard}");
}

#[test]
fn a_broken_link_costs_no_packet() {
    let diamond = |one| two_way(4, &[(0, 1, one), (1, 3, one), (0, 2, 0.8), (2, 3, 0.8)]);
    for name in ["link", "overhear"] {
        let settings = unicast(&[("Coordination", name)]);
        let mut simulation = Simulation::new(diamond(1.0), &settings, 1).unwrap();
        simulation.run_for(seconds(20.0)).unwrap();
        stream(&mut simulation, 0, 3, 40, 0.25);
        simulation.set_network(diamond(1e-9)).unwrap();
        stream(&mut simulation, 0, 3, 40, 0.25);
        let deliveries = &simulation.totals().deliveries;
        assert_eq!(deliveries.len(), 80, "{name}");
        assert!(deliveries[40..].iter().all(|d| d.delay < seconds(0.1)), "{name}");
    }
}
