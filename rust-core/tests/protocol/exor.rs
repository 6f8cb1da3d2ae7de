//! ExOR with batches.

use std::collections::BTreeMap;

use anypath::network::Network;
use anypath::protocol::describe_header;

use crate::bench::{Bench, OnAir};
use crate::support::{knowing, named, network_f, seconds, stream};

const LETTERS: [char; 5] = ['A', 'B', 'C', 'D', 'E'];

/// A data frame as it would be with its map alone.
fn bare(OnAir { from, frame, .. }: &OnAir) -> OnAir {
    let mut frame = frame.clone();
    frame.header.truncate(frame.header.len() - 17);
    frame.header[3] -= 17;
    OnAir { from: *from, frame, bytes: None }
}

#[test]
fn ten_scripted_packets_cross_network_f() {
    let mut bench = Bench::new(&network_f(), named("exor", &[("BatchSize", "10")]), 1);
    (0..10).for_each(|packet| bench.send(0, 4, &[packet]));
    // By sender and its turn, who gets which packets.
    let script = BTreeMap::from([
        (('A', 1), vec![('E', vec![0]), ('C', vec![0, 1, 2]), ('D', vec![1, 3, 4, 5, 6, 7])]),
        (('C', 1), vec![('E', vec![1])]),
        (('D', 1), vec![('E', vec![3, 4, 5]), ('C', vec![6])]),
        (('A', 2), vec![('D', vec![8, 9])]),
        (('C', 2), vec![('E', vec![2, 6])]),
        (('D', 2), vec![('E', vec![7, 8])]),
    ]);
    let (mut turns, mut rest) = (Vec::<(char, String, Vec<u8>)>::new(), Vec::new());
    bench.run_for(seconds(20.0), |bench, on_air| {
        let (sender, line) = (LETTERS[on_air.from as usize], describe_header(&on_air.frame.header));
        if on_air.frame.confirmed {
            rest.extend(on_air.bytes.iter().map(|bytes| (sender, bytes[0])));
            bench.hear(on_air.frame.to, on_air);
            return true;
        }
        assert!(line.contains("via [4, 2, 3, 0]"), "{line}");
        if line.contains(", 1 of ") {
            let holder = |place: char| ['E', 'C', 'D', 'A'][place.to_digit(4).unwrap() as usize];
            turns.push((sender, line[line.len() - 10..].chars().map(holder).collect(), Vec::new()));
        }
        let turn = turns.iter().filter(|(of, ..)| *of == sender).count();
        let packet = on_air.bytes.as_ref().map(|bytes| bytes[0]);
        turns.last_mut().unwrap().2.extend(packet);
        for node in (0..5).filter(|&node| node != on_air.from) {
            let gets = |packet| {
                script[&(sender, turn)]
                    .iter()
                    .any(|(to, all)| *to == LETTERS[node as usize] && all.contains(&packet))
            };
            if packet.is_none_or(gets) {
                bench.hear(node, on_air)
            } else {
                bench.hear(node, &bare(on_air))
            }
        }
        true
    });
    let expected = [
        ('A', "AAAAAAAAAA", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9][..]),
        ('E', "EAAAAAAAAA", &[]),
        ('C', "ECCAAAAAAA", &[1, 2]),
        ('D', "ECCDDDDDAA", &[3, 4, 5, 6, 7]),
        ('A', "ECCDDDDDAA", &[8, 9]),
        ('E', "EECEEEDDAA", &[]),
        ('C', "EECEEECDAA", &[2, 6]),
        ('D', "EECEEECDDD", &[7, 8, 9]),
        ('E', "EEEEEEEEED", &[]),
    ];
    assert_eq!(
        Vec::from_iter(turns.iter().map(|(sender, map, sent)| (*sender, &**map, &**sent))),
        expected
    );
    // With acknowledgements this path takes 3.85 frames, and that through D 4.08.
    assert_eq!(rest, [('A', 9), ('B', 9), ('C', 9)]);
    assert_eq!(bench.delivered, Vec::from_iter((0..10).map(|packet| (4, vec![packet]))));
    assert!(bench.loans.is_empty());
}

#[test]
fn a_forwarder_that_hears_no_map_leaves_a_batch_for_the_next() {
    // Node 1 reaches the destination 2 and cannot hear it. Receipts go round by node 3.
    let forth = [(0, 1, 1.0), (1, 0, 1.0), (1, 2, 1.0)];
    let back = [(2, 3, 1.0), (3, 2, 0.2), (3, 0, 1.0), (0, 3, 0.2)];
    let network = Network::from_links(4, forth.into_iter().chain(back)).unwrap();
    let mut bench = Bench::new(&network, named("exor", &[("BatchSize", "10")]), 1);
    (0..20).for_each(|packet| bench.send(0, 2, &[packet]));
    let mut forwards = [0; 20];
    bench.run_for(seconds(20.0), |bench, on_air| {
        if let (1, Some(bytes)) = (on_air.from, &on_air.bytes) {
            forwards[usize::from(bytes[0])] += 1;
        }
        let hearers = network.outgoing(on_air.from).iter().filter(|link| link.delivery == 1.0);
        hearers.for_each(|link| bench.hear(link.node, on_air));
        true
    });
    assert_eq!(bench.delivered.len(), 20);
    // Nothing follows the last batch, so that takes all its turns.
    assert_eq!((&forwards[..10], &forwards[10..]), (&[1; 10][..], &[20; 10][..]));
}

#[test]
fn message_flow() {
    let mut simulation = knowing(network_f(), "exor", &[("MapCopies", "2"), ("Cutoff", "0.75")]);
    simulation.take_trace();
    stream(&mut simulation, 0, 4, 4, 0.0);
    insta::assert_snapshot!(simulation.take_trace());
}
