//! Opportunistic routing for lossy radio networks.
//!
//! A sender broadcasts to an ordered set of *candidates*, and the best one that heard the frame
//! forwards it. This crate chooses those sets, predicts what they cost, and holds the protocols
//! that use them. It has no clock and no global state, and all randomness comes from a seed.
//!
//! ```
//! use anypath::network::{Layout, Network};
//! use anypath::radio::{Shadowing, Transceiver};
//! use anypath::selection::{self, Limit};
//!
//! let radio = Shadowing::new(Transceiver::NS2, 2.7, 6.0)?;
//! let network = Network::from_positions(Layout::Line.positions(49, 300.0, 0)?, &radio, 0.25)?;
//! let rule = anypath::rule_named("exor", &radio, Limit::ALL)?;
//! let solution = selection::solve(&network, 48, &*rule, Limit::ALL)?;
//! assert!((solution.advert(0).cost - 2.502).abs() < 1e-3);
//! # Ok::<(), anypath::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod analysis;
mod catalogue;
mod error;
pub mod ideal;
pub mod network;
pub mod protocol;
pub mod radio;
mod random;
pub mod selection;
pub mod statistics;

pub use catalogue::{RULE_NAMES, rule_named};
pub use error::{Error, Result};

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
