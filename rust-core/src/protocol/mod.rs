//! The routing protocols, as state machines without I/O.
//!
//! A [`Node`] takes the time and one [`Event`], and answers with [`Action`]s and its next
//! [deadline](Node::deadline). Time is a [`Duration`](std::time::Duration) since any fixed start.
//! Payloads stay with the caller, who lends the node a handle until [`Action::Release`].
//!
//! ```
//! use std::time::Duration;
//! use anypath::network::Network;
//! use anypath::protocol::{Action, Event, Node, Oracle, Payload, Protocol, Settings, Setup};
//!
//! let oracle = Oracle::new();
//! oracle.set_network(Network::from_links(2, [(0, 1, 0.8), (1, 0, 0.8)])?, vec![10, 11])?;
//! let settings = Settings::new(Protocol::Unicast).with("Knowledge", "known")?;
//! let mut setup = Setup::new(10, 1);
//! setup.oracle = oracle;
//! let mut node = Node::new(&settings, setup, Duration::ZERO)?;
//!
//! let send = Event::Send { destination: 11, payload: Payload::new(7, 512), hop_limit: 64 };
//! let actions = node.handle(Duration::ZERO, send)?;
//! assert!(actions.iter().any(|a| matches!(a, Action::Transmit(f) if f.payload == Some(7))));
//! # Ok::<(), anypath::Error>(())
//! ```
//!
//! To write a protocol of your own, see the [`kit`].

// The floors, lowest first. Each uses only those below it.
mod vocabulary;

pub mod kit;

mod knowledge;

mod protocols;

mod node;

pub use kit::{Oracle, Parameter, Setup, ValueType};
pub use node::{Node, Protocol, Settings, describe_header, header_length};
pub use protocols::unicast::{DEFINITION as UNICAST, coordinated};
pub use vocabulary::{
    Action, Address, BROADCAST, BitRate, Class, Combination, DropReason, Event, Frame, Instants,
    Mac, Outcome, PacketId, Payload, Rate, Reception, Timing, combine,
};
