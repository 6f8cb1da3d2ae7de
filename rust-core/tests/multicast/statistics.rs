use std::time::Duration;

use anypath::statistics::MulticastStatistics;

use crate::support::{GROUP, OTHER_GROUP};

/// Four packets and seven expected receptions, of which five happen.
fn record() -> MulticastStatistics {
    let at = Duration::from_millis;
    let mut record = MulticastStatistics::new();
    let packets = [(1, GROUP, 0), (1, GROUP, 1), (2, GROUP, 0), (1, OTHER_GROUP, 2)];
    for (packet, (time, members)) in
        packets.into_iter().zip([(0, &[7, 8][..]), (100, &[7, 8]), (200, &[7, 8]), (300, &[9])])
    {
        record.sent(at(time), packet, members);
    }
    let arrivals = [(10, 0, 7), (20, 0, 8), (25, 0, 8), (114, 1, 7), (128, 1, 8), (248, 2, 7)];
    for (time, packet, member) in arrivals.into_iter().chain([(250, 2, 9)]) {
        record.delivered(at(time), packets[packet], member);
    }
    record.delivered(at(400), (5, GROUP, 0), 7);
    for (kind, has_payload, count) in [("data", true, 6), ("query", true, 4), ("reply", false, 3)] {
        (0..count).for_each(|_| record.transmitted(kind, has_payload));
    }
    record.add_airtime(at(4));
    record.add_airtime(at(6));
    record
}

#[test]
fn every_figure_matches_a_hand_calculation() {
    let record = record();
    for (name, expected) in [
        ("packets", 4.0),
        ("delivery", 5.0 / 7.0),
        ("duplicates", 1.0),
        ("unexpected", 1.0),
        ("delay_ms", (10.0 + 20.0 + 14.0 + 28.0 + 48.0) / 5.0),
        // Source 2's packet has no predecessor.
        ("jitter_ms", (4.0 + 8.0) / 2.0),
        ("forwarding_cost", 10.0 / 4.0),
        ("forwarding_overhead", 10.0 / 5.0),
        ("control_overhead", 7.0 / 5.0),
        ("packet_overhead", 13.0 / 5.0),
        ("airtime_s", 0.01),
        ("airtime_ms", 2.0),
    ] {
        assert_eq!(record.figure(name), Ok(Some(expected)), "{name}");
    }
    assert_eq!(record.reachability(), [0.75, 0.5]);
    let members = [(GROUP, 7), (GROUP, 8), (OTHER_GROUP, 9), (GROUP, 9)];
    let shares = members.map(|(group, member)| record.member_delivery(group, member));
    assert_eq!(shares, [Some(1.0), Some(2.0 / 3.0), Some(0.0), None]);
}

#[test]
fn the_stored_forms() {
    insta::assert_snapshot!("json", record().json());
    insta::assert_snapshot!("csv", record().csv());
}

#[test]
fn a_mean_of_nothing_is_undefined_and_a_wrong_name_is_refused() {
    let empty = MulticastStatistics::new();
    assert_eq!((empty.figure("delivery"), empty.figure("airtime_s")), (Ok(None), Ok(None)));
    assert!(empty.json().contains("\"delivery\": null") && empty.csv().contains("1,delivery,,,\n"));
    let error = empty.figure("pdr").unwrap_err().to_string();
    assert!(error.starts_with("figure: 'pdr' is not one of airtime_ms, "), "{error}");
}
