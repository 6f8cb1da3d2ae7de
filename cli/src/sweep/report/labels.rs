//! How parameters, metrics and values are named for readers.

use crate::sweep::campaign::Campaign;

const NAMES: &[(&str, &str)] = &[
    ("airtime_ms", "Airtime per delivery (ms)"),
    ("algorithm", "Algorithm"),
    ("beta", "Path-loss exponent β"),
    ("candidate_distances", "Distance from the source (m)"),
    ("candidate_set", "Candidates"),
    ("candidates", "Maximum number of candidates"),
    ("case", "Case"),
    ("control_frames", "Control frames per packet sent"),
    ("control_overhead", "Control frames per delivery"),
    ("delay_ms", "End-to-end delay (ms)"),
    ("delegation", "Data frames per packet, best delegation"),
    ("deliveries", "Delivery probability"),
    ("delivery", "Delivery ratio"),
    ("diagonal", "Diagonal (m)"),
    ("distance", "Distance (m)"),
    ("distances", "Distance to the candidate (m)"),
    ("duplicates", "Needless relays per packet"),
    ("etx", "Expected transmissions on the best single path"),
    ("exact", "Data frames per packet, exact optimum"),
    ("forwarding_cost", "Data frames per packet sent"),
    ("forwarding_overhead", "Data frames per delivery"),
    ("frequency_mhz", "Carrier (MHz)"),
    ("gain", "Gain over a single path (share saved)"),
    ("goodput", "Deliveries a second"),
    ("group_delivery", "Delivery ratio"),
    ("groups", "Number of groups"),
    ("hops", "Hops per delivered packet"),
    ("index", "Place in the list"),
    ("interval", "Time between packets (s)"),
    ("jitter_ms", "Jitter (ms)"),
    ("join-time", "Time of the late joins (s)"),
    ("join_delay_ms", "Time from a join to the first packet (ms)"),
    ("late-members", "Members that join late"),
    ("max-transmissions", "Maximum transmissions per hop"),
    ("mean", "Expected transmissions per packet"),
    ("mean_candidates", "Mean number of candidates"),
    ("members", "Number of group members"),
    ("min-delivery", "Minimum delivery probability"),
    ("mor", "Data frames per packet, MOR"),
    ("mstor", "Data frames per packet, MSTOR"),
    ("nodes", "Number of nodes"),
    ("over_exact", "Data frames, as a multiple of the exact optimum"),
    ("packet_overhead", "Data and control frames per delivery"),
    ("pair_means", "Expected transmissions of a pair"),
    ("pair_optima", "Expected transmissions of a pair, with no limit"),
    ("pmf", "Probability"),
    ("power_dbm", "Transmit power (dBm)"),
    ("predicted", "Predicted transmissions per packet"),
    ("progress", "Progress per transmission (m)"),
    ("protocol", "Protocol"),
    ("rank_shares", "Share of the packets forwarded"),
    ("reachability", "Share of packets"),
    ("retransmissions", "Retransmissions (share of data frames)"),
    ("sigma", "Shadowing deviation σ (dB)"),
    ("size", "Payload (bytes)"),
    ("size_shares", "Share of pairs"),
    ("solve_ms", "Selection time (ms)"),
    ("sources", "Number of sources"),
    ("threshold_dbm", "Reception threshold (dBm)"),
    ("transmissions", "Data frames per packet sent"),
    ("transmissions_if_delivered", "Expected transmissions per delivered packet"),
    ("unicasts", "Data frames per packet, separate unicasts"),
    ("unserved_joins", "Late members that got no packet"),
    ("variance", "Variance of the number of transmissions"),
];

const VALUES: &[(&str, &str)] = &[
    ("admr", "ADMR"),
    ("all", "∞"),
    ("aodv", "AODV"),
    ("cmpd", "CMPD"),
    ("cope", "COPE"),
    ("core", "CORE"),
    ("dpor", "DPOR"),
    ("etx", "ETX"),
    ("exor", "ExOR"),
    ("geraf", "GeRaF"),
    ("gor", "GOR"),
    ("lcor", "LCOR"),
    ("more", "MORE"),
    ("more-multicast", "MORE multicast"),
    ("morp", "MORP"),
    ("mstor", "MSTOR"),
    ("mts", "MTS"),
    ("oapf", "OAPF"),
    ("odmrp", "ODMRP"),
    ("olsr", "OLSR"),
    ("optimal", "Optimal"),
    ("pacifier", "Pacifier"),
    ("por", "POR"),
    ("soar", "SOAR"),
];

fn look_up<'a>(campaign: &'a Campaign, built_in: &[(&str, &'a str)], word: &'a str) -> &'a str {
    let built_in = || built_in.iter().find(|entry| entry.0 == word).map_or(word, |entry| entry.1);
    campaign.labels.get(word).map_or_else(built_in, String::as_str)
}

/// A parameter or a metric.
pub fn name<'a>(campaign: &'a Campaign, word: &'a str) -> &'a str {
    look_up(campaign, NAMES, word)
}

pub fn value<'a>(campaign: &'a Campaign, word: &'a str) -> &'a str {
    look_up(campaign, VALUES, word)
}

/// A field with its value, or the value alone where that says enough.
pub fn condition(field: &str, value: &str) -> String {
    let speaks_for_itself = ["case", "metric", "algorithm", "protocol"].contains(&field);
    if speaks_for_itself || value.is_empty() {
        value.to_owned()
    } else {
        format!("{field} = {value}")
    }
}
