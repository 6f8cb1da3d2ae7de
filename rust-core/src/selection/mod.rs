//! Candidate selection. Every algorithm is a local [`Rule`]; [`solve`] runs one over a network.

mod cheapest;
mod choice;
mod cost;
mod credits;
mod fast;
mod greedy;
mod limit;
#[cfg(test)]
mod locality;
mod loops;
mod order;
mod overlay;
mod paths;
mod rates;
mod rule;
pub(crate) mod rules;
mod solution;
mod solver;
mod ties;
mod view;

pub use cheapest::{CandidateSet, best_candidates};
pub(crate) use choice::{apply_naming, check_candidates};
pub use cost::anypath_cost;
pub use credits::{Forwarder, Forwarders, Pruning};
pub use limit::Limit;
pub(crate) use loops::candidates_first;
pub use order::Order;
pub use overlay::{OverlayLink, OverlayTree};
pub(crate) use paths::single_path_costs;
pub(crate) use rates::check_rates_size;
pub use rates::{RateSolution, solve_rates};
pub use rule::{Rule, is_optimal};
pub use solution::Solution;
pub(crate) use solver::check_size;
pub use solver::solve;
pub use view::{Advert, Neighbour, View};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/selection.md")]
struct Manual;
