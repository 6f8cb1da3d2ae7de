use anypath::network::{Layout, Network, NetworkSpec};
use anypath::radio::{Shadowing, Transceiver};

use crate::build;

#[test]
fn options_reach_the_layout_and_the_radio() {
    let options = [
        ("layout", "random"),
        ("nodes", "10.0"),
        ("diagonal", "300"),
        ("seed", "7"),
        ("radio", "glomosim"),
        ("beta", "3"),
        ("sigma", "4"),
        ("min-delivery", "0.25"),
    ];
    let radio = Shadowing::new(Transceiver::GLOMOSIM, 3.0, 4.0).unwrap();
    let positions = Layout::Random.positions(10, 300.0, 7).unwrap();
    assert_eq!(build(&options), Network::from_positions(positions, &radio, 0.25));
}

#[test]
fn the_weakest_link_depends_on_where_links_come_from() {
    let mut spec = NetworkSpec::default();
    assert_eq!(spec.min_delivery(), 0.1);
    spec.set("links", "links.csv").unwrap();
    assert_eq!(spec.min_delivery(), 0.0);
    for option in NetworkSpec::OPTIONS {
        spec.set(option.name, "").unwrap();
    }
    assert_eq!(spec, NetworkSpec::default());
}

#[test]
fn senseless_options_are_named() {
    for (options, expected) in [
        (&[("layout", "line"), ("positions", "p")][..], "layout: cannot be combined with"),
        (&[("layout", "line"), ("links", "l")], "layout: cannot be combined with"),
        (&[("layout", "line"), ("nodes", "5")], "layout: needs both"),
        (&[("links", "l"), ("nodes", "5")], "nodes: needs 'layout'"),
        (&[("positions", "p"), ("channel", "11")], "channel: needs 'links'"),
        (&[("nodes", "2.5")], "nodes: '2.5' is not a whole number"),
        (&[("min-delivery", "2")], "min-delivery: 2 is not a probability"),
        (&[("links", "no/such/file")], "no/such/file: cannot be read"),
        (&[("colour", "red")], "network option: 'colour' is not one of"),
        (&[], "network: give one of"),
    ] {
        let message = build(options).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}
