//! The side of a node's knowledge that the node itself tends.

use std::fmt::Write;
use std::time::Duration;

use crate::protocol::kit::wire::Parsed;
use crate::protocol::kit::{Host, Knowledge, Route, Topology};
use crate::protocol::vocabulary::{Address, Named};

/// A frame that was a fair trial of its link.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trial {
    pub counter: u16,
    pub snr_db: Option<f64>,
}

/// The defaults take no notice.
pub(crate) trait Source: Knowledge {
    /// The node that a packet for this address should be sent to, if it lies behind one.
    fn gateway(&mut self, _host: &mut Host, _address: Address) -> Option<Address> {
        None
    }

    /// The neighbour that stands for the latest route to a destination. Asking changes nothing.
    fn next_hop(&mut self, _host: &mut Host, _to: Address) -> Option<Address> {
        None
    }

    /// The node's groups, ranges, forwarding or radios have changed.
    fn host_changed(&mut self, _host: &mut Host) {}

    /// Whether anything was learned since the last call that a waiting packet could use.
    fn take_news(&mut self) -> bool {
        false
    }

    fn beacon(&mut self, _host: &mut Host, _from: Address, _body: &[u8]) -> Parsed<()> {
        Ok(())
    }

    /// Any frame came from this neighbour.
    fn heard(&mut self, _host: &mut Host, _from: Address, _radios: u32, _trial: Option<Trial>) {}

    fn expire(&mut self, _host: &mut Host) {}

    fn deadline(&self) -> Option<Duration> {
        None
    }

    fn table(&mut self, _host: &mut Host) -> String {
        String::new()
    }

    fn entries(&self) -> usize {
        0
    }
}

pub(super) struct Nothing;

impl Knowledge for Nothing {}

impl Source for Nothing {}

/// One line for each destination that has a route.
pub(super) fn route_table(
    knowledge: &mut dyn Knowledge,
    host: &mut Host,
    all: Vec<Address>,
) -> String {
    let mut table =
        format!("{:<16}{:>8}{:>8}  Candidates (delivery)\n", "Destination", "Cost", "ETX");
    for destination in all {
        let Some(Route { candidates, advert, .. }) = knowledge.route(host, destination, None)
        else {
            continue;
        };
        let _ = write!(table, "{:<16}{:>8.3}{:>8.3} ", Named(destination), advert.cost, advert.etx);
        for candidate in candidates {
            let _ = write!(table, " {} ({:.2})", Named(candidate.id), candidate.delivery);
        }
        table.push('\n');
    }
    table
}

/// One line for each node that link state gives a path to.
pub(super) fn path_table(topology: &Topology, from: Address) -> String {
    let mut table = format!("{:<16}{:>8}  Next hop\n", "Node", "ETX");
    for &node in &topology.0.addresses {
        if let Some((next, etx)) = topology.next_hop(from, node) {
            let _ = writeln!(table, "{:<16}{etx:>8.3}  {}", Named(node), Named(next));
        }
    }
    table
}
