//! The one declaration from which everything else learns of a protocol.

use std::{fmt, ptr};

use super::machine::Machine;
use super::parameter::Parameter;
use super::setup::Setup;
use super::values::Values;
use super::wire::Parsed;
use crate::Result;

const MAX_TABLES: usize = 12;

/// What a protocol carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Packets to single nodes, and to [`BROADCAST`](super::BROADCAST).
    Unicast,
    /// Packets to groups.
    Multicast,
}

/// Makes one node's state, or refuses the parameters or a MAC that offers too little.
pub type Start = fn(&Values, &Setup) -> Result<Box<dyn Machine>>;

/// A protocol's name, kind and parameters. Keep it in a `static`, and give it to
/// [`Protocol::own`](crate::protocol::Protocol::own).
#[must_use]
pub struct Definition {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) code: u8,
    pub(crate) start: Start,
    pub(crate) describe: fn(&[u8]) -> Parsed<String>,
    pub(crate) routed: bool,
    pub(crate) link_state: bool,
    pub(crate) best_effort: bool,
    tables: [&'static [Parameter]; MAX_TABLES],
    table_count: usize,
}

impl Definition {
    /// A protocol without parameters. Its name is of lower-case letters, digits and hyphens.
    pub const fn new(name: &'static str, kind: Kind, start: Start) -> Self {
        Self {
            name,
            kind,
            code: 63,
            start,
            describe: |body| Ok(format!("message of {} bytes", body.len())),
            routed: false,
            link_state: false,
            best_effort: false,
            tables: [&[]; MAX_TABLES],
            table_count: 0,
        }
    }

    /// Adds the `TABLE` that [`parameters!`](super::parameters) made. There is room for twelve.
    pub const fn with(mut self, table: &'static [Parameter]) -> Self {
        self.tables[self.table_count] = table;
        self.table_count += 1;
        self
    }

    /// Its number in frames. Yours may have 48 to 63, and has 63 unless you say so. Protocols that
    /// share a network need different ones.
    pub const fn code(self, code: u8) -> Self {
        Self { code, ..self }
    }

    /// How to show a message as one line, for traces and logs.
    pub const fn described_by(self, describe: fn(&[u8]) -> Parsed<String>) -> Self {
        Self { describe, ..self }
    }

    /// Gives it [`Knowledge`](super::Knowledge) of links, candidates and members, with the
    /// parameters of that. Other protocols know nothing and send no beacons.
    pub const fn routed(self) -> Self {
        Self { routed: true, ..self }
    }

    /// Makes it [routed](Self::routed), with a [`Topology`](super::Topology) as well. Where links are
    /// measured, every node then floods its own to all others.
    pub const fn link_state(self) -> Self {
        Self { link_state: true, ..self.routed() }
    }

    /// Says that it can lose a unicast packet without reporting a drop, as any protocol without
    /// acknowledgements can. The fault harness then does not ask where every packet went.
    pub const fn best_effort(self) -> Self {
        Self { best_effort: true, ..self }
    }

    pub(crate) fn tables(&self) -> &[&'static [Parameter]] {
        &self.tables
    }
}

/// Two are equal only if they are the same one.
impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for Definition {}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
