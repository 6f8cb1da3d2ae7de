use std::time::Duration;

use crate::protocol::parameter::{PERIOD, RuleName, choice, parameters};
use crate::selection::Limit;

choice! {
    pub(super) enum ForwarderChoice {
        Fewest = "fewest",
        Priority = "priority",
    }
}

parameters! {
    pub(super) struct Config {
        /// The candidate-selection rule, by name.
        "Algorithm" algorithm: RuleName = "exor";
        /// The size of the small candidate set, which a data frame lists: a number, or 'all'.
        "SmallCandidates" small: Limit = "2";
        /// The size of the large candidate set, from which forwarders come: a number, or 'all'.
        "LargeCandidates" large: Limit = "10";
        /// How forwarders are chosen: 'fewest' by the thesis's algorithm 7.1, or 'priority' as in
        /// the workshop paper, each member's best small-set candidate that answered.
        "ForwarderChoice" choice: ForwarderChoice = "fewest";
        /// The relative rise in cost that 'fewest' accepts to do without one more forwarder.
        "Threshold" threshold: f64 = "1" in 0.0..=1e6;
        /// How long a sender collects acknowledgements after its data frame ends (T_ACK).
        "AckTimeout" ack_timeout: Duration = "12ms" in PERIOD;
        /// The most transmissions of a packet at one hop, the first included (MAXReTx).
        "MaxTransmissions" max_transmissions: u32 = "12" in 1..=1_000_000;
        /// The most candidates in a data frame. Members that need more get a handshake of their own.
        "MaxListed" max_listed: usize = "20" in 1..=48;
        /// How long a sender listens for a chosen forwarder before it repeats the forwarding packet.
        "ConfirmTimeout" confirm_timeout: Duration = "50ms" in PERIOD;
        /// The most repeats of a forwarding packet. With 0 a lost one loses the packet, as in the thesis.
        "ForwardingRepeats" repeats: u8 = "8";
        /// How long a candidate keeps a packet, and remembers a finished handshake.
        "CacheLife" cache_life: Duration = "5s" in PERIOD;
        /// How long a packet waits for a first member, with measured knowledge.
        "MemberWait" member_wait: Duration = "1s";
        /// How long a packet waits at one hop for a route to a member, with measured knowledge.
        "RouteWait" route_wait: Duration = "5s";
    }
}
