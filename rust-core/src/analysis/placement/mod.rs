//! Where candidates should stand, and what can be had at best (thesis chapter 6).

mod bounds;
mod grid;
mod line;
mod maximise;
mod progress;

pub use bounds::{Bounds, bounds};
pub use grid::{GridTarget, grid_progress};
pub use line::{Placement, Spacing, finite_optimum, place};
pub use progress::{MaxProgress, max_progress};
