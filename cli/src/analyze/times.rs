//! The figures that `--rate` adds.

use anypath::analysis::{RatePairs, Times};
use serde::Serialize;

use crate::output::sheet::{Cell, Row, row};

#[derive(Clone, Copy, Serialize)]
pub struct Milliseconds {
    pub mean_ms: Option<f64>,
    ett_ms: Option<f64>,
    airtime_ms: Option<f64>,
}

impl From<Times> for Milliseconds {
    fn from(Times { mean_ms, airtime_ms, ett_ms, .. }: Times) -> Self {
        Self { mean_ms, ett_ms, airtime_ms: Some(airtime_ms) }
    }
}

impl From<&RatePairs> for Milliseconds {
    fn from(&RatePairs { mean_ms, airtime_ms, ett_ms, .. }: &RatePairs) -> Self {
        Self { mean_ms, ett_ms, airtime_ms }
    }
}

/// No cells without rates.
pub fn cells(times: Option<Milliseconds>, with_losses: bool) -> Row {
    let Some(Milliseconds { mean_ms, ett_ms, airtime_ms }) = times else { return Row::new() };
    let mut cells = row([("mean_ms", Cell::number(mean_ms)), ("ett_ms", Cell::number(ett_ms))]);
    cells.extend(with_losses.then(|| ("airtime_ms".into(), Cell::number(airtime_ms))));
    cells
}
