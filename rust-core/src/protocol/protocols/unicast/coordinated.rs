//! The relay of unicast opportunistic routing, under a scheme of your own.
//!
//! A [`Coordination`] sets the times at which candidates acknowledge and forward. A [`Dialogue`] has
//! messages of its own, as `sdf`, `soar` and `geraf` do.
//!
//! ```
//! use std::time::Duration;
//! use anypath::protocol::kit::{Coordination, Definition, Schedule, Slots};
//! use anypath::protocol::{Protocol, Settings, coordinated};
//!
//! /// Each rank waits for one more data frame, after all have acknowledged.
//! struct Patient;
//!
//! impl Coordination for Patient {
//!     fn schedule(&self, slots: &Slots, rank: u32) -> Schedule {
//!         let quiet = slots.ack * slots.candidates;
//!         let forward = |rank: u32| quiet + slots.data * rank;
//!         Schedule::new(quiet, forward(rank), forward(slots.candidates))
//!     }
//! }
//!
//! static PATIENT: Definition = coordinated::definition("patient", |values, setup| {
//!     coordinated::start(values, setup, Box::new(Patient))
//! });
//!
//! let settings = Settings::new(Protocol::own(&PATIENT)?).with("Candidates", "2")?;
//! # Ok::<(), anypath::Error>(())
//! ```

use super::config::Config;
pub use super::dialogue::{Dialogue, OWN_TYPES};
use super::flood::Flood;
use super::keeping::Keeping;
use super::machine::Unicast;
use super::message::Message;
pub use super::relay::{Custody, DataFrame, Offer, Opening};
use super::tuning::Tuning;
use super::with_flood::WithFlood;
use crate::protocol::kit::wire::Parsed;
use crate::protocol::kit::{
    Coordination, Counter, Definition, Kind, Machine, Pacing, Pricing, Setup, Start, Values,
};
use crate::{Error, Result};

/// A protocol with all the parameters of `anypath` but those of its schemes, to which you may add.
/// Its `start` must call [`start`] or [`converse`].
pub const fn definition(name: &'static str, start: Start) -> Definition {
    bare_definition(name, start).with(Config::TABLE).with(Tuning::TABLE).with(Pricing::TABLE)
}

/// One with only the parameters of custody. The relay still reads those of yours that have the names
/// of its others, such as `Candidates` and `MaxTransmissions`.
pub const fn bare_definition(name: &'static str, start: Start) -> Definition {
    Definition::new(name, Kind::Unicast, start)
        .with(Keeping::TABLE)
        .with(Pacing::TABLE)
        .routed()
        .described_by(describe)
}

/// One of the relay's own messages as a line.
pub fn describe(body: &[u8]) -> Parsed<String> {
    Ok(Message::parse(body)?.to_string())
}

/// One node's relay, unless the scheme needs more than the MAC offers.
pub fn start(
    values: &Values,
    setup: &Setup,
    scheme: Box<dyn Coordination>,
) -> Result<Box<dyn Machine>> {
    if let Some(service) = scheme.misses(&setup.mac) {
        let cause = format!("this scheme needs a MAC that offers {service}; 'ack' needs none");
        return Err(Error::invalid("Coordination", cause));
    }
    Ok(Box::new(Unicast::new(&completed(values), setup, scheme, None)?))
}

/// One node's relay, whose hops a dialogue carries out.
pub fn converse(
    values: &Values,
    setup: &Setup,
    dialogue: Box<dyn Dialogue>,
) -> Result<Box<dyn Machine>> {
    Ok(Box::new(Unicast::conversing(&completed(values), setup, dialogue)?))
}

/// Gives a unicast protocol that does not use the relay its flood for subnet broadcasts. Your
/// messages must begin with one of the [`OWN_TYPES`], and [`describe`] knows the others.
pub fn with_flood(values: &Values, inner: Box<dyn Machine>) -> Result<Box<dyn Machine>> {
    let flood = Flood::new(Keeping::read(&values.completed(&[Keeping::TABLE]))?);
    Ok(Box::new(WithFlood { inner, flood, sequence: Counter::default() }))
}

fn completed(values: &Values) -> Values {
    values.completed(&[Config::TABLE, Tuning::TABLE])
}
