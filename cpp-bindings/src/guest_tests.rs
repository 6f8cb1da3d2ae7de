//! A protocol or an estimator that `anypath-export` hands over acts as it does in the library itself.

use std::ffi::CStr;
use std::ptr;
use std::sync::{Arc, Once};

use anypath::Result;
use anypath::network::{Layout, NodeId};
use anypath::protocol::coordinated;
use anypath::protocol::kit::{Coordination, Definition, Estimate, Sample, Schedule, Slots};
use anypath::radio::{Shadowing, Transceiver};
use anypath::selection::{self, View};
use anypath_export::action::anypath_action_kind::ANYPATH_TRANSMIT;
use anypath_export::driven::Driven;
use anypath_export::event::*;
use anypath_export::setup::anypath_setup;

use crate::network::Network;
use crate::oracle::Oracle;
use crate::registry;
use crate::selection::{Kind, Rule};
use crate::settings::{Settings, new_settings};

struct Panicky;

impl Coordination for Panicky {
    fn schedule(&self, _: &Slots, _: u32) -> Schedule {
        panic!("no schedule")
    }
}

static GUEST: Definition = coordinated::definition("guest", |values, setup| {
    coordinated::start(values, setup, Box::new(Panicky))
});

anypath_export::export_protocol!(register_guest, GUEST);
anypath_export::export_estimator!(constant, |_: Sample| Estimate::new(0.375, 1.0));

fn settings(protocol: &str, values: &[(&str, &str)]) -> Settings {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| assert_eq!(register_guest(), 0));
    let mut settings = new_settings(protocol).unwrap();
    values.iter().for_each(|(name, value)| settings.set(name, value).unwrap());
    *settings
}

fn start(settings: &Settings, oracle: &Oracle, address: u32) -> Box<dyn Driven> {
    let setup = anypath_setup { address, ..anypath_setup::default() };
    // SAFETY: it has no rates.
    unsafe { settings.start(&setup, oracle, 0) }.unwrap()
}

/// The number and the header of each frame.
fn handle(node: &dyn Driven, now: u64, event: anypath_event) -> Result<Vec<(u64, Vec<u8>)>> {
    // SAFETY: the tests' events, and the node's actions, point to what they say.
    unsafe {
        let actions = node.handle(now, &event)?;
        let frames = actions.iter().filter(|action| matches!(action.kind, ANYPATH_TRANSMIT));
        Ok(frames
            .inspect(|frame| assert!(!CStr::from_ptr(frame.frame_kind).is_empty()))
            .map(|frame| {
                (
                    frame.frame,
                    std::slice::from_raw_parts(frame.header, frame.header_length).to_vec(),
                )
            })
            .collect())
    }
}

fn set_network(oracle: &Oracle, seed: u64) {
    let radio = Shadowing::new(Transceiver::NS2, 3.0, 8.0).unwrap();
    let positions = Layout::Random.positions(30, 300.0, seed).unwrap();
    let network = anypath::network::Network::from_positions(positions, &radio, 0.1).unwrap();
    let network = Network(network, radio.into(), Vec::new());
    oracle.set_network_and_radio(&network, &Vec::from_iter(0..30)).unwrap();
}

struct Weakest;

impl selection::Rule for Weakest {
    fn name(&self) -> &str {
        "weakest"
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let nearer = view.neighbours.iter().filter(|n| n.advert.etx < view.etx());
        Ok(nearer
            .min_by(|a, b| a.delivery.total_cmp(&b.delivery))
            .map(|n| n.id)
            .into_iter()
            .collect())
    }
}

#[test]
fn known_links_the_radio_and_the_users_rule_reach_a_guest() {
    for own_rule in [false, true] {
        let oracle = Oracle::default();
        set_network(&oracle, 1);
        let nodes = ["anypath", "guest"].map(|protocol| {
            let mut settings = settings(protocol, &[("Knowledge", "known"), ("Algorithm", "cmpd")]);
            if own_rule {
                settings.set_rule(&Rule(Kind::Own(Arc::new(Weakest)))).unwrap();
            }
            start(&settings, &oracle, 0)
        });
        for seed in [2, 3] {
            let [ours, guests] = nodes.each_ref().map(|node| node.routing_table(0).unwrap());
            assert!(ours.lines().count() > 20);
            assert_eq!(guests, ours);
            set_network(&oracle, seed);
        }
    }
}

#[test]
fn an_exported_estimator_reaches_the_library_and_a_guest() {
    for protocol in ["anypath", "guest"] {
        let (mut settings, oracle) = (settings(protocol, &[]), Oracle::default());
        // SAFETY: that is the handle.
        assert_eq!(unsafe { constant(ptr::from_mut(&mut settings).cast()) }, 0);
        let [sender, listener] = [1, 2].map(|address| start(&settings, &oracle, address));
        let (now, kind) = (sender.deadline().unwrap(), ANYPATH_EVENT_DEADLINE);
        let (_, beacon) =
            &handle(&*sender, now, anypath_event { kind, ..Default::default() }).unwrap()[0];
        assert_eq!(registry::header_length(beacon), beacon.len());
        assert_eq!(
            registry::describe_header(beacon).unwrap(),
            format!("{protocol} beacon hears 0")
        );
        let (kind, header, header_length) = (ANYPATH_EVENT_RECEIVE, beacon.as_ptr(), beacon.len());
        let heard =
            anypath_event { kind, neighbour: 1, header, header_length, ..Default::default() };
        handle(&*listener, now, heard).unwrap();
        assert_eq!(listener.link(1).unwrap().unwrap().1, 0.375);
    }
}

#[test]
fn a_guests_refusals_and_panics_are_errors() {
    let mut settings = settings("guest", &[("Knowledge", "known")]);
    let refusal = settings.set("Audible", "2").unwrap_err().to_string();
    assert_eq!(refusal, "Audible: 2.0 is not between 0.0 and 1.0");
    assert_ne!(register_guest(), 0);

    let oracle = Oracle::default();
    set_network(&oracle, 1);
    let node = start(&settings, &oracle, 0);
    let kind = ANYPATH_EVENT_SEND;
    let send =
        anypath_event { kind, destination: 29, hop_limit: 9, payload: 1, ..Default::default() };
    let (kind, frame) = (ANYPATH_EVENT_TRANSMITTED, handle(&*node, 0, send).unwrap()[0].0);
    let panic = handle(&*node, 1, anypath_event { kind, frame, ..Default::default() }).unwrap_err();
    assert_eq!(panic.to_string(), "exported Rust panicked: no schedule");
}
