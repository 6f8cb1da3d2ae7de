//! An action as C sees it. This is its one description outside the core, but for C++'s copy.
#![allow(non_camel_case_types)]

use std::ffi::CString;

use anypath::protocol::{Action, Combination, Frame, Outcome, PacketId, Rate};
use anypath::{Error, Result};
use libc::c_char;

use self::anypath_action_kind::*;
use crate::class;
use crate::owned::{List, c_string};

/// What an action asks for or reports. Later releases may add reports: ignore unknown ones.
#[repr(C)]
#[derive(Clone, Copy, Default)]
#[allow(clippy::upper_case_acronyms)]
pub enum anypath_action_kind {
    /// Transmit the header, followed by the payload if there is one. Then call
    /// `anypath_node_transmitted`.
    #[default]
    ANYPATH_TRANSMIT = 0,
    /// Hand the payload to the application.
    ANYPATH_DELIVER = 1,
    /// The loan of the payload has ended.
    ANYPATH_RELEASE = 2,
    /// A report: the node accepted the packet from its application.
    ANYPATH_ORIGINATED = 3,
    /// A report: it is about to relay the packet.
    ANYPATH_FORWARDED = 4,
    /// A report: it left the packet to a better-placed node.
    ANYPATH_SUPPRESSED = 5,
    /// A report: it gave the packet up.
    ANYPATH_DROPPED = 6,
    /// Take `frame` back from the MAC if that is still possible, and then report
    /// `ANYPATH_EVENT_FAILED`. Only a MAC that offers `cancelling` gets this.
    ANYPATH_CANCEL = 7,
    /// Make a payload of `payload_bytes` from `parts` with `anypath_combine`, and lend it to the node
    /// under the handle `payload`. Only the protocols that code ask for this. The handle's highest
    /// bit is set, so keep that bit of yours clear.
    ANYPATH_COMBINE = 8,
}

/// A payload that the node holds, and what to multiply it by.
#[repr(C)]
pub struct anypath_part {
    pub payload: u64,
    pub coefficient: u8,
}

/// Something that the caller must do or may count. What does not apply is zero or empty. May grow.
#[repr(C)]
#[derive(Default)]
pub struct anypath_action {
    pub kind: anypath_action_kind,
    /// The payload's handle.
    pub payload: u64,
    /// The node that first sent the packet.
    pub origin: u32,
    /// The node or group that the packet is for.
    pub destination: u32,
    /// The origin's number for the packet.
    pub sequence: u32,
    /// `hops` or `rank`, whichever applies.
    pub count: u8,
    /// `frame_kind` or `reason`, whichever applies.
    pub label: *const c_char,
    /// The frame's number, for `anypath_node_transmitted`.
    pub frame: u64,
    /// The neighbour that the frame is for, or `ANYPATH_BROADCAST`.
    pub to: u32,
    /// Bit n is set if the frame goes out on radio n.
    pub radios: u32,
    /// Whether a radio with two bit rates sends the frame at the lower.
    pub basic_rate: bool,
    /// Whether this node has transmitted the packet before.
    pub retransmission: bool,
    /// The protocol's own bytes.
    pub header: *const u8,
    pub header_length: usize,
    /// The hops that a delivered packet took.
    pub hops: u8,
    /// A forwarder's rank among the candidates, from zero.
    pub rank: u8,
    /// The frame's message, such as "data" or "ack".
    pub frame_kind: *const c_char,
    /// Why the packet was dropped, such as "no-route".
    pub reason: *const c_char,
    /// The MAC queue that the frame goes in, such as `ANYPATH_VOICE`.
    pub access_class: u8,
    /// Whether the MAC is to repeat the frame until it is acknowledged, and report how that goes in
    /// place of `anypath_node_transmitted`. Only a MAC that offers `link_unicast` gets such frames.
    pub confirmed: bool,
    /// Whether the frame must go at `bit_rate`, a place in the MAC's rates.
    pub has_bit_rate: bool,
    pub bit_rate: u8,
    /// Whether the frame goes now or never, without contention. Only a MAC that offers `instants`
    /// gets this or the next three.
    pub at_once: bool,
    /// Whether it then does not go while the medium is busy.
    pub yields: bool,
    /// For this long after its end, neither its sender nor those that hear it contend.
    pub reserve: u64,
    /// Unless zero, it is a control frame of the MAC with this many bytes on the air.
    pub short_bytes: u16,
    /// The size of the payload to make, and what it is made of.
    pub payload_bytes: u32,
    pub parts: *const anypath_part,
    pub part_count: usize,
    /// Whether the payload to make or to transmit is a mixture, and so no one packet. If one to make
    /// is not, it is the packet that `origin`, `destination` and `sequence` name, decoded.
    pub mixture: bool,
}

