//! Every protocol through loss, duplication, reordering, delay, partitions, restarts, changes of
//! membership and the wrap of sequence numbers.

use std::collections::BTreeSet;

use anypath::ideal::{Channel, Simulation};
use anypath::network::Network;
use anypath::protocol::{BROADCAST, Mac, Protocol, Settings, Setup};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::{seconds, two_way, unicast};

const NODES: u32 = 8;
const GROUPS: [u32; 2] = [0xE100_0001, 0xE100_0002];

#[derive(Debug, Clone)]
enum Step {
    Send {
        from: u32,
        to: u32,
        burst: usize,
    },
    Wait(f64),
    /// New links: a ring with chords, each at this quality, cut between the nodes in the mask.
    Rewire {
        quality: f64,
        side: u8,
    },
    Restart(u32),
    Join(u32, usize),
    Leave(u32, usize),
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        6 => (0..NODES, 0..=NODES, 1..12usize).prop_map(|(from, to, burst)| Step::Send { from, to, burst }),
        3 => (0.0..0.05).prop_map(Step::Wait),
        3 => (0.0..6.0).prop_map(Step::Wait),
        2 => (0.2..1.0, prop_oneof![Just(0), any::<u8>()])
            .prop_map(|(quality, side)| Step::Rewire { quality, side }),
        1 => (0..NODES).prop_map(Step::Restart),
        3 => (0..NODES, 0..2usize).prop_map(|(node, group)| Step::Join(node, group)),
        1 => (0..NODES, 0..2usize).prop_map(|(node, group)| Step::Leave(node, group)),
    ]
}

fn ring(quality: f64, side: u8) -> Network {
    let links = (0..NODES)
        .flat_map(|a| [(a, (a + 1) % NODES, quality), (a, (a + 2) % NODES, quality * quality)]);
    let uncut: Vec<_> = links.filter(|&(a, b, _)| side >> a & 1 == side >> b & 1).collect();
    two_way(NODES as usize, &uncut)
}

/// The storm, and what the checks need to know of it.
#[derive(Default)]
struct History {
    /// Each packet's destination.
    sent: Vec<u32>,
    /// Each restart's node, with the number of deliveries made before it.
    restarts: Vec<(u32, usize)>,
}

fn storm(simulation: &mut Simulation, multicast: bool, steps: &[Step]) -> History {
    let mut history = History::default();
    for step in steps {
        match *step {
            Step::Send { from, to, burst } => {
                let unicast = if to == NODES { BROADCAST } else { to };
                let to = if multicast { GROUPS[to as usize % 2] } else { unicast };
                for _ in 0..burst {
                    simulation.send(from, to, 200).unwrap();
                    history.sent.push(to);
                }
            }
            Step::Wait(time) => simulation.run_for(seconds(time)).unwrap(),
            Step::Rewire { quality, side } => simulation.set_network(ring(quality, side)).unwrap(),
            Step::Restart(node) => {
                history.restarts.push((node, simulation.totals().deliveries.len()));
                simulation.restart(node).unwrap();
            }
            Step::Join(node, group) if multicast => simulation.join(node, GROUPS[group]).unwrap(),
            Step::Leave(node, group) if multicast => simulation.leave(node, GROUPS[group]).unwrap(),
            Step::Join(..) | Step::Leave(..) => {}
        }
    }
    history
}

fn check_deliveries(simulation: &Simulation, history: &History) {
    let mut seen = BTreeSet::new();
    for (index, delivery) in simulation.totals().deliveries.iter().enumerate() {
        // A node that restarts has a new application, and no memory of the old one's packets.
        let restarts = history.restarts.iter();
        let life = restarts.filter(|&&(node, made)| node == delivery.node && made <= index).count();
        assert!(seen.insert((delivery.packet, delivery.node, life)), "twice: {delivery:?}");
        let to = history.sent[delivery.packet as usize];
        assert!(to == delivery.node || to >= GROUPS[0], "misdelivered: {delivery:?}");
    }
}

/// Multicast and broadcast frames go unacknowledged, so only unicast can know of every loss.
fn check_accounts(simulation: &Simulation, history: &History) {
    let totals = simulation.totals();
    let delivered = totals.deliveries.iter().map(|delivery| delivery.packet);
    let known: BTreeSet<_> =
        delivered.chain(totals.losses.iter().map(|loss| loss.packet)).collect();
    for (packet, _) in (0..).zip(&history.sent).filter(|&(_, &to)| to < NODES) {
        assert!(known.contains(&packet), "packet {packet} vanished");
    }
}

