//! CORE, after Yan, Zhang, Zheng and Ma (thesis §2.6): COPE's coding with opportunistic forwarding.
//! Of the candidates that hear a packet, the one that can code it with the most others forwards it.

mod candidates;
mod config;
mod machine;
mod message;
mod queue;

use config::Config;
use machine::Core;

use super::parts::{Overhearing, Patience};
use crate::protocol::coordinated;
use crate::protocol::kit::{Definition, Kind};

pub static DEFINITION: Definition = Definition::new("core", Kind::Unicast, |values, _| {
    coordinated::with_flood(values, Box::new(Core::new(values)?))
})
.code(13)
.with(Config::TABLE)
.with(Overhearing::TABLE)
.with(Patience::TABLE)
.link_state()
.described_by(message::describe);
