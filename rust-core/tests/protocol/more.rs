//! MORE, its multicast and Pacifier.

use anypath::ideal::Simulation;
use anypath::network::Network;
use anypath::protocol::kit::Basis;
use anypath::protocol::{DropReason, Event, combine};
use anypath::selection::{Forwarders, Pruning};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::bench::Bench;
use crate::support::{
    GROUP, assert_mean, knowing, lossless_line, named, network_f, seconds, slotted, stream, two_way,
};

fn sum<const N: usize>(factors: &[u8], parts: &[&[u8]]) -> [u8; N] {
    let mut sum = [0; N];
    combine(factors.iter().copied().zip(parts.iter().copied()), &mut sum);
    sum
}

#[test]
fn three_mixtures_decode_three_packets() {
    let packets: [&[u8]; 3] = [&[0x61, 0x6E], &[0x79, 0x70], &[0x61, 0x74]];
    let (x, y, v) = ([0x01, 0x02, 0x03], [0x53, 0xCA, 0x07], [0x09, 0x00, 0xFF]);
    let w: [u8; 3] = sum(&[0x02, 0x80], &[&x, &y]);
    let payloads = [x, y, w, v].map(|vector| sum::<2>(&vector, &packets));
    assert_eq!(
        (w, payloads),
        ([0xF0, 0xF9, 0xA1], [[0x30, 0x12], [0xC2, 0x7B], [0xE9, 0x6F], [0x16, 0x0E]])
    );

    let (mut short, mut full) = (Basis::new(3), Basis::new(3));
    assert_eq!([x, y, w].map(|vector| short.insert(&vector)), [true, true, false]);
    assert_eq!((short.rank(), short.recipe(0)), (2, None));
    assert!([x, w, v].iter().all(|vector| full.insert(vector)));
    let decoded = [0, 1, 2].map(|packet| {
        sum::<2>(full.recipe(packet).unwrap(), &[&payloads[0], &payloads[2], &payloads[3]])
    });
    assert_eq!(decoded, packets);
}

#[test]
fn thirty_two_uniform_vectors_are_nearly_always_independent() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let independent = |_| {
        let mut basis = Basis::new(32);
        f64::from((0..32).all(|_| basis.insert(&random.random::<[u8; 32]>())))
    };
    assert_mean((0..20_000).map(independent), 0.996078);
}

#[test]
fn a_forwarder_sends_by_its_credit_for_each_frame_from_upstream() {
    // D's credit of 0.7975 is 205 in 256ths.
    let mut bench = Bench::new(&network_f(), named("more", &[]), 1);
    (0..32).for_each(|packet| bench.send(0, 4, &[packet]));
    let from_source = bench.waiting.pop_front().unwrap();
    let mut sent = Vec::new();
    for _ in 0..100 {
        // Only the first is innovative.
        bench.hear(3, &from_source);
        while let Some(mixture) = bench.waiting.pop_front() {
            bench.land(&mixture, true);
            sent.push(mixture);
        }
    }
    assert_eq!(sent.len(), (100 * 205_usize).div_ceil(256));

    // B is pruned. C is downstream of D, and so earns from it but gives it nothing.
    bench.hear(1, &from_source);
    bench.hear(2, &sent[0]);
    let from_c = bench.waiting.pop_front().unwrap();
    (0..10).for_each(|_| bench.hear(3, &from_c));
    assert_eq!((from_c.from, bench.waiting.len()), (2, 0));
}

#[test]
fn a_run_costs_a_little_more_than_the_analysis() {
    let predicted =
        Forwarders::more(&network_f(), 0, 4, Pruning::default()).unwrap().transmissions();
    let mut simulation =
        knowing(network_f(), "more", &[("BatchSize", "128"), ("QueueLength", "2560")]);
    stream(&mut simulation, 0, 4, 2560, 0.0);
    simulation.run_for(seconds(5.0)).unwrap();
    let totals = simulation.totals();
    let ratio = totals.data_frames as f64 / 2560.0 / predicted;
    assert!(totals.deliveries.len() == 2560 && (1.0..1.2).contains(&ratio), "{ratio}");
}

