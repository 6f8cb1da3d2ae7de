//! COPE (Katti, Rahul, Hu, Katabi, Médard and Crowcroft, SIGCOMM 2006). Each packet keeps its one next
//! hop, and a node XORs packets for different ones when each of them can decode its own.

mod config;
mod machine;
mod message;
mod queue;

use config::Config;
use machine::Cope;

use super::parts::{Overhearing, Patience};
use crate::Error;
use crate::protocol::coordinated;
use crate::protocol::kit::{Definition, Kind};

pub static DEFINITION: Definition = Definition::new("cope", Kind::Unicast, |values, setup| {
    if !setup.mac.link_unicast {
        return Err(Error::invalid("cope", "needs a MAC that offers link unicast"));
    }
    coordinated::with_flood(values, Box::new(Cope::new(values)?))
})
.code(12)
.with(Config::TABLE)
.with(Overhearing::TABLE)
.with(Patience::TABLE)
.link_state()
.described_by(message::describe);
