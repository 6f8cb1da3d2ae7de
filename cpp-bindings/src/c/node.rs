use std::collections::VecDeque;
use std::ffi::CString;
use std::ptr;

use anypath_export::c_string;
use anypath_export::view::anypath_position;
use libc::c_char;

use super::boundary::{
    Checked, answer, anypath_status, array, call, characters, create, fill, free, need,
};
use super::settings::anypath_settings;
use crate::bridge::ffi;
use crate::protocol::{self, Node, Oracle};

/// What an action asks for or reports. Later releases may add reports: ignore unknown ones.
#[repr(C)]
#[allow(clippy::upper_case_acronyms)]
pub enum anypath_action_kind {
    /// Transmit the header, followed by the payload if there is one. Then call
    /// `anypath_node_transmitted`.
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
}

/// Something that the caller must do or may count. What does not apply is zero or empty. May grow.
#[repr(C)]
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
    /// The hops of a delivery, or a forwarder's rank among the candidates, from zero.
    pub count: u8,
    /// The kind of a frame, such as "data" or "ack", or the reason for a drop, such as "no-route".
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
}

/// One node running one protocol: a state machine without I/O.
pub struct anypath_node {
    machine: Node,
    pending: VecDeque<ffi::Action>,
    /// The action that the caller holds, with what it points into. Boxed, so that it lies outside
    /// the node, which the caller may change meanwhile.
    lent: Option<Box<(anypath_action, CString, Vec<u8>)>>,
}

fn event(
    node: Option<&mut anypath_node>,
    body: impl FnOnce(&mut Node) -> Checked<Vec<ffi::Action>>,
) -> anypath_status {
    call(|| {
        let node = need("node", node)?;
        node.pending.extend(body(&mut node.machine)?);
        Ok(())
    })
}

/// A node that starts at time `now`. Give each node, and each restart, another seed. The oracle may
/// be NULL, unless "Knowledge" is "known" or "Coordination" is "ideal": then all nodes share one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_new(
    settings: Option<&anypath_settings>,
    address: u32,
    seed: u64,
    oracle: Option<&Oracle>,
    now: u64,
    node: *mut *mut anypath_node,
) -> anypath_status {
    let start = || {
        let settings = need("settings", settings)?;
        let own = protocol::new_oracle();
        let oracle = if settings.protocol.needs_oracle() { oracle } else { oracle.or(Some(&own)) };
        let setup = ffi::Setup { address, seed, ..settings.setup };
        let machine = *protocol::new_node(&settings.protocol, setup, need("oracle", oracle)?, now)?;
        Ok(Box::new(anypath_node { machine, pending: VecDeque::new(), lent: None }))
    };
    unsafe { create(node, start) }
}

/// The application sends a packet to a node, a group or `ANYPATH_BROADCAST`. You keep the payload,
/// and lend the node a handle for it, never zero, until `ANYPATH_RELEASE`.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_send(
    node: Option<&mut anypath_node>,
    now: u64,
    destination: u32,
    payload: u64,
    payload_bytes: u32,
    hop_limit: u8,
) -> anypath_status {
    let payload = ffi::Payload::plain(payload, payload_bytes);
    event(node, |node| Ok(node.send(now, destination, payload, hop_limit)?))
}

/// A frame arrived on one of the node's radios. `payload` is a new loan, or zero if the frame has
/// none. A malformed frame is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_receive(
    node: Option<&mut anypath_node>,
    now: u64,
    from: u32,
    radio: u8,
    header: *const u8,
    header_length: usize,
    payload: u64,
    payload_bytes: u32,
) -> anypath_status {
    let payload = ffi::Payload::plain(payload, payload_bytes);
    event(node, |node| {
        let header = unsafe { array("header", header, header_length) }?;
        Ok(node.receive(now, from, radio, header, payload)?)
    })
}

/// A frame has left the radio, or never will.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_transmitted(
    node: Option<&mut anypath_node>,
    now: u64,
    frame: u64,
) -> anypath_status {
    event(node, |node| Ok(node.transmitted(now, frame)?))
}

/// The node's deadline has come.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_expire(node: Option<&mut anypath_node>, now: u64) -> anypath_status {
    event(node, |node| Ok(node.expire(now)?))
}

