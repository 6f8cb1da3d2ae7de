/// The weight of a frame falls by 1/e over this many later ones.
const WINDOW: f64 = 100.0;

/// A run less likely than this means that the link has changed, and its history is void.
const SURPRISE: f64 = 4e-4;

/// No link is trusted beyond this when judging a run of losses: any frame can collide.
pub(super) const COLLISION_FREE: f64 = 0.8;

/// The most unheard frames that count against a link when it appears.
const MOST_UNHEARD: f64 = 30.0;

/// The share of a neighbour's frames that arrive, from the gaps in its frame counter.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimator {
    counter: u16,
    heard: f64,
    sent: f64,
    run: u32,
    before_run: f64,
}

impl Estimator {
    /// A link noticed by one frame, after about `unheard` others that did not arrive. Most such
    /// links are weak, and the weakest look the most useful. One that is really new and good
    /// proves it by a run.
    pub fn new(counter: u16, unheard: f64) -> Self {
        let sent = unheard.min(MOST_UNHEARD) + 1.0;
        Self { counter, heard: 0.5, sent, run: 0, before_run: 0.5 / (sent + 0.5) }
    }

    pub fn delivery(&self) -> f64 {
        self.heard / self.samples()
    }

    /// The number of frames behind the estimate, the prior's included.
    pub fn samples(&self) -> f64 {
        self.sent + 0.5
    }

    /// Every frame heard was a chance for an unlikely run to start by luck.
    fn is_surprising(&self, probability: f64) -> bool {
        probability * self.heard < SURPRISE
    }

    /// Counts a frame, and says whether the link was found to have broken in between.
    pub fn hear(&mut self, counter: u16) -> bool {
        let step = counter.wrapping_sub(self.counter).cast_signed();
        if (-8..=0).contains(&step) {
            // A copy from another radio, or a frame that was overtaken.
            return false;
        }
        let loss = 1.0 - self.delivery().min(COLLISION_FREE);
        if step < 0 || self.is_surprising(loss.powi(i32::from(step) - 1)) {
            // A link that was good is likely to be good again.
            *self = Self::new(counter, 1.0 / self.delivery() - 1.0);
            return true;
        }
        let kept = (-f64::from(step) / WINDOW).exp();
        self.heard = self.heard * kept + 1.0;
        self.sent = self.sent * kept + (1.0 - kept) / (1.0 - (-1.0 / WINDOW).exp());
        self.counter = counter;
        if step > 1 {
            (self.run, self.before_run) = (0, self.delivery());
        } else if self.run < WINDOW as u32 {
            self.run += 1;
            if self.is_surprising(self.before_run.powi(self.run as i32)) {
                let run = f64::from(self.run);
                *self = Self { heard: run, sent: run, before_run: 1.0, ..*self };
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(counters: impl IntoIterator<Item = u16>) -> f64 {
        let mut estimator = Estimator::new(65_000, 0.0);
        for counter in counters {
            estimator.hear(counter.wrapping_add(65_000));
        }
        estimator.delivery()
    }

    #[test]
    fn every_fourth_frame_is_a_quarter_across_the_counters_wrap() {
        assert!((after((1..300).map(|n| n * 4)) - 0.25).abs() < 0.01);
    }

    #[test]
    fn a_link_that_returns_or_improves_sheds_its_history() {
        assert!(after((1..100).chain(400..410)) > 0.9);
        assert!(after((1..100).map(|n| n * 5).chain(500..510)) > 0.9);
    }
}