#[test]
fn a_dead_route_costs_few_frames_and_its_batch_is_reported() {
    let setup = slotted();
    setup.oracle.set_network(lossless_line(3), vec![0, 1, 2]).unwrap();
    let settings = named("more", &[("Knowledge", "known")]);
    let mut simulation =
        Simulation::with_setup(two_way(3, &[(0, 1, 1.0)]), &settings, setup).unwrap();
    stream(&mut simulation, 0, 2, 32, 0.0);
    simulation.run_for(seconds(30.0)).unwrap();
    let totals = simulation.totals();
    assert_eq!(
        Vec::from_iter(totals.losses.iter().map(|loss| (loss.node, loss.reason))),
        [(0, DropReason::Expired); 32]
    );
    // Without the brake each of the two nodes would send 14,000.
    assert!(totals.data_frames < 1200 && simulation.held_payloads() == 0, "{}", totals.data_frames);
}

#[test]
fn a_lone_packet_is_tried_sixteen_times_at_one_pace_before_the_brake_grows() {
    let mut bench = Bench::new(&lossless_line(3), named("more", &[]), 1);
    bench.send(0, 2, &[7; 1000]);
    let mut times = Vec::new();
    bench.run_for(seconds(1.0), |bench, _| {
        times.push(bench.now);
        false
    });
    // The first gap has no pause, so it is the frame's own time.
    let gaps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
    let pauses = Vec::from_iter(gaps[1..].iter().map(|&gap| gap - gaps[0]));
    assert!(!pauses[0].is_zero());
    assert_eq!(pauses[..16], [pauses[0]; 16]);
    // One packet of 32 may take 1 + 3/32 frames, so the 18th is 29/32 past the patient ones.
    let growth = pauses[16].div_duration_f64(pauses[0]);
    assert!((growth - (61.0_f64 / 32.0).powi(2)).abs() < 1e-4, "{growth}");
}

/// Node 1 hears the source well, and node 2 badly.
fn time_of_the_good_member(protocol: &str) -> f64 {
    let network =
        Network::from_links(3, [(0, 1, 0.9), (1, 0, 1.0), (0, 2, 0.1), (2, 0, 1.0)]).unwrap();
    let mut simulation = knowing(network, protocol, &[]);
    [1, 2].into_iter().for_each(|member| simulation.join(member, GROUP).unwrap());
    stream(&mut simulation, 0, GROUP, 256, 0.0);
    let deliveries = &simulation.totals().deliveries;
    assert_eq!(deliveries.len(), 512, "{protocol}");
    deliveries
        .iter()
        .filter(|one| one.node == 1)
        .map(|one| one.delay.as_secs_f64())
        .fold(0.0, f64::max)
}

#[test]
fn under_pacifier_a_bad_member_does_not_hold_up_a_good_one() {
    // Seven batches at the bad member's pace and one at its own, against eight at its own: 8 to 1.
    let ratio = time_of_the_good_member("more-multicast") / time_of_the_good_member("pacifier");
    assert!((6.0..10.0).contains(&ratio), "{ratio}");
}

#[test]
fn pacifiers_source_waits_for_its_child_or_for_eight_frames_a_credit() {
    let mut bench = Bench::new(&lossless_line(3), named("pacifier", &[]), 1);
    bench.handle(2, Event::Join(GROUP));
    (0..32).for_each(|_| bench.send(0, GROUP, &[7; 1000]));
    let mut senders = Vec::new();
    bench.run_for(seconds(0.01), |bench, on_air| {
        senders.push(on_air.from);
        bench.hear(1 - on_air.from, on_air);
        true
    });
    assert_eq!(senders[..8], [0, 1, 0, 1, 0, 1, 0, 1]);
    let mut times = Vec::new();
    bench.run_for(seconds(0.05), |bench, on_air| {
        times.extend((on_air.from == 0).then_some(bench.now));
        false
    });
    // The frame's 1,076 bytes take 1,015 µs. A frame time has the gaps but not the envelope: 1,371 µs.
    assert_eq!((times[2] - times[1]).as_micros(), (1_015_252 + 8 * 1_370_890) / 1000);
}

#[test]
fn message_flows() {
    for protocol in ["more", "more-multicast", "pacifier"] {
        let mut simulation = knowing(network_f(), protocol, &[]);
        [1, 4].into_iter().for_each(|member| simulation.join(member, GROUP).unwrap());
        simulation.take_trace();
        stream(&mut simulation, 0, if protocol == "more" { 4 } else { GROUP }, 3, 0.0);
        insta::assert_snapshot!(protocol, simulation.take_trace());
    }
}
