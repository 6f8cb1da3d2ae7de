//! What goes into a node and what comes out.

use std::fmt;
use std::net::Ipv4Addr;

use crate::network::Position;

/// A node or a group: an IPv4 address in host order. Groups lie in 224.0.0.0/4.
pub type Address = u32;

/// The destination that stands for every node of the network.
pub const BROADCAST: Address = Address::MAX;

pub(crate) fn is_group(address: Address) -> bool {
    Ipv4Addr::from(address).is_multicast()
}

pub(crate) fn in_subnets(subnets: &[(Address, u8)], address: Address) -> bool {
    subnets.iter().any(|&(base, length)| (base ^ address).leading_zeros() >= length.into())
}

/// Prints an address dotted, or as a bare number where it can only be a node index.
pub(crate) struct Named(pub Address);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 1 << 24 { self.0.fmt(f) } else { Ipv4Addr::from(self.0).fmt(f) }
    }
}

/// The loan of one application packet. It cannot be copied, so it is released at most once.
#[derive(Debug, PartialEq, Eq)]
pub struct Payload {
    handle: u64,
    bytes: u32,
}

impl Payload {
    /// A payload of this size, which the caller knows by `handle`.
    pub fn new(handle: u64, bytes: u32) -> Self {
        Self { handle, bytes }
    }

    pub(crate) fn handle(&self) -> u64 {
        self.handle
    }

    pub(crate) fn bytes(&self) -> u32 {
        self.bytes
    }
}

/// The identity of an application packet throughout the network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct PacketId {
    /// The node that sent it first.
    pub origin: Address,
    /// The node or group that it is for.
    pub destination: Address,
    /// The origin's number for it.
    pub sequence: u32,
}

impl fmt::Display for PacketId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}>{}#{}", Named(self.origin), Named(self.destination), self.sequence)
    }
}

/// Something that happened to a node.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The application sends a packet.
    Send {
        /// A node, a group or [`BROADCAST`].
        destination: Address,
        /// The packet.
        payload: Payload,
        /// The most hops it may take.
        hop_limit: u8,
    },
    /// A frame arrived.
    Receive {
        /// The node that transmitted it.
        from: Address,
        /// The radio that heard it, below 32.
        radio: u8,
        /// Its [`Frame::header`].
        header: &'a [u8],
        /// A new loan of its payload, if it has one.
        payload: Option<Payload>,
    },
    /// The frame with this [`Frame::id`] has left the radio, or never will.
    Transmitted(u64),
    /// The node's deadline has come.
    Deadline,
    /// The application joins a group.
    Join(Address),
    /// The application leaves a group.
    Leave(Address),
    /// The node is now here.
    Moved(Position),
    /// The node now takes delivery for these `(address, prefix length)` ranges as well: its other
    /// addresses, and the wired networks behind it.
    Subnets(&'a [(Address, u8)]),
    /// The [`Oracle`](super::Oracle) has new links, or one of the node's radios came up.
    LinksChanged,
}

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
    /// To be returned in [`Event::Transmitted`].
    pub id: u64,
    /// The message's name, such as `data`, `ack` or `beacon`.
    pub kind: &'static str,
    /// One neighbour, or [`BROADCAST`].
    pub to: Address,
    /// Bit n is set if the frame goes out on radio n.
    pub radios: u32,
    /// Its class of bit rate.
    pub rate: Rate,
    /// The protocol's own bytes.
    pub header: Vec<u8>,
    /// The handle of the payload that follows the header.
    pub payload: Option<u64>,
    /// The application packet that it carries.
    pub packet: Option<PacketId>,
    /// Whether this node has already transmitted that packet.
    pub retransmission: bool,
}

/// Why a node gave a packet up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DropReason {
    /// It knows no way towards the destination.
    NoRoute,
    /// Its queue is full.
    QueueFull,
    /// No candidate answered within the transmission limit.
    RetryLimit,
    /// The packet has taken all the hops it may.
    HopLimit,
    /// The packet has waited too long.
    Expired,
    /// The group has no member.
    NoMembers,
    /// The node restarted while it held the packet. Only the ideal channel reports this.
    Restarted,
    /// The protocol does not carry packets to this kind of address.
    Unsupported,
}

impl DropReason {
    /// The reason in a few lower-case words joined by hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no-route",
            Self::QueueFull => "queue-full",
            Self::RetryLimit => "retry-limit",
            Self::HopLimit => "hop-limit",
            Self::Expired => "expired",
            Self::NoMembers => "no-members",
            Self::Restarted => "restarted",
            Self::Unsupported => "unsupported",
        }
    }
}

/// What a node did with its copy of a packet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It accepted the packet from its application.
    Originated,
    /// It is about to relay the packet. Holds its rank among the previous hop's candidates,
    /// from zero; zero too in a protocol without ranks.
    Forwarded(u8),
    /// It left the packet to a better-placed node.
    Suppressed,
    /// It gave the packet up.
    Dropped(DropReason),
}

/// Something that the caller must do, in the order given.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Transmit a frame, and answer with [`Event::Transmitted`].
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
}
