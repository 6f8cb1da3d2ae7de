//! How crowded the medium is. 802.11 does not back off further for broadcasts, so senders that
//! kept their times would drown the acknowledgements that they wait for, and then repeat.

use std::time::Duration;

use crate::protocol::timers::decay;

/// The weight of a new sample.
const GAIN: f64 = 0.25;

/// What was measured falls by 1/e in this time.
const MEMORY: Duration = Duration::from_secs(2);

/// A sender stays out of the contention this many times as long as it was delayed in it.
const ABSTENTION: u32 = 4;

/// A mean of delays that fades when no more come.
#[derive(Debug, Default)]
struct Mean {
    value: Duration,
    at: Duration,
}

impl Mean {
    fn get(&self, now: Duration) -> Duration {
        self.value.mul_f64(decay(now - self.at, MEMORY))
    }

    fn add(&mut self, now: Duration, sample: Duration) {
        (self.value, self.at) = (self.get(now).mul_f64(1.0 - GAIN) + sample.mul_f64(GAIN), now);
    }
}

#[derive(Debug, Default)]
pub(super) struct Crowding {
    access: Mean,
    lateness: Mean,
}

impl Crowding {
    /// A broadcast spent this time with the radio, where one `turn` would do on an idle medium.
    /// Waiting for one other frame is no sign of a crowd.
    pub fn sent(&mut self, now: Duration, took: Duration, turn: Duration) {
        self.access.add(now, took.saturating_sub(turn * 2).min(turn * 32));
    }

    /// An answer came that was due at this time on an idle medium.
    pub fn answered(&mut self, now: Duration, due: Duration) {
        self.lateness.add(now, now.saturating_sub(due));
    }

    /// How much longer to wait for an answer.
    pub fn patience(&self, now: Duration) -> Duration {
        (self.access.get(now) + self.lateness.get(now)) * 3
    }

    /// The mean pause before the next data frame.
    pub fn pause(&self, now: Duration) -> Duration {
        self.access.get(now) * ABSTENTION
    }
}
