use std::time::Duration;

use crate::protocol::kit::{PERIOD, parameters};

parameters! {
    /// COPE
    pub(super) struct Config {
        /// The most packets in one frame. With 1 nothing is coded or reported.
        "MaxCoded" most_coded: usize = "8" in 1..=32;
        /// Packets up to this size look for partners among themselves first, as do the larger ones.
        "SmallPacket" small: u32 = "100";
        /// How often a packet returns to the queue when its next hop has not acknowledged it.
        "Retries" retries: u32 = "2" in 0..=1000;
        /// How long a coded packet's acknowledgement is awaited, or ten full frames' time if that is more.
        "AckWait" ack_wait: Duration = "50ms" in PERIOD;
        /// The longest that an acknowledgement waits for a data frame to ride on.
        "ControlInterval" control_interval: Duration = "10ms" in PERIOD;
    }
}