/// The C form of an event's actions.
pub fn flatten(actions: Vec<Action>) -> Result<List<anypath_action>> {
    let mut texts = Vec::<CString>::new();
    let mut keep = |text: &str| {
        texts.push(c_string(text));
        texts[texts.len() - 1].as_ptr()
    };
    let mut parts = Vec::new();
    let flat = actions.iter().map(|action| anypath_action::of(action, &mut keep, &mut parts));
    Ok(List::new(flat.collect::<Result<_>>()?, (actions, texts, parts)))
}

impl anypath_action {
    fn of(
        action: &Action,
        keep: &mut impl FnMut(&str) -> *const c_char,
        lists: &mut Vec<Vec<anypath_part>>,
    ) -> Result<Self> {
        let unknown = || Error::invalid("action", format!("{action:?} has no form in C"));
        Ok(match *action {
            Action::Transmit(ref frame) => Self::transmit(frame, keep(frame.kind)),
            Action::Cancel(frame) => Self { frame, ..Self::plain(ANYPATH_CANCEL, 0, None) },
            Action::Combine(Combination { payload, bytes, ref parts, packet, .. }) => {
                let part = |&(coefficient, payload)| anypath_part { payload, coefficient };
                lists.push(parts.iter().map(part).collect());
                Self {
                    payload_bytes: bytes,
                    parts: lists[lists.len() - 1].as_ptr(),
                    part_count: parts.len(),
                    mixture: packet.is_none(),
                    ..Self::plain(ANYPATH_COMBINE, payload, packet)
                }
            }
            Action::Release(payload) => Self::plain(ANYPATH_RELEASE, payload, None),
            Action::Deliver { payload, packet, hops, .. } => {
                Self { hops, count: hops, ..Self::plain(ANYPATH_DELIVER, payload, Some(packet)) }
            }
            Action::Report { payload, packet, outcome, .. } => {
                let report = |kind| Self::plain(kind, payload, Some(packet));
                match outcome {
                    Outcome::Originated => report(ANYPATH_ORIGINATED),
                    Outcome::Forwarded(rank) => {
                        Self { rank, count: rank, ..report(ANYPATH_FORWARDED) }
                    }
                    Outcome::Suppressed => report(ANYPATH_SUPPRESSED),
                    Outcome::Dropped(reason) => {
                        let reason = keep(reason.name());
                        Self { reason, label: reason, ..report(ANYPATH_DROPPED) }
                    }
                    _ => return Err(unknown()),
                }
            }
            _ => return Err(unknown()),
        })
    }

    fn transmit(frame: &Frame, frame_kind: *const c_char) -> Self {
        Self {
            frame_kind,
            label: frame_kind,
            frame: frame.id,
            to: frame.to,
            radios: frame.radios,
            basic_rate: frame.rate == Rate::Basic,
            retransmission: frame.retransmission,
            header: frame.header.as_ptr(),
            header_length: frame.header.len(),
            access_class: class::number(frame.class),
            confirmed: frame.confirmed,
            has_bit_rate: frame.bit_rate.is_some(),
            bit_rate: frame.bit_rate.unwrap_or(0),
            at_once: frame.at_once,
            yields: frame.yields,
            reserve: frame.reserve.as_nanos().try_into().unwrap_or(u64::MAX),
            short_bytes: frame.short.unwrap_or(0),
            mixture: frame.payload.is_some() && frame.packet.is_none(),
            ..Self::plain(ANYPATH_TRANSMIT, frame.payload.unwrap_or(0), frame.packet)
        }
    }

    fn plain(kind: anypath_action_kind, payload: u64, packet: Option<PacketId>) -> Self {
        let PacketId { origin, destination, sequence, .. } =
            packet.unwrap_or(PacketId::new(0, 0, 0));
        let empty = c"".as_ptr();
        Self {
            kind,
            payload,
            origin,
            destination,
            sequence,
            label: empty,
            frame_kind: empty,
            reason: empty,
            header: empty.cast(),
            ..Self::default()
        }
    }
}
