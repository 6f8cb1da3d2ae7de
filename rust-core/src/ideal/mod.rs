//! The protocols over Bernoulli links, with no contention, carrier sense or collisions.
//!
//! A node's address is its index in the network. Frames take their airtime, one at a time
//! from each node.
//!
//! ```
//! use std::time::Duration;
//! use anypath::ideal::Simulation;
//! use anypath::network::Network;
//! use anypath::protocol::{Protocol, Settings};
//!
//! let network = Network::from_links(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
//! let settings =
//!     Settings::new(Protocol::Unicast).with("Knowledge", "known")?.with("Coordination", "ideal")?;
//! let mut simulation = Simulation::new(network, &settings, 1)?;
//! simulation.send(0, 2, 512)?;
//! simulation.run_for(Duration::from_secs(1))?;
//! assert_eq!((simulation.totals().deliveries.len(), simulation.totals().data_frames), (1, 2));
//! # Ok::<(), anypath::Error>(())
//! ```

mod channel;
mod content;
mod simulation;
mod storm;
mod totals;
mod trial;

pub use channel::Channel;
pub use simulation::Simulation;
pub use totals::{Delivery, Loss, Totals};
pub use trial::Trial;
