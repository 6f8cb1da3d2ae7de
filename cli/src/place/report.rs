//! What `place` finds.

use clap::ValueEnum;
use serde::Serialize;

#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Every candidate at its maximum progress distance
    QuasiOptimal,
    /// Candidates at d1, then steps of d1/2
    Half,
    /// Candidates at d1 and 1.5 d1, then steps of d1/4
    Quarter,
    /// The best placement for this very distance
    Finite,
}

impl Method {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

#[derive(Serialize)]
pub struct Report {
    pub candidates: usize,
    pub distances: Vec<f64>,
    pub deliveries: Vec<f64>,
    pub progress: Vec<f64>,
    #[serde(flatten)]
    pub line: Option<Line>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub grids: Vec<Grid>,
}

#[derive(Serialize)]
pub struct Line {
    pub distance: f64,
    pub bounds: Bounds,
    pub placements: Vec<Placed>,
}

#[derive(Serialize)]
pub struct Bounds {
    pub transmissions: f64,
    pub unlimited: f64,
    pub gain: f64,
}

#[derive(Serialize)]
pub struct Placed {
    pub method: Method,
    pub mean: f64,
    pub variance: f64,
    pub distances: Vec<f64>,
    pub positions: Vec<f64>,
}

#[derive(Serialize)]
pub struct Grid {
    pub side: usize,
    pub spacing: f64,
    pub corner: Option<f64>,
    pub far_side: Option<f64>,
}
