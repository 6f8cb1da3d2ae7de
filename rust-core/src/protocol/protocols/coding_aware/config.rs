use std::time::Duration;

use crate::protocol::kit::{PERIOD, parameters};
use crate::selection::Limit;

parameters! {
    /// CORE
    pub(super) struct Config {
        /// The most candidates for a packet: a number, or 'all'. It is never over 16.
        "Candidates" candidates: Limit = "3";
        /// Any two of them hear each other at least this well.
        "MutualDelivery" mutual: f64 = "0.5" in 0.0..=1.0;
        /// Each hears the sender, and is heard by it, at least this well, unless there is no such node.
        "LeastDelivery" least: f64 = "0.3" in 0.0..=1.0;
        /// The most packets in one frame.
        "MaxCoded" most_coded: u8 = "4" in 1..=8;
        /// A node looks at this many packets of its queue for partners.
        "LookAhead" look_ahead: usize = "8" in 0..=1000;
        /// The step between candidates' waits. It is never shorter than the frame takes.
        "Slot" slot: Duration = "2ms" in PERIOD;
        /// The most transmissions of a packet at one hop, the first included.
        "MaxTransmissions" max_transmissions: u32 = "12" in 1..=1_000_000;
        /// A node sends no new packet while this many have not been heard to go on.
        "Window" window: usize = "8" in 1..=1000;
    }
}

impl Config {
    pub fn most_candidates(&self) -> usize {
        self.candidates.get().min(16)
    }

    /// The slots that a candidate waits: the fewer, the more packets it could send in one frame.
    pub fn slots(&self, packets: usize, candidates: usize, rank: usize) -> usize {
        (usize::from(self.most_coded) - packets) * candidates + rank
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greater_gain_goes_first_and_then_the_nearer() {
        let waits =
            [(1, 0), (3, 1), (3, 2)].map(|(gain, rank)| Config::default().slots(gain, 3, rank));
        assert_eq!(waits, [9, 4, 5]);
    }
}
