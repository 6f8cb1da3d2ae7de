use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use super::{Propagation, Transceiver};
use crate::error::positive;
use crate::{Error, Result};

/// Log-normal shadowing (thesis equation B.5). The default is `ns2` with β 2.7 and σ 6 dB.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shadowing {
    transceiver: Transceiver,
    beta: f64,
    sigma_db: f64,
    margin_at_one_metre_db: f64,
}

impl Shadowing {
    /// Shadowing with path-loss exponent `beta`. A deviation of zero gives a sharp range.
    pub fn new(transceiver: Transceiver, beta: f64, sigma_db: f64) -> Result<Self> {
        if !(sigma_db.is_finite() && sigma_db >= 0.0) {
            return Err(Error::invalid("sigma", format!("{sigma_db} is not zero or more dB")));
        }
        Ok(Self::unchecked(transceiver, positive("beta", beta)?, sigma_db))
    }

    fn unchecked(transceiver: Transceiver, beta: f64, sigma_db: f64) -> Self {
        let margin_at_one_metre_db = transceiver.link_budget_db() - transceiver.reference_loss_db();
        Self { transceiver, beta, sigma_db, margin_at_one_metre_db }
    }

    /// The radio at both ends.
    pub fn transceiver(&self) -> Transceiver {
        self.transceiver
    }

    /// The path-loss exponent.
    pub fn beta(&self) -> f64 {
        self.beta
    }

    /// The standard deviation of the received power.
    pub fn sigma_db(&self) -> f64 {
        self.sigma_db
    }
}

impl Default for Shadowing {
    fn default() -> Self {
        Self::unchecked(Transceiver::NS2, 2.7, 6.0)
    }
}

impl Propagation for Shadowing {
    fn delivery(&self, distance: f64) -> f64 {
        let margin_db = self.margin_at_one_metre_db - 10.0 * self.beta * distance.log10();
        if self.sigma_db == 0.0 {
            return f64::from(margin_db >= 0.0);
        }
        0.5 * erfc(-margin_db / (self.sigma_db * SQRT_2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presets_give_the_reference_values() {
        let expected = [
            ("ns2", [0.9706, 0.7039, 0.3987, 0.2064, 0.1047, 0.0535]),
            ("glomosim", [0.9536, 0.6277, 0.3203, 0.1517, 0.0715, 0.0343]),
        ];
        for (name, values) in expected {
            let radio = Shadowing::new(name.parse().unwrap(), 2.7, 6.0).unwrap();
            for (step, value) in values.into_iter().enumerate() {
                let delivery = radio.delivery(50.0 * (step + 1) as f64);
                assert!((delivery - value).abs() <= 5e-5, "{name} step {step}: {delivery}");
            }
        }
    }

    #[test]
    fn nodes_in_one_place_always_hear_each_other() {
        assert_eq!(Shadowing::default().delivery(0.0), 1.0);
    }

    #[test]
    fn senseless_parameters_are_named() {
        let message = |beta, sigma| Shadowing::new(Transceiver::NS2, beta, sigma).unwrap_err();
        assert!(message(0.0, 6.0).to_string().starts_with("beta"));
        assert!(message(2.7, f64::NAN).to_string().starts_with("sigma"));
    }
}
