//! Delivery probability from distance.

mod deterministic;
mod shadowing;
mod transceiver;

pub use deterministic::{FreeSpace, TwoRayGround};
pub use shadowing::Shadowing;
pub use transceiver::Transceiver;

/// No radio is taken to reach further than this, in metres.
const MAX_RANGE: f64 = 1e9;

/// The probability p(d) that a frame crosses a distance. It must not grow with the distance.
///
/// Any closure is one:
///
/// ```
/// use anypath::radio::Propagation;
///
/// let linear = |metres: f64| (1.0 - metres / 200.0).max(0.0);
/// assert!((linear.range(0.25) - 150.0).abs() < 1e-6);
/// ```
pub trait Propagation: Send + Sync {
    /// The delivery probability at `distance` metres.
    fn delivery(&self, distance: f64) -> f64;

    /// The distance beyond which delivery is zero or below `min_delivery`; possibly infinite.
    fn range(&self, min_delivery: f64) -> f64 {
        let usable = |distance: f64| {
            let delivery = self.delivery(distance);
            delivery > 0.0 && delivery >= min_delivery
        };
        if usable(MAX_RANGE) {
            return f64::INFINITY;
        }
        let (mut near, mut far) = (0.0, MAX_RANGE);
        for _ in 0..80 {
            let middle = (near + far) / 2.0;
            if usable(middle) {
                near = middle;
            } else {
                far = middle;
            }
        }
        far
    }
}

impl<F: Fn(f64) -> f64 + Send + Sync> Propagation for F {
    fn delivery(&self, distance: f64) -> f64 {
        self(distance)
    }
}
