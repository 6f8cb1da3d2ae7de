/// The expected transmissions from a node through these `(delivery, cost)` candidates, best first
/// (thesis equation C.1). It is infinite without candidates.
pub fn anypath_cost(candidates: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    candidates.into_iter().fold(Tally::EMPTY, |tally, (p, cost)| tally.then(p, cost)).cost()
}

/// The cost of a path that adds `weight` to one of cost `onward`.
///
/// It is always above `onward`, even where the weight is zero or is lost in rounding, because
/// that is what keeps routes free of loops.
pub(super) fn extend(onward: f64, weight: f64) -> f64 {
    let sum = onward + weight;
    if sum <= onward { onward.next_up() } else { sum }
}

/// The running sums of an any-path cost, as candidates are appended.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tally {
    pub missed: f64,
    // Not 1 − missed, which would lose a very weak link altogether.
    pub heard: f64,
    pub onward: f64,
    least: f64,
}

impl Tally {
    pub const EMPTY: Self = Self { missed: 1.0, heard: 0.0, onward: 0.0, least: f64::INFINITY };

    pub fn then(self, delivery: f64, cost: f64) -> Self {
        let share = self.missed * delivery;
        if share == 0.0 {
            return self;
        }
        Self {
            missed: self.missed * (1.0 - delivery),
            heard: self.heard + share,
            onward: self.onward + share * cost,
            least: if cost < self.least { cost } else { self.least },
        }
    }

    pub fn cost(self) -> f64 {
        self.above_cheapest((1.0 + self.onward) / self.heard)
    }

    /// Undoes rounding that put a cost at or below the cheapest candidate's; see [`extend`].
    pub fn above_cheapest(self, cost: f64) -> f64 {
        if cost <= self.least { self.least.next_up() } else { cost }
    }
}
