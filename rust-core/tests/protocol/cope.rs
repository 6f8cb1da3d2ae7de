//! COPE and CORE.

use std::collections::BTreeSet;

use anypath::network::Network;
use anypath::protocol::describe_header;

use crate::bench::{Bench, OnAir};
use crate::support::{knowing, lossless_line, named, placed, seconds, two_way};

const RELAY: u32 = 4;

/// The packets of the relay's frame, once p1 from A, p2 from B and p3 from C are in its queue.
fn coded_at_the_relay(d_hears_b: f64, seed: u64) -> Vec<u8> {
    let spokes = (0..4).flat_map(|end| [(end, RELAY, 1.0), (RELAY, end, 1.0)]);
    let overheard = [(2, 0, 0.9), (2, 1, 0.85), (0, 3, 0.9), (1, 3, d_hears_b)];
    let network = Network::from_links(5, spokes.chain(overheard)).unwrap();
    let mut bench = Bench::new(&network, named("cope", &[]), seed);
    // A packet of its own keeps its radio busy.
    bench.send(RELAY, 0, &[0]);
    let own = bench.waiting.pop_front().unwrap();
    for (from, to, bit) in [(0, 1, 1), (1, 0, 2), (2, 3, 4)] {
        bench.send(from, to, &[bit; 200]);
        let frame = bench.waiting.pop_front().unwrap();
        bench.hear(RELAY, &frame);
    }
    bench.land(&own, true);
    let frame = bench.waiting.pop_front().unwrap();
    assert_eq!((frame.frame.to, frame.frame.confirmed), (1, true));
    (1..=3).filter(|packet| frame.bytes.as_ref().unwrap()[0] >> (packet - 1) & 1 == 1).collect()
}

#[test]
fn packets_share_a_frame_while_each_next_hop_can_decode() {
    let frames =
        |d_hears_b| BTreeSet::from_iter((0..20).map(|seed| coded_at_the_relay(d_hears_b, seed)));
    assert_eq!(frames(0.9), BTreeSet::from([vec![1, 2, 3]]));
    assert_eq!(frames(0.88), BTreeSet::from([vec![1, 2], vec![1, 3]]));
}

#[test]
fn a_report_makes_up_for_a_weak_link_and_a_wrong_guess_is_mended() {
    // An X, whose destinations 2 and 3 overhear the other flow's source.
    for (believed, overhears) in [(0.1, true), (0.9, false)] {
        let spokes = (0..4).flat_map(|end| [(end, RELAY, 1.0), (RELAY, end, 1.0)]);
        let network =
            Network::from_links(5, spokes.chain([(0, 3, believed), (1, 2, believed)])).unwrap();
        let mut bench = Bench::new(&network, named("cope", &[]), 1);
        // Only a node that has been a next hop reports.
        for end in [2, 3] {
            bench.send(RELAY, end, &[0]);
            let earlier = bench.waiting.pop_front().unwrap();
            bench.hear(end, &earlier);
            bench.land(&earlier, true);
        }
        bench.delivered.clear();
        bench.send(RELAY, 0, &[0]);
        let own = bench.waiting.pop_front().unwrap();
        bench.send(0, 2, b"from zero");
        bench.send(1, 3, b"from one, and longer");
        let mut kinds = Vec::new();
        let mut spread = |bench: &mut Bench, on_air: &OnAir| {
            kinds.extend((on_air.from == RELAY).then_some(on_air.frame.kind));
            let hearers = network
                .outgoing(on_air.from)
                .iter()
                .filter(|link| overhears || link.delivery == 1.0);
            hearers.for_each(|link| bench.hear(link.node, on_air));
            true
        };
        bench.run_for(seconds(0.1), &mut spread);
        bench.land(&own, true);
        bench.run_for(seconds(6.0), &mut spread);
        if overhears {
            assert_eq!(kinds, ["coded"]);
            assert_eq!(
                bench.delivered,
                [(2, b"from zero".into()), (3, b"from one, and longer".into())]
            );
        } else {
            assert_eq!(kinds, ["coded", "data", "data"]);
            assert_eq!(bench.delivered.len(), 2);
        }
        assert!(bench.loans.is_empty());
    }
}

#[test]
fn two_opposite_flows_take_three_frames_for_four() {
    for (most_coded, frames) in [("8", 120), ("1", 160)] {
        let line = lossless_line(3);
        let mut bench = Bench::new(&line, named("cope", &[("MaxCoded", most_coded)]), 1);
        for packet in 0..40 {
            bench.send(0, 2, &[packet; 500]);
            bench.send(2, 0, &[!packet; 500]);
        }
        let mut data_frames = 0_u32;
        bench.run_for(seconds(1.0), |bench, on_air| {
            data_frames += u32::from(on_air.bytes.is_some());
            line.outgoing(on_air.from).iter().for_each(|link| bench.hear(link.node, on_air));
            true
        });
        // The relay's first packet has no partner yet, and so neither has its last.
        assert!(bench.delivered.len() == 80 && data_frames.abs_diff(frames) <= 1, "{data_frames}");
    }
}

#[test]
fn under_core_the_candidate_that_can_code_forwards() {
    // Nodes 1 and 2 are the candidates of 0 towards 3, and 1 is the nearer.
    let links = [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 1.0), (1, 3, 1.0), (2, 3, 1.0)];
    let network =
        placed(two_way(4, &links), &[(0.0, 0.0), (120.0, 0.0), (80.0, 0.0), (200.0, 0.0)]);
    for (partner, forward) in [(false, (1, "in slot 6")), (true, (2, "in slot 5"))] {
        let mut bench = Bench::new(&network, named("core", &[]), 1);
        if partner {
            bench.send(3, 0, b"back");
            let opposite = bench.waiting.pop_front().unwrap();
            bench.hear(2, &opposite);
            bench.land(&opposite, true);
        }
        bench.send(0, 3, b"forth");
        let mut forwards = Vec::new();
        bench.run_for(seconds(0.03), |bench, on_air| {
            let line = describe_header(&on_air.frame.header);
            forwards.extend(
                (on_air.from != 0 && on_air.bytes.is_some()).then_some((on_air.from, line)),
            );
            network.outgoing(on_air.from).iter().for_each(|link| bench.hear(link.node, on_air));
            true
        });
        let [(from, line)] = &forwards[..] else { panic!("{forwards:?}") };
        assert!(
            *from == forward.0 && line.contains(forward.1) && line.contains("xor") == partner,
            "{line}"
        );
        assert_eq!(bench.delivered.len(), 1 + usize::from(partner));
    }
}

#[test]
fn message_flows() {
    for protocol in ["cope", "core"] {
        let mut simulation = knowing(lossless_line(3), protocol, &[]);
        simulation.take_trace();
        for (from, to, bytes) in [(0, 2, 1000), (0, 2, 400), (2, 0, 1200)] {
            simulation.send(from, to, bytes).unwrap();
        }
        simulation.run_for(seconds(6.0)).unwrap();
        insta::assert_snapshot!(protocol, simulation.take_trace());
    }
}
