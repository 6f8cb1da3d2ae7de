//! One node, driven by hand as a MAC would drive it.

use std::collections::VecDeque;
use std::time::Duration;

use anypath::protocol::{Action, BROADCAST, BitRate, Class, Event, Frame, Node, Payload, Setup};

use crate::support::{two_way, unicast};

fn start(coordination: &str, adjust: impl FnOnce(&mut Setup)) -> anypath::Result<Node> {
    let mut setup = Setup::new(0, 1);
    setup.oracle.set_network(two_way(3, &[(0, 1, 1.0), (0, 2, 0.3)]), vec![0, 1, 2])?;
    adjust(&mut setup);
    let settings = unicast(&[("Knowledge", "known"), ("Coordination", coordination)]);
    Node::new(&settings, setup, Duration::ZERO)
}

fn frames(node: &mut Node, now: Duration, event: Event<'_>) -> Vec<Frame> {
    let frame = |action| if let Action::Transmit(frame) = action { Some(frame) } else { None };
    node.handle(now, event).unwrap().into_iter().filter_map(frame).collect()
}

fn send(node: &mut Node, handle: u64, class: Class) -> Vec<Frame> {
    let payload = Payload::new(handle, 1000).with_class(class);
    frames(node, Duration::ZERO, Event::Send { destination: 1, payload, hop_limit: 64 })
}

#[test]
fn a_scheme_is_refused_where_the_mac_lacks_what_it_needs() {
    for name in ["link", "overhear"] {
        let refusal = start(name, |_| {}).unwrap_err().to_string();
        assert!(refusal.starts_with("Coordination: this scheme needs a MAC that offers link"));
    }
    let rates = vec![BitRate::new(0.0, Duration::ZERO, 0.0)];
    let refusal = start("ack", |setup| setup.mac.rates = rates).unwrap_err().to_string();
    assert!(refusal.starts_with("mac: "), "{refusal}");
}

#[test]
fn voice_does_not_wait_behind_a_bulk_flow_to_the_same_node() {
    for name in ["ack", "link", "overhear"] {
        let mut node = start(name, |setup| setup.mac.link_unicast = true).unwrap();
        let bulk: usize = (1..=300).map(|n| send(&mut node, n, Class::BestEffort).len()).sum();
        assert_eq!((bulk, node.has_room(Class::BestEffort)), (1, false), "{name}");
        assert!(node.has_room(Class::Voice));
        let voice = send(&mut node, 999, Class::Voice);
        assert_eq!((voice[0].payload, voice[0].class), (Some(999), Class::Voice), "{name}");
    }
}

#[test]
fn a_dropped_frame_is_sent_again_within_milliseconds() {
    for name in ["ack", "link"] {
        let mut node = start(name, |setup| setup.mac.link_unicast = true).unwrap();
        let first = send(&mut node, 1, Class::BestEffort).remove(0);
        let mut again = frames(&mut node, Duration::ZERO, Event::Failed(first.id));
        while again.is_empty() {
            let now = node.deadline().unwrap();
            assert!(now < Duration::from_millis(10), "{name} stalls until {now:?}");
            again = frames(&mut node, now, Event::Deadline);
        }
        assert_eq!(again[0].payload, Some(1));
    }
}

#[test]
fn an_aggregating_mac_gets_two_aggregates_at_a_time() {
    let mut node = start("link", |setup| {
        (setup.mac.link_unicast, setup.mac.aggregate_frames) = (true, 16);
        setup.mac.rates = vec![BitRate::new(300.0, Duration::from_micros(100), 20.0)];
    })
    .unwrap();
    let queued: Vec<_> = (1..=100).flat_map(|n| send(&mut node, n, Class::BestEffort)).collect();
    assert_eq!(queued.len(), 32);
    let next = frames(&mut node, Duration::ZERO, Event::Acknowledged(queued[0].id));
    assert_eq!(next.iter().map(|frame| frame.payload).collect::<Vec<_>>(), [Some(33)]);
}

#[test]
fn aggregates_do_not_starve_a_hop_that_needs_a_broadcast() {
    let aggregating =
        |setup: &mut Setup| (setup.mac.link_unicast, setup.mac.aggregate_frames) = (true, 2);
    let mut node = start("overhear", aggregating).unwrap();
    let mut queued: VecDeque<_> =
        (1..=4).flat_map(|n| send(&mut node, n, Class::BestEffort)).collect();
    let weak = Event::Send { destination: 2, payload: Payload::new(5, 1000), hop_limit: 64 };
    queued.extend(frames(&mut node, Duration::ZERO, weak));
    queued.extend((6..=50).flat_map(|n| send(&mut node, n, Class::BestEffort)));
    while queued[0].confirmed {
        let frame = queued.pop_front().unwrap();
        assert!(frame.payload < Some(5), "a later packet went first");
        queued.extend(frames(&mut node, Duration::ZERO, Event::Acknowledged(frame.id)));
    }
    assert_eq!((queued[0].payload, queued[0].to), (Some(5), BROADCAST));
}

#[test]
fn aggregated_frames_do_not_raise_the_counter_that_links_are_measured_by() {
    let steps = [1, 16].map(|most| {
        let offer = |setup: &mut Setup| {
            (setup.mac.link_unicast, setup.mac.aggregate_frames) = (true, most);
        };
        let mut node = start("link", offer).unwrap();
        let [first, second] = [1, 2].map(|handle| {
            let frame = send(&mut node, handle, Class::BestEffort).remove(0);
            frames(&mut node, Duration::ZERO, Event::Acknowledged(frame.id));
            u16::from_be_bytes([frame.header[4], frame.header[5]])
        });
        second.wrapping_sub(first)
    });
    assert_eq!(steps, [1, 0]);
}
