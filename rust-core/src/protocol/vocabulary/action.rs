//! What comes out of a node.

use std::time::Duration;

use super::address::Address;
use super::combination::Combination;
use super::packet::{Class, Outcome, PacketId};

/// The bit rate that the thesis's two-rate radio (§7.6) gives a frame. Other radios ignore it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rate {
    /// Data, and whatever discovers routes for data.
    Data,
    /// The other control frames.
    Basic,
}

/// A frame to transmit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// To be returned in [`Event::Transmitted`](crate::protocol::Event::Transmitted).
    pub id: u64,
    /// The message's name, such as `data`, `ack` or `beacon`.
    pub kind: &'static str,
    /// One neighbour, or [`BROADCAST`](crate::protocol::BROADCAST).
    pub to: Address,
    /// Bit n is set if the frame goes out on radio n.
    pub radios: u32,
    /// Its class of bit rate.
    pub rate: Rate,
    /// The protocol's own bytes.
    pub header: Vec<u8>,
    /// The handle of the payload that follows the header.
    pub payload: Option<u64>,
    /// The application packet that it carries; none if the payload is a [mixture](Combination).
    pub packet: Option<PacketId>,
    /// Whether this node has already transmitted that packet.
    pub retransmission: bool,
    /// The MAC queue that it goes in.
    pub class: Class,
    /// Whether the node waits for [`Event::Acknowledged`](crate::protocol::Event::Acknowledged) or [`Event::Failed`](crate::protocol::Event::Failed). Only with
    /// [`Mac::link_unicast`](crate::protocol::Mac::link_unicast).
    pub confirmed: bool,
    /// Its place in [`Mac::rates`](crate::protocol::Mac::rates), unless the MAC is to choose.
    pub bit_rate: Option<u8>,
    /// It goes now or never, past the MAC's queue and without contention. This and the next three
    /// are set only with [`Mac::instants`](crate::protocol::Mac::instants).
    pub at_once: bool,
    /// A frame that would go at once does not while the medium is busy.
    pub yields: bool,
    /// For this long after its end, neither its sender nor those that hear it contend.
    pub reserve: Duration,
    /// It is a control frame of the MAC, with this many bytes on the air whatever its header's length.
    pub short: Option<u16>,
}

/// Something that the caller must do, in the order given.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Transmit a frame, and answer with [`Event::Transmitted`](crate::protocol::Event::Transmitted).
    Transmit(Frame),
    /// Hand a packet to the application.
    #[non_exhaustive]
    Deliver {
        /// The payload's handle.
        payload: u64,
        /// The packet.
        packet: PacketId,
        /// The hops it took; zero if it never left this node.
        hops: u8,
    },
    /// The loan of the payload with this handle has ended.
    Release(u64),
    /// For traces and statistics only.
    #[non_exhaustive]
    Report {
        /// The payload's handle.
        payload: u64,
        /// The packet.
        packet: PacketId,
        /// What became of it.
        outcome: Outcome,
    },
    /// Take the frame with this id back from the MAC if that is still possible, and then answer
    /// with [`Event::Failed`](crate::protocol::Event::Failed). Only with [`Mac::cancelling`](crate::protocol::Mac::cancelling).
    Cancel(u64),
    /// Make a payload of others. Only the protocols that code ask for this.
    Combine(Combination),
}
