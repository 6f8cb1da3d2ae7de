//! Whether the medium around a node is busy with data.

use std::time::Duration;

/// The share of the time is a mean over about this long.
const MEMORY: Duration = Duration::from_millis(100);

/// From this share on, the medium counts as busy, and goes on counting so for a while.
const BUSY: f64 = 0.25;
const AFTERWARDS: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub(super) struct Activity {
    share: f64,
    at: Duration,
}

impl Activity {
    /// Counts a packet to send, or a data frame that was heard. If the medium is busy, says until when.
    pub fn count(&mut self, now: Duration, airtime: Duration) -> Option<Duration> {
        let kept = (-(now - self.at).div_duration_f64(MEMORY)).exp();
        // However slow the radio, one packet's way through the mesh is not a load.
        let part = airtime.div_duration_f64(MEMORY).min(BUSY / 8.0);
        (self.share, self.at) = (self.share * kept + part, now);
        (self.share >= BUSY).then_some(now + AFTERWARDS)
    }
}
