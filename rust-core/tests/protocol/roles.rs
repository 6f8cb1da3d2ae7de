//! Nodes that are more or less than plain relays: hosts, black holes and gateways.

use anypath::ideal::Simulation;
use anypath::network::Network;
use anypath::protocol::{BROADCAST, DropReason, Event, Protocol, Settings};

use crate::support::{lossless_line, placed, seconds, stream, two_way, unicast};

const GROUP: u32 = 0xE100_0001;

/// From 0 to 4 in two hops through 1, or in three through 2 and 3.
fn detour() -> Network {
    let links = two_way(5, &[(0, 1, 1.0), (1, 4, 1.0), (0, 2, 1.0), (2, 3, 1.0), (3, 4, 1.0)]);
    placed(links, &[(0.0, 0.0), (120.0, 0.0), (60.0, 90.0), (180.0, 90.0), (240.0, 0.0)])
}

/// Every built-in protocol, and unicast with each coordination, on both kinds of knowledge.
fn everything() -> Vec<Settings> {
    let schemes = ["ideal", "timer", "link", "overhear", "sdf", "rts-cts", "mac"]
        .map(|s| unicast(&[("Coordination", s)]));
    let all = Protocol::ALL.iter().map(|&protocol| Settings::new(protocol)).chain(schemes);
    all.flat_map(|measured| [measured.clone().with("Knowledge", "known"), Ok(measured)])
        .flatten()
        .collect()
}

fn start(network: Network, settings: &Settings, far: u32) -> (Simulation, u32) {
    let mut simulation = Simulation::new(network, settings, 1).unwrap();
    let multicast = settings.protocol().is_multicast();
    if multicast {
        simulation.join(far, GROUP).unwrap();
    }
    simulation.run_for(seconds(10.0)).unwrap();
    (simulation, if multicast { GROUP } else { far })
}

/// The hops of the last 20 packets of 100, of those that arrive.
fn settled_hops(simulation: &mut Simulation, to: u32) -> Vec<u8> {
    let first = simulation.totals().packets + 80;
    stream(simulation, 0, to, 100, 0.25);
    simulation.totals().deliveries.iter().filter(|d| d.packet >= first).map(|d| d.hops).collect()
}

fn name(settings: &Settings) -> String {
    format!(
        "{:?} {:?}",
        settings.protocol(),
        ["Coordination", "Knowledge"].map(|n| settings.get(n).ok())
    )
}

#[test]
fn a_node_that_stops_forwarding_is_avoided_but_still_sends_and_receives() {
    for settings in everything() {
        let (mut simulation, to) = start(detour(), &settings, 4);
        for end in [0, 4] {
            simulation.tell(end, Event::Forwarding(false)).unwrap();
        }
        assert_eq!(settled_hops(&mut simulation, to).len(), 20, "{}", name(&settings));
        simulation.tell(1, Event::Forwarding(false)).unwrap();
        assert_eq!(settled_hops(&mut simulation, to), [3; 20], "{}", name(&settings));
        simulation.tell(1, Event::Forwarding(true)).unwrap();
        simulation.tell(3, Event::Forwarding(false)).unwrap();
        assert_eq!(settled_hops(&mut simulation, to), [2; 20], "{}", name(&settings));
    }
}

#[test]
fn a_node_that_does_not_forward_ends_a_flood() {
    let (mut simulation, _) = start(lossless_line(4), &unicast(&[]), 3);
    simulation.tell(2, Event::Forwarding(false)).unwrap();
    stream(&mut simulation, 0, BROADCAST, 1, 0.0);
    assert_eq!(Vec::from_iter(simulation.totals().deliveries.iter().map(|d| d.node)), [1, 2]);
}

#[test]
fn a_misbehaving_relay_drops_its_share() {
    for coordination in ["ack", "ideal", "link", "overhear", "sdf", "rts-cts", "mac"] {
        let (mut simulation, to) =
            start(lossless_line(3), &unicast(&[("Coordination", coordination)]), 2);
        for node in 0..3 {
            simulation.tell(node, Event::DropShare(0.3)).unwrap();
        }
        stream(&mut simulation, 0, to, 2000, 0.05);
        let totals = simulation.totals();
        assert!(totals.losses.iter().all(|l| (l.node, l.reason) == (1, DropReason::Misbehaving)));
        assert_eq!(totals.deliveries.len() + totals.losses.len(), 2000, "{coordination}");
        // The standard deviation is 20.
        assert!(totals.losses.len().abs_diff(600) < 65, "{coordination}: {}", totals.losses.len());
    }
}

