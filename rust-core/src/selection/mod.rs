//! Candidate selection. Every algorithm is a local [`Rule`]; [`solve`] runs one over a network.

mod exor;
mod limit;
mod optimal;
mod rule;
mod solver;

pub(crate) use exor::Exor;
pub use limit::Limit;
pub(crate) use optimal::Optimal;
pub use rule::{Advert, Neighbour, Order, Rule, View, anypath_cost};
#[allow(unused_imports)]
pub(crate) use rule::{Choice, apply};
pub use solver::{Solution, solve};
