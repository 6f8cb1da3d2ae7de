//! ExOR with batches.

use std::collections::BTreeMap;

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
fn message_flow() {
    let mut simulation = knowing(network_f(), "exor", &[("MapCopies", "2"), ("Cutoff", "0.75")]);
    simulation.take_trace();
    stream(&mut simulation, 0, 4, 4, 0.0);
    insta::assert_snapshot!(simulation.take_trace());
}
