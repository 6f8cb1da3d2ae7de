use std::f64::consts::PI;
use std::str::FromStr;

use crate::error::positive;
use crate::{Error, Result};

/// The papers' rounded value, in m/s.
const SPEED_OF_LIGHT: f64 = 3e8;

/// Transmit power, reception threshold and carrier of a radio with unit antenna gains.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transceiver {
    power_watts: f64,
    threshold_watts: f64,
    frequency_hertz: f64,
}

impl Transceiver {
    /// The defaults of ns-2 (thesis table B.2), named `ns2`.
    pub const NS2: Self =
        Self { power_watts: 0.28183815, threshold_watts: 3.652e-10, frequency_hertz: 914e6 };

    /// The defaults of GloMoSim (thesis table B.3), named `glomosim`.
    pub const GLOMOSIM: Self =
        Self { power_watts: 0.03162278, threshold_watts: 7.943282e-12, frequency_hertz: 2400e6 };

    /// Any other radio. Fold antenna gains and system loss into the power.
    pub fn new(power_watts: f64, threshold_watts: f64, frequency_hertz: f64) -> Result<Self> {
        Ok(Self {
            power_watts: positive("transmit power", power_watts)?,
            threshold_watts: positive("reception threshold", threshold_watts)?,
            frequency_hertz: positive("frequency", frequency_hertz)?,
        })
    }

    /// The transmit power.
    pub fn power_dbm(&self) -> f64 {
        10.0 * self.power_watts.log10() + 30.0
    }

    /// The weakest signal that is received.
    pub fn threshold_dbm(&self) -> f64 {
        10.0 * self.threshold_watts.log10() + 30.0
    }

    /// The free-space loss at one metre.
    pub fn reference_loss_db(&self) -> f64 {
        20.0 * (4.0 * PI / self.wavelength()).log10()
    }

    pub(super) fn wavelength(&self) -> f64 {
        SPEED_OF_LIGHT / self.frequency_hertz
    }

    /// The largest path loss that a frame survives.
    pub(super) fn link_budget_db(&self) -> f64 {
        self.power_dbm() - self.threshold_dbm()
    }
}

impl FromStr for Transceiver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "ns2" => Ok(Self::NS2),
            "glomosim" => Ok(Self::GLOMOSIM),
            _ => Err(Error::not_one_of("radio", name, &["ns2", "glomosim"])),
        }
    }
}
