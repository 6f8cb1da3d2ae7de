//! What the MAC's attempts and acknowledgements say of a link.

use std::time::Duration;

use crate::protocol::knowledge::{Effort, Hop};
use crate::protocol::timers::decay;

/// The weight of an attempt falls by 1/e over this many later ones, or over this much time.
const WINDOW: f64 = 500.0;
const MEMORY: Duration = Duration::from_secs(10);

/// The attempts that count as much as the prediction does.
const PRIOR: f64 = 20.0;

/// The most by which collisions are taken to raise the cost of a good link.
const UNDER_LOAD: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct Feedback {
    attempts: f64,
    cost: f64,
    acknowledged: f64,
    at: Duration,
}

impl Feedback {
    pub fn count(&mut self, now: Duration, effort: Effort, acknowledged: bool) {
        let kept = self.kept(now) * (-f64::from(effort.attempts) / WINDOW).exp();
        self.attempts = self.attempts * kept + f64::from(effort.attempts);
        self.cost = self.cost * kept + effort.cost;
        self.acknowledged = self.acknowledged * kept + f64::from(u8::from(acknowledged));
        self.at = now;
    }

    /// Only links in use suffer collisions, so an excess that those could explain is no reason to
    /// try another.
    pub fn correct(&self, now: Duration, predicted: Hop) -> Hop {
        let attempts = self.attempts * self.kept(now);
        if attempts < 1.0 {
            return predicted;
        }
        let weight = attempts / (attempts + PRIOR);
        let blend = |predicted: f64, measured: f64| predicted + (measured - predicted) * weight;
        let speed = self.acknowledged / self.cost;
        let bounded = (1.0 / predicted.cost).clamp(speed, speed * UNDER_LOAD);
        let cost = 1.0 / blend(1.0 / predicted.cost, bounded);
        let attempt = blend(predicted.cost * predicted.success, self.cost / self.attempts);
        Hop { success: (attempt / cost).min(1.0), cost, ..predicted }
    }

    fn kept(&self, now: Duration) -> f64 {
        decay(now - self.at, MEMORY)
    }
}
