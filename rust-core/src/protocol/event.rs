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

/// An access class of 802.11e. Each has its own queue and its own turn at the radio.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[non_exhaustive]
pub enum Class {
    /// Traffic that gives way to all other.
    Background,
    /// Ordinary traffic.
    #[default]
    BestEffort,
    /// Traffic that goes before the ordinary.
    Video,
    /// Traffic that goes before all other.
    Voice,
}

impl Class {
    pub(crate) const COUNT: usize = 4;
    pub(crate) const BY_PRIORITY: [Self; Self::COUNT] =
        [Self::Voice, Self::Video, Self::BestEffort, Self::Background];

    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

/// The loan of one application packet. It cannot be copied, so it is released at most once.
#[derive(Debug, PartialEq, Eq)]
pub struct Payload {
    handle: u64,
    bytes: u32,
    class: Class,
    ordered: bool,
}

impl Payload {
    /// A payload of this size, which the caller knows by `handle`.
    pub fn new(handle: u64, bytes: u32) -> Self {
        Self { handle, bytes, class: Class::default(), ordered: false }
    }

    /// Puts it in an access class. Frames do not carry the class, so name it at every hop.
    pub fn with_class(self, class: Class) -> Self {
        Self { class, ..self }
    }

    /// Asks that it be delivered after the earlier such packets of its class, as TCP needs.
    pub fn in_order(self) -> Self {
        Self { ordered: true, ..self }
    }

    pub(crate) fn class(&self) -> Class {
        self.class
    }

    pub(crate) fn is_ordered(&self) -> bool {
        self.ordered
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

/// How a frame reached a node.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Reception {
    /// It is a link unicast to another node.
    pub overheard: bool,
    /// The sender's MAC has transmitted it before.
    pub repeated: bool,
    /// Its signal over the noise in 20 MHz, without interference.
    pub snr_db: Option<f64>,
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
    /// [`Receive`](Self::Receive), from a MAC that can tell more.
    Hear {
        /// The node that transmitted it.
        from: Address,
        /// The radio that heard it, below 32.
        radio: u8,
        /// Its [`Frame::header`].
        header: &'a [u8],
        /// A new loan of its payload, if it has one.
        payload: Option<Payload>,
        /// How it arrived.
        reception: Reception,
    },
    /// The frame with this [`Frame::id`] has left the radio, or never will. It is not for
    /// [confirmed](Frame::confirmed) frames.
    Transmitted(u64),
    /// The MAC is transmitting a confirmed frame, for the first time or again.
    Attempted {
        /// Its [`Frame::id`].
        frame: u64,
        /// The bit rate of this attempt in Mbit/s; anything if there is only one.
        megabits: f64,
    },
    /// The neighbour has acknowledged this confirmed frame.
    Acknowledged(u64),
    /// The MAC has dropped this frame: at its retry limit, from its queue, or when told to.
    Failed(u64),
    /// A transmission of confirmed frames to this neighbour drew no acknowledgement.
    Unanswered(Address),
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
    /// The MAC queue that it goes in.
    pub class: Class,
    /// Whether the node waits for [`Event::Acknowledged`] or [`Event::Failed`]. Only with
    /// [`Mac::link_unicast`](super::Mac::link_unicast).
    pub confirmed: bool,
    /// Its place in [`Mac::rates`](super::Mac::rates), unless the MAC is to choose.
    pub bit_rate: Option<u8>,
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
    /// Take the frame with this id back from the MAC if that is still possible, and then answer
    /// with [`Event::Failed`]. Only with [`Mac::cancelling`](super::Mac::cancelling).
    Cancel(u64),
}