/// The application joins a group: an address in 224.0.0.0/4.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_join(
    node: Option<&mut anypath_node>,
    now: u64,
    group: u32,
) -> anypath_status {
    event(node, |node| Ok(node.join(now, group)?))
}

/// The application leaves a group.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_leave(
    node: Option<&mut anypath_node>,
    now: u64,
    group: u32,
) -> anypath_status {
    event(node, |node| Ok(node.leave(now, group)?))
}

/// The node is now here.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_moved(
    node: Option<&mut anypath_node>,
    now: u64,
    position: anypath_position,
) -> anypath_status {
    let anypath_position { x, y, z } = position;
    event(node, |node| Ok(node.moved(now, ffi::Position { x, y, z })?))
}

/// The oracle has new links, or one of the node's radios came up.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_links_changed(
    node: Option<&mut anypath_node>,
    now: u64,
) -> anypath_status {
    event(node, |node| Ok(node.links_changed(now)?))
}

/// The oldest action that events have left, or NULL if there is none. Take them all after each
/// event. It is valid until the next is taken from this node, or the node is freed.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_node_next_action(
    node: Option<&mut anypath_node>,
) -> *const anypath_action {
    let Some(node) = node else { return ptr::null() };
    node.lent = node.pending.pop_front().map(lend);
    node.lent.as_ref().map_or(ptr::null(), |lent| &raw const lent.0)
}

fn lend(action: ffi::Action) -> Box<(anypath_action, CString, Vec<u8>)> {
    use anypath_action_kind::*;

    let label = c_string(&action.label);
    let view = anypath_action {
        kind: match action.kind {
            ffi::ActionKind::Transmit => ANYPATH_TRANSMIT,
            ffi::ActionKind::Deliver => ANYPATH_DELIVER,
            ffi::ActionKind::Release => ANYPATH_RELEASE,
            ffi::ActionKind::Originated => ANYPATH_ORIGINATED,
            ffi::ActionKind::Forwarded => ANYPATH_FORWARDED,
            ffi::ActionKind::Suppressed => ANYPATH_SUPPRESSED,
            _ => ANYPATH_DROPPED,
        },
        payload: action.payload,
        origin: action.packet.origin,
        destination: action.packet.destination,
        sequence: action.packet.sequence,
        count: action.count,
        label: label.as_ptr(),
        frame: action.frame,
        to: action.to,
        radios: action.radios,
        basic_rate: action.basic_rate,
        retransmission: action.retransmission,
        header: action.header.as_ptr(),
        header_length: action.header.len(),
    };
    Box::new((view, label, action.header))
}

/// When the node next wants `anypath_node_expire`, or `UINT64_MAX`. Any event may change it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_deadline(
    node: Option<&anypath_node>,
    deadline: *mut u64,
) -> anypath_status {
    unsafe { answer(deadline, || Ok(need("node", node)?.machine.deadline())) }
}

/// The largest payload that fits in a frame behind the node's longest header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_max_payload(
    node: Option<&anypath_node>,
    bytes: *mut usize,
) -> anypath_status {
    unsafe { answer(bytes, || Ok(need("node", node)?.machine.max_payload())) }
}

/// The candidates through which the node would now reach a destination, best first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_candidates(
    node: Option<&mut anypath_node>,
    now: u64,
    destination: u32,
    buffer: *mut u32,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let candidates = || Ok(need("node", node)?.machine.candidates(now, destination)?);
    unsafe { fill(buffer, capacity, length, candidates) }
}

/// The node's routes and neighbours, as lines for people to read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_routing_table(
    node: Option<&mut anypath_node>,
    now: u64,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let table = || Ok(characters(&need("node", node)?.machine.routing_table(now)?));
    unsafe { fill(buffer, capacity, length, table) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_node_free(node: *mut anypath_node) {
    unsafe { free(node) }
}

/// The length of the header with which a frame begins, or zero if it is none of ours. The frame's
/// first four bytes are enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_header_length(
    frame: *const u8,
    frame_length: usize,
    header_length: *mut usize,
) -> anypath_status {
    unsafe {
        answer(header_length, || Ok(protocol::header_length(array("frame", frame, frame_length)?)))
    }
}

/// A header as one line for people to read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_describe_header(
    header: *const u8,
    header_length: usize,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    unsafe {
        fill(buffer, capacity, length, || {
            Ok(characters(&protocol::describe_header(array("header", header, header_length)?)?))
        })
    }
}
