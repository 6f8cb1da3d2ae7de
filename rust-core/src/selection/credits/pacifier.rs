//! Pacifier's tree and credits, after Koutsonikolas, Hu and Wang.

use std::collections::BTreeMap;

use super::forwarder::{Costs, Forwarders, check_end};
use crate::Result;
use crate::error::count_within;
use crate::network::{Network, NodeId};

impl Forwarders {
    /// The inner nodes of the tree of best ETX paths to the members, in rising ETX from the source.
    /// Each sends what its worst child does not overhear from those before it.
    pub fn pacifier(network: &Network, source: NodeId, members: &[NodeId]) -> Result<Self> {
        count_within("members", members.len(), 1, Network::MAX_NODES)?;
        let costs = Costs::from(network, network.check(source)?)?;
        let parent = |node| {
            costs.step(node, network.incoming(node).iter().map(|link| (link.node, link.delivery)))
        };
        let mut children = BTreeMap::<NodeId, Vec<NodeId>>::new();
        for &member in members {
            check_end(network, source, member, || costs.of(member))?;
            let mut child = member;
            while let Some(above) = parent(child) {
                children.entry(above).or_default().push(child);
                child = above;
            }
        }
        let (mut nodes, mut forwarders) =
            (Vec::from_iter(children.keys().copied()), Self { list: Vec::new() });
        costs.sort(&mut nodes);
        for node in nodes {
            let held =
                if node == source { 1.0 } else { forwarders.heard_by(network, node).min(1.0) };
            let need = |&child| {
                (held - forwarders.heard_by(network, child)) / network.delivery(node, child)
            };
            let transmissions = children[&node].iter().map(need).fold(0.0, f64::max);
            forwarders.push(network, node, transmissions, parent(node));
        }
        Ok(forwarders)
    }
}