#[test]
fn nothing_passes_a_black_hole() {
    for settings in everything() {
        let line = placed(lossless_line(3), &[(0.0, 0.0), (100.0, 0.0), (200.0, 0.0)]);
        let (mut simulation, to) = start(line, &settings, 2);
        simulation.tell(1, Event::DropShare(1.0)).unwrap();
        assert_eq!(settled_hops(&mut simulation, to), [0; 0], "{}", name(&settings));
        // A mixture is no packet to report, so there the source gives its batch up.
        let mixes = settings.protocol().parameters().any(|parameter| parameter.name == "Overrun");
        let reason = if mixes { DropReason::Expired } else { DropReason::Misbehaving };
        let losses = &simulation.totals().losses;
        assert!(losses.iter().any(|loss| loss.reason == reason), "{}", name(&settings));
        assert!(simulation.tell(1, Event::DropShare(1.5)).is_err());
    }
}

#[test]
fn a_packet_leaves_by_the_longest_prefix_and_then_the_nearest_gateway() {
    let address = |a, b, c, d| u32::from_be_bytes([a, b, c, d]);
    for knowledge in ["measured", "known"] {
        let (mut simulation, _) = start(lossless_line(7), &unicast(&[("Knowledge", knowledge)]), 6);
        let default = [(0, 0)];
        simulation.tell(0, Event::Prefixes(&default)).unwrap();
        simulation.tell(6, Event::Prefixes(&default)).unwrap();
        simulation.tell(4, Event::Prefixes(&[(address(10, 0, 0, 0), 8)])).unwrap();
        simulation.tell(5, Event::Subnets(&[(address(10, 7, 0, 0), 16)])).unwrap();
        simulation.run_for(seconds(3.0)).unwrap();
        let exit = |simulation: &mut Simulation, from, to| {
            let packet = simulation.totals().packets;
            stream(simulation, from, to, 1, 0.0);
            simulation.totals().deliveries.iter().find(|d| d.packet == packet).map(|d| d.node)
        };
        let far = address(8, 8, 8, 8);
        let ways =
            [(1, far), (5, far), (1, address(10, 1, 0, 1)), (1, address(10, 7, 0, 1)), (1, 3)];
        assert_eq!(
            ways.map(|(from, to)| exit(&mut simulation, from, to)),
            [0, 6, 4, 5, 3].map(Some),
            "{knowledge}"
        );
        simulation.tell(0, Event::Prefixes(&[])).unwrap();
        simulation.run_for(seconds(3.0)).unwrap();
        assert_eq!(exit(&mut simulation, 1, far), Some(6), "{knowledge}");
    }
}

#[test]
fn a_gateway_serves_any_number_of_hosts() {
    let (mut simulation, _) = start(lossless_line(4), &unicast(&[]), 3);
    simulation.tell(3, Event::Subnets(&[(0x0A07_0000, 16)])).unwrap();
    for _ in 0..3 {
        for host in 0..200 {
            simulation.send(0, 0x0A07_0000 + host, 100).unwrap();
            simulation.run_for(seconds(0.05)).unwrap();
        }
    }
    simulation.run_for(seconds(1.0)).unwrap();
    assert_eq!(simulation.totals().deliveries.iter().filter(|d| d.packet >= 200).count(), 400);
}

#[test]
fn packets_stop_waiting_for_a_route_that_does_not_come() {
    let apart = two_way(3, &[(0, 1, 1.0)]);
    let (mut simulation, _) = start(apart, &unicast(&[("RouteWait", "8s")]), 2);
    stream(&mut simulation, 0, 2, 49, 0.1);
    assert_eq!(simulation.totals().losses.len(), 0);
    for _ in 0..50 {
        simulation.send(0, 2, 100).unwrap();
        simulation.run_for(seconds(0.1)).unwrap();
    }
    // Only those of the last half second remain.
    assert!((94..99).contains(&simulation.totals().losses.len()));
    simulation.set_network(lossless_line(3)).unwrap();
    assert_eq!(settled_hops(&mut simulation, 2), [2; 20]);
}

#[test]
fn the_next_hop_is_the_likeliest_forwarder() {
    // Node 2 ranks first and takes 20% of the frames, which leaves node 1 with 72%.
    let network = two_way(3, &[(0, 1, 0.9), (1, 2, 0.9), (0, 2, 0.2)]);
    let (mut simulation, _) = start(network, &unicast(&[("Knowledge", "known")]), 2);
    let (now, node) = (simulation.now(), simulation.node(0).unwrap());
    assert_eq!(
        (node.candidates(now, 2).unwrap(), node.next_hop(now, 2).unwrap()),
        (vec![2, 1], Some(1))
    );
    assert_eq!(node.next_hop(now, 9).unwrap(), None);
}
