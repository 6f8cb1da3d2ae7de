//! What the MAC's acknowledgements say of a link.

use std::time::Duration;

/// The weight of an attempt falls by 1/e over this many later ones, or over this much time.
const WINDOW: f64 = 200.0;
const MEMORY: Duration = Duration::from_secs(10);

/// The attempts that count as much as the prediction does.
const PRIOR: f64 = 20.0;

/// The least share of the attempts on a good link that survive collisions.
const UNDER_LOAD: f64 = 0.5;

#[derive(Debug, Default)]
pub(super) struct Feedback {
    attempts: f64,
    acknowledged: f64,
    at: Duration,
}

impl Feedback {
    pub fn count(&mut self, now: Duration, attempts: u32, acknowledged: bool) {
        let kept = self.kept(now) * (-f64::from(attempts) / WINDOW).exp();
        self.attempts = self.attempts * kept + f64::from(attempts);
        self.acknowledged = self.acknowledged * kept + f64::from(u8::from(acknowledged));
        self.at = now;
    }

    /// Corrects a predicted share of acknowledged attempts. Only links in use suffer collisions,
    /// so a shortfall that they could explain is no reason to try another.
    pub fn correct(&self, now: Duration, predicted: f64) -> f64 {
        if self.attempts == 0.0 {
            return predicted;
        }
        let measured = self.acknowledged / self.attempts;
        let weight = self.attempts * self.kept(now);
        let bounded = predicted.clamp(measured, measured / UNDER_LOAD);
        predicted + (bounded - predicted) * weight / (weight + PRIOR)
    }

    fn kept(&self, now: Duration) -> f64 {
        (-(now - self.at).div_duration_f64(MEMORY)).exp()
    }
}
