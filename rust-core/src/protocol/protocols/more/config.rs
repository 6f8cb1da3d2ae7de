use std::time::Duration;

use crate::protocol::kit::{PERIOD, parameters};

parameters! {
    /// Coded batches
    pub struct Batching {
        /// The packets in a full batch, MORE's K.
        "BatchSize" size: usize = "32" in 1..=255;
        /// A short batch goes once its first packet has waited this long.
        "BatchWait" wait: Duration = "100ms";
        /// A source gives a batch up after this time and four times its expected airtime, or after
        /// three times this if that is less.
        "BatchLife" life: Duration = "10s" in PERIOD;
        /// A source slows down once a full batch has taken this many times the frames that it should.
        /// For shorter batches the factor falls towards 1.
        "Overrun" overrun: f64 = "4" in 1.0..=1e6;
        /// A receiver acknowledges again if more of a batch comes after this time, which then doubles.
        "AckRepeat" ack_repeat: Duration = "100ms" in PERIOD;
        /// How long a forwarder remembers which batch of a flow is the newest.
        "FlowLife" flow_life: Duration = "300s" in PERIOD;
    }
}

parameters! {
    /// MORE's forwarders
    pub struct Listing {
        /// A forwarder with less than this share of all transmissions is left out.
        "Prune" prune: f64 = "0.1" in 0.0..=1.0;
        /// The most forwarders towards one node, unless the best path has more.
        "MaxForwarders" most: usize = "10" in 0..=254;
    }
}

parameters! {
    /// Pacifier
    pub struct Rotation {
        /// The most unfinished batches that a source takes in turn.
        "Window" window: usize = "16" in 1..=256;
        /// It leaves a batch after this many times the frames that the batch should take.
        "Knob" knob: f64 = "1" in 0.01..=1e3;
        /// It waits to overhear a child for this many frame times for each unit of its children's credit.
        "ChildWait" child_wait: f64 = "8" in 0.0..=1e3;
    }
}
