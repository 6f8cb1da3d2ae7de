//! ExOR with batches (Biswas and Morris, SIGCOMM 2005). The listed nodes take turns, best first, and
//! each sends the packets that no better one is known to hold.

mod batch;
mod config;
mod machine;
mod message;

use config::Config;
use machine::Exor;

use super::parts::Patience;
use crate::protocol::coordinated;
use crate::protocol::kit::{Bounds, Definition, Kind};

pub static DEFINITION: Definition = Definition::new("exor", Kind::Unicast, |values, _| {
    coordinated::with_flood(values, Box::new(Exor::new(values)?))
})
.code(8)
.with(Config::TABLE)
.with(Patience::TABLE)
.with(Bounds::TABLE)
.link_state()
.described_by(message::describe);
