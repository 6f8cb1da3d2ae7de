//! What a protocol must provide. [`Node`](super::Node) does the rest for all of them.

use std::time::Duration;

use super::context::Context;
use super::knowledge::Selection;
use super::wire::Parsed;
use super::{Address, Class, Parameter, Payload, Settings, Setup};
use crate::Result;

/// A protocol's entry in [`Protocol::definition`](super::Protocol::definition).
pub(crate) struct Definition {
    pub name: &'static str,
    /// Its number in the envelope, below 64.
    pub code: u8,
    pub parameters: &'static [&'static [Parameter]],
    pub start: fn(&Settings, &Setup) -> Result<Box<dyn Machine>>,
    /// A message as one line for people to read.
    pub describe: fn(&[u8]) -> Parsed<String>,
}

/// A frame addressed to this protocol.
pub(crate) struct Incoming<'a> {
    pub from: Address,
    pub body: &'a [u8],
    /// It is a link unicast to another node.
    pub overheard: bool,
    /// The machine takes this to keep it. What it leaves is released for it.
    pub payload: Option<Payload>,
}

/// What the radio says of a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Transmitted,
    /// At the rate with this index.
    Attempted(usize),
    Acknowledged,
    Failed,
}

/// One node's state in one protocol.
pub(crate) trait Machine: Send {
    /// How candidates are to be chosen, for a protocol that needs routes.
    fn selection(&self) -> Option<Selection> {
        None
    }

    /// The most bytes of message that it puts before a payload.
    fn max_data_header(&self) -> usize;

    /// A packet from the application. A multicast machine only gets groups.
    fn send(&mut self, cx: &mut Context<'_>, destination: Address, payload: Payload, hop_limit: u8);

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()>;

    /// A caller may fail to report a frame, so never wait for this without a timer.
    fn transmitted(&mut self, _cx: &mut Context<'_>, _frame: u64, _fate: Fate) {}

    /// A link unicast to this neighbour drew no acknowledgement. The MAC may try again.
    fn unanswered(&mut self, _cx: &mut Context<'_>, _neighbour: Address) {}

    /// Whether the application's next packet should come now, rather than wait with the host.
    fn has_room(&self, _class: Class) -> bool {
        true
    }

    /// Handles every timer that is due.
    fn expire(&mut self, cx: &mut Context<'_>);

    fn deadline(&self) -> Option<Duration>;

    /// The node became a member; [`Context::is_member`] already says so.
    fn joined(&mut self, _cx: &mut Context<'_>, _group: Address) {}

    /// The node ceased to be a member.
    fn left(&mut self, _cx: &mut Context<'_>, _group: Address) {}

    /// Routes or members that were missing may now be known.
    fn knowledge_changed(&mut self, _cx: &mut Context<'_>) {}

    /// Lines for the routing table, beside those of the node's knowledge.
    fn table(&self, _now: Duration) -> String {
        String::new()
    }

    /// The entries in all its tables, queues and timers.
    fn entries(&self) -> usize;
}
