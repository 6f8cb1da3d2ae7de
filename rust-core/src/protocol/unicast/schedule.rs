//! When each node speaks after a data frame. All times count from that frame's end.

use std::time::Duration;

use super::config::{Config, Coordination};
use super::message::ACK_BYTES;
use crate::protocol::envelope::OVERHEAD;
use crate::protocol::{Payload, Timing};

/// Long enough for a frame's end to reach every receiver, so that the arbiter has every claim.
const PROPAGATION: Duration = Duration::from_micros(100);

/// Backoff doubles with each failure, this many times.
const BACKOFF_DOUBLINGS: u32 = 5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    coordination: Coordination,
    candidates: u32,
    timer_slot: Duration,
    ack_slot: Duration,
    /// One data frame with the longest wait for an idle medium.
    data_turn: Duration,
}

impl Schedule {
    pub fn new(config: &Config, timing: &Timing, candidates: usize, payload: &Payload) -> Self {
        let airtime = |bytes| timing.airtime(OVERHEAD + ACK_BYTES + bytes);
        Self {
            coordination: config.coordination,
            candidates: candidates as u32,
            timer_slot: config.slot,
            ack_slot: timing.gap * 2 + airtime(0) + timing.backoff / 4,
            data_turn: timing.gap + timing.backoff + airtime(payload.bytes() as usize),
        }
    }

    /// When the candidate of this rank acknowledges.
    pub fn ack(&self, rank: usize) -> Duration {
        self.ack_slot * rank as u32
    }

    /// How long data frames should stay off the air.
    pub fn quiet(&self) -> Duration {
        match self.coordination {
            Coordination::Ack => self.ack_slot * self.candidates,
            Coordination::Ideal | Coordination::Timer => Duration::ZERO,
        }
    }

    /// When the candidate of this rank forwards, unless it has learnt of a better claim.
    pub fn forward(&self, rank: usize) -> Duration {
        match self.coordination {
            Coordination::Ideal => PROPAGATION,
            Coordination::Timer => self.timer_slot * rank as u32,
            Coordination::Ack if rank == 0 => self.quiet(),
            // Time for the sender to settle a conflict, and to overhear a better rank forwarding.
            Coordination::Ack => self.quiet() + self.ack_slot + self.data_turn * rank.min(2) as u32,
        }
    }

    /// When the sender concludes that no candidate has the packet.
    pub fn timeout(&self) -> Duration {
        match self.coordination {
            Coordination::Ideal => PROPAGATION * 2,
            Coordination::Timer => self
                .forward(self.candidates as usize)
                .max(self.forward(self.candidates as usize - 1) + self.data_turn * 2),
            // A forward stands in for an acknowledgement that was lost.
            Coordination::Ack => self.forward(self.candidates as usize - 1) + self.data_turn,
        }
    }

    /// The longest random pause after this many transmissions. It parts hidden senders, and eases
    /// congestion: the MAC does not back off further for broadcasts.
    pub fn backoff(&self, transmissions: u32) -> Duration {
        self.data_turn * (1 << transmissions.saturating_sub(1).min(BACKOFF_DOUBLINGS))
    }
}
