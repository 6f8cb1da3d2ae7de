//! Who forwards mixtures under MORE and Pacifier, and how many.

mod forwarder;
mod more;
mod pacifier;

pub use forwarder::{Forwarder, Forwarders};
pub use more::Pruning;
