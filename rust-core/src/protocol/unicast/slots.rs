//! The units of time around a broadcast data frame.

use std::time::Duration;

use super::message::ACK_BYTES;
use crate::protocol::Timing;
use crate::protocol::envelope::OVERHEAD;

/// Backoff doubles with each failure, this many times.
const BACKOFF_DOUBLINGS: u32 = 5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Slots {
    pub candidates: u32,
    /// One acknowledgement.
    pub ack: Duration,
    /// One data frame with the longest wait for an idle medium.
    pub data: Duration,
}

impl Slots {
    pub fn new(timing: &Timing, candidates: usize, payload_bytes: usize) -> Self {
        let airtime = |bytes| timing.airtime(OVERHEAD + ACK_BYTES + bytes);
        Self {
            candidates: candidates as u32,
            ack: timing.gap * 2 + airtime(0) + timing.backoff / 4,
            data: timing.gap + timing.backoff + airtime(payload_bytes),
        }
    }

    /// The longest random pause after this many transmissions. It parts hidden senders, and eases
    /// congestion: the MAC does not back off further for broadcasts.
    pub fn backoff(&self, transmissions: u32) -> Duration {
        self.data * (1 << transmissions.saturating_sub(1).min(BACKOFF_DOUBLINGS))
    }
}
