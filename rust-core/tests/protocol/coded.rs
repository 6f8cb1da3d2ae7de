//! What ExOR and all the protocols that code must do.

use std::collections::BTreeSet;

use anypath::ideal::{Simulation, Totals};
use anypath::protocol::{BROADCAST, Class, DropReason, Event, Settings};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::bench::Bench;
use crate::support::{
    GROUP, knowing, lossless_line, named, network_f, seconds, shadowed, stream, two_way, unicast,
};

const UNICAST: [&str; 4] = ["exor", "more", "cope", "core"];
const MULTICAST: [&str; 2] = ["more-multicast", "pacifier"];

#[test]
fn packets_of_unequal_lengths_arrive_byte_for_byte_both_ways() {
    for protocol in [&UNICAST[..], &MULTICAST].concat() {
        let (network, mut random) = (network_f(), Xoshiro256PlusPlus::seed_from_u64(1));
        // The bench's MAC makes one attempt.
        let values: &[_] =
            if protocol == "cope" { &[("Retries", "40"), ("ReorderWait", "5s")] } else { &[] };
        let (mut bench, mut sent) = (Bench::new(&network, named(protocol, values), 1), Vec::new());
        let multicast = MULTICAST.contains(&protocol);
        [0, 4].into_iter().for_each(|member| bench.handle(member, Event::Join(GROUP)));
        for (from, to) in [(0, 4), (4, 0)].repeat(45) {
            let bytes: Vec<u8> =
                (0..random.random_range(1..1500)).map(|_| random.random()).collect();
            bench.send(from, if multicast { GROUP } else { to }, &bytes);
            sent.push((to, bytes));
        }
        // A member gets its own packets at once.
        bench.delivered.clear();
        let mut mixtures = 0;
        bench.run_for(seconds(40.0), |bench, on_air| {
            mixtures += u32::from(on_air.bytes.is_some() && on_air.frame.packet.is_none());
            let hearers = network
                .outgoing(on_air.from)
                .iter()
                .filter(|link| random.random_bool(link.delivery));
            let hearers: Vec<_> = hearers.map(|link| link.node).collect();
            hearers.iter().for_each(|&node| bench.hear(node, on_air));
            hearers.contains(&on_air.frame.to)
        });
        for all in [&mut sent, &mut bench.delivered] {
            // Pacifier's batches overtake each other, and CORE waits only briefly for a gap.
            if ["pacifier", "core"].contains(&protocol) {
                all.sort()
            } else {
                all.sort_by_key(|(node, _)| *node)
            }
        }
        assert!(bench.delivered == sent, "{protocol}: {} of {}", bench.delivered.len(), sent.len());
        assert!(bench.loans.is_empty() && (mixtures > 0) == (protocol != "exor"), "{protocol}");
    }
}

/// 600 packets at once, between the far corners of a random network.
fn transfer(settings: Settings, seed: u64) -> Totals {
    let settings = settings.with("QueueLength", "1024").unwrap();
    let mut simulation = Simulation::new(shadowed(30, 500.0, seed, 0.05), &settings, seed).unwrap();
    simulation.run_for(seconds(20.0)).unwrap();
    stream(&mut simulation, 0, 29, 600, 0.0);
    simulation.run_for(seconds(30.0)).unwrap();
    simulation.totals().clone()
}

#[test]
fn exor_and_more_need_fewer_data_frames_than_the_best_single_path() {
    for knowledge in ["known", "measured"] {
        let cost = |settings: Settings| {
            let runs = (11..17)
                .map(|seed| transfer(settings.clone().with("Knowledge", knowledge).unwrap(), seed));
            let (frames, arrived) = runs
                .fold((0, 0), |sum, run| (sum.0 + run.data_frames, sum.1 + run.deliveries.len()));
            assert!(arrived >= 3500, "{:?} delivers {arrived}", settings.protocol());
            frames as f64 / arrived as f64
        };
        let link = cost(unicast(&[("Coordination", "link")]));
        let [exor, more] = ["exor", "more"].map(|protocol| cost(named(protocol, &[])));
        println!("{knowledge}: link {link:.2}, exor {exor:.2}, more {more:.2}");
        assert!(exor < link && more < link);
    }
}

#[test]
fn a_short_batch_goes_after_its_wait() {
    for protocol in ["exor", "more"] {
        let mut simulation = knowing(lossless_line(3), protocol, &[]);
        stream(&mut simulation, 0, 2, 5, 0.01);
        let delays = simulation.totals().deliveries.iter().map(|one| one.delay.as_millis());
        assert!((100..125).contains(&delays.max().unwrap()), "{protocol}");
        assert_eq!(
            (simulation.totals().deliveries.len(), simulation.totals().losses.len()),
            (5, 0)
        );
    }
}

#[test]
fn a_destination_without_a_route_is_reported_and_holds_up_no_other() {
    for protocol in UNICAST {
        let mut simulation =
            Simulation::new(two_way(3, &[(0, 1, 1.0)]), &named(protocol, &[]), 1).unwrap();
        simulation.run_for(seconds(5.0)).unwrap();
        stream(&mut simulation, 0, 2, 40, 0.0);
        assert!(simulation.node(0).unwrap().has_room(Class::BestEffort));
        stream(&mut simulation, 0, 1, 10, 0.0);
        assert_eq!(
            (simulation.totals().deliveries.len(), simulation.totals().losses.len()),
            (10, 0),
            "{protocol}"
        );
        simulation.run_for(seconds(2.5)).unwrap();
        let reasons = Vec::from_iter(simulation.totals().losses.iter().map(|loss| loss.reason));
        assert_eq!(reasons, [DropReason::NoRoute; 40], "{protocol}");
    }
}

#[test]
fn broadcasts_subnets_and_gateways_are_served() {
    for (protocol, knowledge) in
        UNICAST.into_iter().flat_map(|name| [(name, "known"), (name, "measured")])
    {
        let settings = named(protocol, &[("Knowledge", knowledge)]);
        let mut simulation = Simulation::new(lossless_line(4), &settings, 1).unwrap();
        simulation.tell(2, Event::Subnets(&[(0x0A07_0000, 16)])).unwrap();
        simulation.tell(3, Event::Prefixes(&[(0x0800_0000, 8)])).unwrap();
        simulation.run_for(seconds(5.0)).unwrap();
        [BROADCAST, 0x0A07_0001, 0x0808_0808]
            .into_iter()
            .for_each(|to| stream(&mut simulation, 0, to, 1, 0.0));
        let exits = BTreeSet::from_iter(
            simulation.totals().deliveries.iter().map(|one| (one.packet, one.node)),
        );
        assert_eq!(
            exits,
            [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)].into(),
            "{protocol} {knowledge}"
        );
    }
}
