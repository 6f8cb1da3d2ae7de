use std::time::Duration;

use crate::protocol::kit::{PERIOD, parameters};

parameters! {
    /// ExOR
    pub(super) struct Config {
        /// The packets in a full batch.
        "BatchSize" size: usize = "100" in 1..=255;
        /// A short batch goes once its first packet has waited this long.
        "BatchWait" wait: Duration = "100ms";
        /// A source gives a batch up after this time and four times its expected airtime, or after
        /// three times this if that is less.
        "BatchLife" life: Duration = "10s" in PERIOD;
        /// A node falls silent once better ones hold this share of the batch. The rest goes by single path.
        "Cutoff" cutoff: f64 = "0.9" in 0.01..=1.0;
        /// A forwarder with less than this share of all transmissions is left out.
        "Prune" prune: f64 = "0.1" in 0.0..=1.0;
        /// The frames with its map that the destination sends in each turn.
        "MapCopies" map_copies: u8 = "10" in 1..=255;
        /// The frame times allowed for the turn of a node that is not heard.
        "SilentTurn" silent_turn: u32 = "5" in 1..=1000;
        /// The weight of the old estimate of a sender's time between frames.
        "Smoothing" smoothing: f64 = "0.9" in 0.0..=1.0;
        /// The most turns in which a node sends for one batch.
        "MaxRounds" max_rounds: u32 = "20" in 1..=10_000;
        /// The most batches of one flow whose rest the source has yet to hear of.
        "Window" window: usize = "3" in 1..=256;
        /// The longest that a TCP segment waits at its destination for an earlier one.
        "ReorderWait" reorder_wait: Duration = "1s" in Duration::ZERO..=Duration::from_secs(10);
    }
}
