//! MORE (Chachulski, Jennings, Katti and Katabi, SIGCOMM 2007). Forwarders send random mixtures of
//! what they hold of a batch, as often as their credits say, until it is acknowledged.
//!
//! Its multicast and Pacifier are the same machine under other plans.

mod batch;
mod config;
mod holding;
mod listener;
mod machine;
mod message;
mod source;

use config::Batching;
pub(super) use config::{Listing, Rotation};
pub(super) use machine::More;

use super::parts::{Method, Patience};
use crate::Result;
use crate::protocol::coordinated;
use crate::protocol::kit::{Bounds, Definition, Kind, Start, Values};
use crate::selection::Pruning;

pub static DEFINITION: Definition = definition("more", Kind::Unicast, |values, _| {
    coordinated::with_flood(values, More::start(values, Method::Unicast(pruning(values)?))?)
})
.code(9)
.with(Listing::TABLE)
.described_by(|body| message::describe(body).or_else(|_| coordinated::describe(body)));

/// What all three have.
pub(super) const fn definition(name: &'static str, kind: Kind, start: Start) -> Definition {
    Definition::new(name, kind, start)
        .with(Batching::TABLE)
        .with(Patience::TABLE)
        .with(Bounds::TABLE)
        .link_state()
        .described_by(message::describe)
}

pub(super) fn pruning(values: &Values) -> Result<Pruning> {
    Listing::read(values).map(|listing| Pruning::new(listing.prune, listing.most))
}
