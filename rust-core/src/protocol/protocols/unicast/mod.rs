//! Unicast opportunistic routing, and the flood that carries its subnet broadcasts.
//!
//! Every coordination scheme rests on one rule. A node that holds a packet has a
//! [claim](crate::protocol::kit::Claim) on it, and lets go as soon as it learns of a better one. The schemes
//! differ only in how claims travel and how long a node waits for them.

mod arrivals;
mod chains;
mod claim;
mod config;
pub mod coordinated;
mod coordination;
mod crowding;
mod dialogue;
mod flood;
mod flows;
mod gauge;
mod keeping;
mod machine;
mod message;
mod pressure;
mod queue;
mod relay;
mod slots;
mod tuning;
mod with_flood;

use crate::protocol::kit::Definition;

/// The protocol `anypath`, for another to [nest](crate::protocol::kit::Nested).
pub static DEFINITION: Definition = coordinated::definition("anypath", coordination::start)
    .code(1)
    .with(coordination::Config::TABLE)
    .with(coordination::Costs::TABLE)
    .described_by(coordination::describe);
