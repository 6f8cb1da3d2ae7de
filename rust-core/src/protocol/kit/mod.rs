//! All that a protocol is made of. The built-in ones use nothing else.
//!
//! A protocol is a [`Machine`], which acts through a [`Context`], and a [`Definition`] with its
//! [`parameters!`]. A coordination scheme is a [`Coordination`] under the
//! [relay](crate::protocol::coordinated). The rest are parts to build with, and
//! [`Trial`](crate::ideal::Trial) checks the result.
//!
//! ```
//! use std::time::Duration;
//! use anypath::ideal::Simulation;
//! use anypath::network::Network;
//! use anypath::protocol::kit::wire::{Buf, Malformed, Parsed};
//! use anypath::protocol::kit::*;
//! use anypath::protocol::{Protocol, Settings};
//!
//! /// Reaches neighbours only.
//! #[derive(Default)]
//! struct Direct(Counter);
//!
//! impl Machine for Direct {
//!     fn send(&mut self, cx: &mut Context<'_>, to: Address, payload: Payload, hop_limit: u8) {
//!         if let Some((packet, payload)) = originate(cx, &mut self.0, to, payload, hop_limit) {
//!             let message = Outgoing::new("data", packet.sequence.to_be_bytes().into());
//!             cx.transmit(message.carrying(packet, &payload).to(to));
//!             cx.release(payload);
//!         }
//!     }
//!
//!     fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
//!         let packet = PacketId::new(frame.from, cx.address, frame.body.try_get_u32()?);
//!         cx.deliver(packet, frame.payload.as_ref().ok_or(Malformed)?, 1);
//!         Ok(())
//!     }
//!
//!     fn max_data_header(&self) -> usize { 4 }
//!     fn expire(&mut self, _: &mut Context<'_>) {}
//!     fn deadline(&self) -> Option<Duration> { None }
//!     fn entries(&self) -> usize { 0 }
//! }
//!
//! static DIRECT: Definition =
//!     Definition::new("direct", Kind::Unicast, |_, _| Ok(Box::new(Direct::default())));
//!
//! let settings = Settings::new(Protocol::own(&DIRECT)?);
//! let mut simulation = Simulation::new(Network::from_links(2, [(0, 1, 1.0)])?, &settings, 1)?;
//! simulation.send(0, 1, 512)?;
//! simulation.run_for(Duration::from_secs(1))?;
//! assert_eq!(simulation.totals().deliveries.len(), 1);
//! # Ok::<(), anypath::Error>(())
//! ```

mod aged;
mod basis;
mod bounds;
mod chooser;
mod context;
mod coordination;
mod declare;
mod definition;
mod deliveries;
mod distance;
mod envelope;
mod estimator;
mod host;
mod knowledge;
mod leases;
mod load;
mod lobby;
mod machine;
mod map;
mod mixing;
mod nested;
mod oracle;
mod origin;
mod outbox;
mod outgoing;
mod packet_queue;
mod parameter;
mod pricing;
mod rates;
mod route;
mod setup;
mod slots;
mod timers;
mod topology;
mod transmit;
mod values;
pub mod wire;

pub use aged::AgedMap;
pub use basis::Basis;
pub use bounds::Bounds;
pub(crate) use chooser::Links;
pub use chooser::{Chooser, Effort, Hop, Selection, Survey, by_rule};
pub use context::Context;
pub use coordination::{Claim, Coordination, Response, Schedule};
#[doc(inline)]
pub use declare::{choice, parameters};
pub use definition::{Definition, Kind, Start};
pub use deliveries::Deliveries;
pub use distance::Distance;
pub use envelope::ENVELOPE_BYTES;
pub(crate) use envelope::{Envelope, read_prefix};
pub use estimator::{Estimate, Estimator, NewEstimator, Sample};
pub use host::{Host, Situation};
pub use knowledge::Knowledge;
pub use leases::Leases;
pub use load::Load;
pub use lobby::{Admission, Departure, Lobby};
pub use machine::{Fate, Incoming, Machine};
pub(crate) use map::Map;
pub use nested::Nested;
pub use oracle::Oracle;
pub use origin::{Counter, originate};
pub use outbox::Outbox;
pub use outgoing::Outgoing;
pub use packet_queue::PacketQueue;
pub use parameter::{PERIOD, Parameter, RuleName, Value, ValueType, not_one_of, within};
pub use pricing::Pricing;
pub use rates::Rates;
pub use route::Route;
pub use setup::Setup;
pub use slots::Slots;
pub use timers::{Timers, decay, earliest, last_tick};
pub use topology::Topology;
pub use transmit::{Flight, Pacing, Place, TransmitQueue, WHOLE_RADIO};
pub use values::Values;

#[doc(no_inline)]
pub use super::vocabulary::{
    Address, BROADCAST, Class, DropReason, Instants, Mac, Outcome, PacketId, Payload, Rate, Timing,
};
pub use super::vocabulary::{Named, is_group};
