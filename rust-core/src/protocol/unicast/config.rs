use std::time::Duration;

use crate::protocol::parameter::{PERIOD, RuleName, choice, parameters};
use crate::selection::Limit;

choice! {
    pub(super) enum Coordination {
        Ideal = "ideal",
        Timer = "timer",
        Ack = "ack",
    }
}

parameters! {
    pub(super) struct Config {
        /// The candidate-selection rule, by name.
        "Algorithm" algorithm: RuleName = "optimal";
        /// The most candidates in a frame: a number, or 'all'.
        "Candidates" candidates: Limit = "3";
        /// How candidates agree on the forwarder: 'ack' by acknowledgements, 'timer' by waiting a
        /// slot for each rank, or 'ideal' through an arbiter that no real network has.
        "Coordination" coordination: Coordination = "ack";
        /// What a candidate waits for each better rank under 'timer' coordination.
        "Slot" slot: Duration = "50ms" in PERIOD;
        /// The most transmissions of a packet at one hop, the first included.
        "MaxTransmissions" max_transmissions: u32 = "12" in 1..=1_000_000;
        /// The most packets that a node holds.
        "QueueLength" queue_length: usize = "256" in 1..=100_000;
        /// The longest that a packet waits, over all its hops.
        "MaxAge" max_age: Duration = "30s" in Duration::from_millis(1)..=Duration::from_secs(65);
        /// Whether a subnet broadcast is flooded to every node, as AODV does, or goes one hop.
        "FloodBroadcasts" flood_broadcasts: bool = "true";
    }
}

impl Config {
    /// How long a delivery is remembered. Time in MAC queues is missing from a packet's age,
    /// hence the margin.
    pub fn memory(&self) -> Duration {
        self.max_age * 2 + Duration::from_secs(5)
    }
}
