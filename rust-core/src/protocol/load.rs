//! How loaded a node takes its surroundings to be. What a hop costs depends on it.

use std::time::Duration;

use super::timers::decay;

/// The share of the time that frames take is a mean over about this long.
const MEMORY: Duration = Duration::from_millis(100);

/// The shares from which the medium counts as busy, and one flow as a stream.
const BUSY: f64 = 0.25;
const STREAM: f64 = 0.08;

/// Either goes on counting so for this long.
const AFTERWARDS: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Load {
    Idle,
    /// Busy with many light flows.
    Crowded,
    /// Busy, and one flow's packets follow each other closely.
    Streaming,
}

#[derive(Debug, Default)]
pub(crate) struct Gauge {
    share: f64,
    at: Duration,
    busy_until: Duration,
    streaming_until: Duration,
}

impl Gauge {
    /// Counts a packet to send, or a data frame that was heard, of a flow with so many packets a
    /// second.
    pub fn count(&mut self, now: Duration, airtime: Duration, pace: f64) {
        let kept = decay(now - self.at, MEMORY);
        // However slow the radio, one packet's way through the mesh is not a load.
        let part = airtime.div_duration_f64(MEMORY).min(BUSY / 8.0);
        (self.share, self.at) = (self.share * kept + part, now);
        if self.share >= BUSY {
            self.busy_until = now + AFTERWARDS;
        }
        if pace * airtime.as_secs_f64() >= STREAM {
            self.streaming_until = now + AFTERWARDS;
        }
    }

    pub fn read(&self, now: Duration) -> Load {
        match (now < self.busy_until, now < self.streaming_until) {
            (false, _) => Load::Idle,
            (true, false) => Load::Crowded,
            (true, true) => Load::Streaming,
        }
    }
}
