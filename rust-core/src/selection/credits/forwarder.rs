use crate::network::{Network, NodeId};
use crate::selection::paths::single_path_costs;
use crate::{Error, Result};

/// A node that sends mixtures of a source's packets.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Forwarder {
    /// The node.
    pub node: NodeId,
    /// Its expected transmissions for each of the source's packets, MORE's z.
    pub transmissions: f64,
    /// Its transmissions for each frame that it hears from upstream; zero for the source.
    pub credit: f64,
    /// The node above it in Pacifier's tree.
    pub parent: Option<NodeId>,
}

/// The source and the forwarders of one flow of mixtures.
///
/// The figures leave out what a source sends while the acknowledgement is on its way.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Forwarders {
    /// The source first. Each is upstream of those after it.
    pub list: Vec<Forwarder>,
}

impl Forwarders {
    /// The expected transmissions of all, for each of the source's packets.
    pub fn transmissions(&self) -> f64 {
        self.list.iter().map(|forwarder| forwarder.transmissions).sum()
    }

    /// Appends a node, with the credit that makes it send so many.
    pub(super) fn push(
        &mut self,
        network: &Network,
        node: NodeId,
        transmissions: f64,
        parent: Option<NodeId>,
    ) {
        let heard = self.heard_by(network, node);
        let credit = if heard > 0.0 { transmissions / heard } else { 0.0 };
        self.list.push(Forwarder { node, transmissions, credit, parent });
    }

    /// The frames that a node hears from those listed so far, for each packet.
    pub(super) fn heard_by(&self, network: &Network, node: NodeId) -> f64 {
        self.list.iter().map(|from| from.transmissions * network.delivery(from.node, node)).sum()
    }
}

/// Every node's ETX to or from one node.
pub(super) struct Costs(Vec<f64>);

impl Costs {
    pub fn to(network: &Network, destination: NodeId) -> Self {
        Self(single_path_costs(network, destination))
    }

    pub fn from(network: &Network, source: NodeId) -> Result<Self> {
        let reversed = network.links().map(|(from, to, delivery)| (to, from, delivery));
        Ok(Self::to(&Network::from_links(network.node_count(), reversed)?, source))
    }

    pub fn of(&self, node: NodeId) -> f64 {
        self.0[node as usize]
    }

    /// Least first, and of equals the lowest index.
    pub fn sort(&self, nodes: &mut [NodeId]) {
        nodes.sort_by(|&a, &b| self.of(a).total_cmp(&self.of(b)).then(a.cmp(&b)));
    }

    /// The next node on the best path from a node, given its links as `(other end, delivery)`.
    pub fn step(&self, node: NodeId, links: impl Iterator<Item = (NodeId, f64)>) -> Option<NodeId> {
        let nearer = links.filter(|&(other, _)| self.of(other) < self.of(node));
        let ways = nearer.map(|(other, delivery)| (self.of(other) + 1.0 / delivery, other));
        ways.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map(|(_, other)| other)
    }
}

/// Refuses an end that is no node, is the source, or has no finite ETX.
pub(super) fn check_end(
    network: &Network,
    source: NodeId,
    end: NodeId,
    etx: impl FnOnce() -> f64,
) -> Result<()> {
    let cause = if network.check(end)? == network.check(source)? {
        "is also the source".into()
    } else if etx().is_infinite() {
        format!("cannot be reached from node '{}'", network.name(source))
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!("node '{}'", network.name(end)), cause))
}