fn check_recovery(simulation: &mut Simulation, multicast: bool) {
    let to = if multicast { GROUPS[0] } else { 4 };
    if multicast {
        simulation.join(4, to).unwrap();
    }
    simulation.run_for(seconds(5.0)).unwrap();
    let mut last = 0;
    for _ in 0..60 {
        last = simulation.send(0, to, 200).unwrap();
        simulation.run_for(seconds(0.25)).unwrap();
    }
    simulation.run_for(seconds(2.0)).unwrap();
    let deliveries = simulation.totals().deliveries.iter();
    let arrived = deliveries.filter(|d| d.node == 4 && d.packet + 20 > last).count();
    assert_eq!(arrived, 20, "of the last 20 packets on a healed network");
}

fn survive(settings: &Settings) {
    survive_on(&Mac::default(), settings);
}

fn survive_on(mac: &Mac, settings: &Settings) {
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |text| text.parse().unwrap());
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let jitter = prop_oneof![Just(0.0), 0.0..0.005, 0.0..0.5];
    let inputs = (prop::collection::vec(step(), 1..60), 0.0..0.3, jitter, any::<u64>());
    let outcome = runner.run(&inputs, |(steps, duplication, jitter, seed)| {
        let multicast = settings.protocol().is_multicast();
        let mut setup = Setup::new(0, seed);
        setup.mac = mac.clone();
        // A restarted node relies on starting elsewhere, so the wrap is forced only without restarts.
        let restarts = steps.iter().any(|step| matches!(step, Step::Restart(_)));
        setup.first_sequence = (!restarts).then_some(u32::MAX - (seed % 5) as u32);
        let mut simulation = Simulation::with_setup(ring(0.8, 0), settings, setup).unwrap();
        let mut channel = Channel::default();
        (channel.duplication, channel.jitter) = (duplication, seconds(jitter));
        simulation.set_channel(channel);

        let history = storm(&mut simulation, multicast, &steps);
        simulation.run_for(seconds(70.0)).unwrap();
        assert_eq!(simulation.held_payloads(), 0, "payloads were never released");
        let frames = simulation.totals().data_frames;
        simulation.set_channel(Channel::default());
        simulation.set_network(ring(1.0, 0)).unwrap();
        simulation.run_for(seconds(10.0)).unwrap();
        assert_eq!(simulation.totals().data_frames, frames, "a packet is still circulating");
        check_deliveries(&simulation, &history);
        check_accounts(&simulation, &history);
        check_recovery(&mut simulation, multicast);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

#[test]
fn unicast_survives_with_each_coordination_and_knowledge() {
    for coordination in ["ack", "timer", "ideal"] {
        for knowledge in ["measured", "known"] {
            survive(&unicast(&[("Coordination", coordination), ("Knowledge", knowledge)]));
        }
    }
}

#[test]
fn link_unicast_survives_with_each_knowledge() {
    for coordination in ["link", "overhear"] {
        for knowledge in ["measured", "known"] {
            survive(&unicast(&[("Coordination", coordination), ("Knowledge", knowledge)]));
        }
    }
}

#[test]
fn overhear_survives_in_order_on_a_mac_that_cancels_and_aggregates() {
    for (aggregate_frames, queue_length) in [(1, "256"), (4, "12")] {
        let mut mac = Mac::default();
        (mac.cancelling, mac.aggregate_frames) = (true, aggregate_frames);
        let values =
            [("Coordination", "overhear"), ("InOrder", "all"), ("QueueLength", queue_length)];
        survive_on(&mac, &unicast(&values));
    }
}

#[test]
fn morp_survives_with_each_knowledge() {
    for knowledge in ["measured", "known"] {
        survive(&Settings::new(Protocol::Morp).with("Knowledge", knowledge).unwrap());
    }
}

#[test]
fn odmrp_survives() {
    survive(&Settings::new(Protocol::Odmrp));
}

#[test]
fn admr_survives() {
    survive(&Settings::new(Protocol::Admr));
}

#[test]
fn tables_stop_growing_under_steady_traffic() {
    let overhear = unicast(&[("Coordination", "overhear"), ("InOrder", "all")]);
    for settings in Protocol::ALL.iter().map(|&protocol| Settings::new(protocol)).chain([overhear])
    {
        let protocol = settings.protocol();
        let mut simulation = Simulation::new(ring(0.8, 0), &settings, 1).unwrap();
        let to = if protocol.is_multicast() { GROUPS[0] } else { 4 };
        if protocol.is_multicast() {
            simulation.join(4, to).unwrap();
        }
        let mut mean_over = |packets: usize| {
            let sizes = (0..packets).map(|_| {
                simulation.send(0, to, 200).unwrap();
                simulation.run_for(seconds(0.1)).unwrap();
                (0..NODES).map(|node| simulation.node(node).unwrap().entries()).sum::<usize>()
            });
            sizes.sum::<usize>() / packets
        };
        // The first stretch fills the caches.
        let [_, early, _, late] = [8000, 3000, 8000, 3000].map(&mut mean_over);
        assert!(late <= early + early / 10, "{protocol:?} grew from {early} to {late}");
    }
}
