use std::time::Duration;

use serde::Serialize;

/// `None` where the divisor is zero.
pub(super) fn ratio(sum: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| sum / count as f64)
}

pub(super) fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// The sums for one member, or for all.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    pub expected: u64,
    received: u64,
    delay: Duration,
    /// The changes of delay from one packet of a source to the next.
    variation: Duration,
    changes: u64,
}

#[derive(Debug, Serialize)]
pub(super) struct Reception {
    pub expected: u64,
    pub received: u64,
    pub delivery: Option<f64>,
    pub delay_ms: Option<f64>,
    pub jitter_ms: Option<f64>,
}

impl Tally {
    pub fn receive(&mut self, delay: Duration, previous: Option<Duration>) {
        let variation = previous.map_or(Duration::ZERO, |previous| previous.abs_diff(delay));
        let changes = previous.is_some().into();
        *self = self.plus(&Self { expected: 0, received: 1, delay, variation, changes });
    }

    pub fn plus(self, other: &Self) -> Self {
        Self {
            expected: self.expected + other.expected,
            received: self.received + other.received,
            delay: self.delay.saturating_add(other.delay),
            variation: self.variation.saturating_add(other.variation),
            changes: self.changes + other.changes,
        }
    }

    pub fn figures(&self) -> Reception {
        Reception {
            expected: self.expected,
            received: self.received,
            delivery: ratio(self.received as f64, self.expected),
            delay_ms: ratio(milliseconds(self.delay), self.received),
            jitter_ms: ratio(milliseconds(self.variation), self.changes),
        }
    }
}
