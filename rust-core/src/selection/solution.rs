use super::{Advert, Limit};
use crate::network::{Network, NodeId};

/// Every node's candidates and costs towards one destination.
///
/// Methods that take a [`NodeId`] panic on one that is out of range.
#[derive(Debug, Clone)]
pub struct Solution {
    destination: NodeId,
    /// Each node has room here for as many candidates as it could list.
    candidates: Vec<NodeId>,
    /// Where each node's candidates start, and how many there are.
    spans: Vec<(u32, u32)>,
    pub(super) adverts: Vec<Advert>,
}

impl Solution {
    /// No node has candidates or a route yet.
    pub(super) fn empty(network: &Network, destination: NodeId, limit: Limit) -> Self {
        let mut room = 0;
        let span = |node| {
            let start = room as u32;
            room += network.outgoing(node).len().min(limit.get());
            (start, 0)
        };
        let spans = network.nodes().map(span).collect();
        let mut adverts = vec![Advert::UNREACHABLE; network.node_count()];
        adverts[destination as usize] = Advert::DESTINATION;
        Self { destination, candidates: vec![0; room], spans, adverts }
    }

    /// The candidates must be distinct neighbours, within the limit.
    pub(super) fn set_candidates(
        &mut self,
        node: NodeId,
        ids: impl ExactSizeIterator<Item = NodeId>,
    ) {
        let (start, count) = &mut self.spans[node as usize];
        *count = ids.len() as u32;
        self.candidates[*start as usize..].iter_mut().zip(ids).for_each(|(slot, id)| *slot = id);
    }

    /// The node that all candidates lead to.
    pub fn destination(&self) -> NodeId {
        self.destination
    }

    /// The number of nodes in the network that was solved.
    pub fn node_count(&self) -> usize {
        self.spans.len()
    }

    /// A node's candidates, best first.
    pub fn candidates(&self, node: NodeId) -> &[NodeId] {
        let (start, count) = self.spans[node as usize];
        &self.candidates[start as usize..][..count as usize]
    }

    /// A node's costs.
    pub fn advert(&self, node: NodeId) -> Advert {
        self.adverts[node as usize]
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.adverts == other.adverts
            && (0..self.node_count() as NodeId).all(|n| self.candidates(n) == other.candidates(n))
    }
}
