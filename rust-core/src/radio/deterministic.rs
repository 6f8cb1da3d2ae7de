//! Models without fading: a frame arrives exactly when the receiver is within range.

use std::f64::consts::PI;

use super::{Propagation, Transceiver};
use crate::Result;
use crate::error::positive;

/// Friis free-space propagation (thesis equation B.2).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FreeSpace {
    reach: f64,
}

impl FreeSpace {
    /// Free space between two such radios.
    pub fn new(transceiver: Transceiver) -> Self {
        let margin_db = transceiver.link_budget_db() - transceiver.reference_loss_db();
        Self { reach: 10f64.powf(margin_db / 20.0) }
    }
}

impl Propagation for FreeSpace {
    fn delivery(&self, distance: f64) -> f64 {
        f64::from(distance <= self.reach)
    }
}

/// Two-ray ground reflection: free space up to the crossover distance, then a fourth-power loss.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TwoRayGround {
    reach: f64,
}

impl TwoRayGround {
    /// Two such radios with their antennas `height` metres above the ground.
    pub fn new(transceiver: Transceiver, height: f64) -> Result<Self> {
        let height = positive("antenna height", height)?;
        let crossover = 4.0 * PI * height * height / transceiver.wavelength();
        let direct = FreeSpace::new(transceiver).reach;
        let reflected = height * 10f64.powf(transceiver.link_budget_db() / 40.0);
        Ok(Self { reach: if direct <= crossover { direct } else { reflected } })
    }
}

impl Propagation for TwoRayGround {
    fn delivery(&self, distance: f64) -> f64 {
        f64::from(distance <= self.reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_ray_gives_the_250_metres_that_the_ns2_threshold_stands_for() {
        let radio = TwoRayGround::new(Transceiver::NS2, 1.5).unwrap();
        assert_eq!((radio.delivery(249.9), radio.delivery(250.1)), (1.0, 0.0));
    }

    #[test]
    fn free_space_range_follows_friis() {
        // λ/4π · sqrt(Pt/threshold) = 0.0261196 · 27780.1
        assert!((FreeSpace::new(Transceiver::NS2).range(0.5) - 725.6).abs() < 0.1);
    }

    #[test]
    fn high_antennas_never_reach_the_crossover() {
        let two_ray = TwoRayGround::new(Transceiver::NS2, 30.0).unwrap();
        assert_eq!(two_ray.range(0.5), FreeSpace::new(Transceiver::NS2).range(0.5));
    }
}
