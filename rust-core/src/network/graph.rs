use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Position;
use crate::error::probability;
use crate::radio::Propagation;
use crate::{Error, Result};

/// A node's index in its network, from zero.
pub type NodeId = u32;

/// One directed link, seen from one of its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The node at the other end.
    pub node: NodeId,
    /// The probability that one frame crosses; above zero.
    pub delivery: f64,
}

/// Every node's links in one array, sorted by node and then by the other end.
#[derive(Debug, Clone, PartialEq)]
struct Adjacency {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Adjacency {
    fn new(nodes: usize, mut links: Vec<(NodeId, NodeId, f64)>) -> Self {
        links.sort_by_key(|&(near, far, _)| (near, far));
        let starts =
            (0..=nodes).map(|node| links.partition_point(|l| (l.0 as usize) < node)).collect();
        let links = links.into_iter().map(|(_, node, delivery)| Link { node, delivery }).collect();
        Self { starts, links }
    }

    fn of(&self, node: NodeId) -> &[Link] {
        &self.links[self.starts[node as usize]..self.starts[node as usize + 1]]
    }
}

/// A sparse directed graph of delivery probabilities, with optional names and positions.
///
/// Methods that take a [`NodeId`] and return no `Result` panic on one that is out of range.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    outgoing: Adjacency,
    incoming: Adjacency,
    names: Option<Vec<String>>,
    positions: Option<Vec<Position>>,
}

impl Network {
    /// The most nodes that a network may have.
    pub const MAX_NODES: usize = 10_000_000;

    /// A network from directed `(source, target, delivery)` links. Zero means no link.
    pub fn from_links(
        nodes: usize,
        links: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
    ) -> Result<Self> {
        if nodes > Self::MAX_NODES {
            return Err(Error::invalid("nodes", format!("more than {}", Self::MAX_NODES)));
        }
        let mut seen = FxHashSet::default();
        let mut kept = Vec::new();
        for (source, target, delivery) in links {
            if let Some(stray) = [source, target].into_iter().find(|&end| end as usize >= nodes) {
                return Err(Error::UnknownNode(stray.to_string()));
            }
            let name = format!("link {source} -> {target}");
            if source == target || !seen.insert((source, target)) {
                return Err(Error::invalid(name, "joins a node to itself, or is given twice"));
            }
            if probability(&name, delivery)? > 0.0 {
                kept.push((source, target, delivery));
            }
        }
        let reversed = kept.iter().map(|&(source, target, p)| (target, source, p)).collect();
        Ok(Self {
            outgoing: Adjacency::new(nodes, kept),
            incoming: Adjacency::new(nodes, reversed),
            names: None,
            positions: None,
        })
    }

    /// A network whose links are those that the radio crosses with at least `min_delivery`.
    pub fn from_positions(
        positions: Vec<Position>,
        radio: &dyn Propagation,
        min_delivery: f64,
    ) -> Result<Self> {
        probability("min-delivery", min_delivery)?;
        let mut links = Vec::new();
        for (source, here) in (0..).zip(&positions) {
            for (target, there) in (0..).zip(&positions) {
                let delivery = radio.delivery(here.distance(*there));
                if source != target && delivery >= min_delivery {
                    links.push((source, target, delivery));
                }
            }
        }
        Self::from_links(positions.len(), links)?.with_positions(positions)
    }

    /// The same network with a distinct name for each node.
    pub fn with_names(mut self, names: Vec<String>) -> Result<Self> {
        self.check_one_per_node("names", names.len())?;
        let mut seen = FxHashSet::default();
        if let Some(twice) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::invalid("names", format!("two nodes are called '{twice}'")));
        }
        self.names = Some(names);
        Ok(self)
    }

    /// The same links, with a position for each node.
    pub fn with_positions(mut self, positions: Vec<Position>) -> Result<Self> {
        self.check_one_per_node("positions", positions.len())?;
        if let Some(node) = positions.iter().position(|position| !position.is_finite()) {
            return Err(Error::invalid(
                "positions",
                format!("node {node} is not at a finite place"),
            ));
        }
        self.positions = Some(positions);
        Ok(self)
    }

    /// The same nodes, without the links weaker than `min_delivery`.
    pub fn without_links_below(&self, min_delivery: f64) -> Result<Self> {
        probability("min-delivery", min_delivery)?;
        let links = self.nodes().flat_map(|source| {
            let strong = self.outgoing(source).iter().filter(|link| link.delivery >= min_delivery);
            strong.map(move |link| (source, link.node, link.delivery))
        });
        let pruned = Self::from_links(self.node_count(), links)?;
        Ok(Self { names: self.names.clone(), positions: self.positions.clone(), ..pruned })
    }

    fn check_one_per_node(&self, name: &str, count: usize) -> Result<()> {
        if count == self.node_count() {
            Ok(())
        } else {
            Err(Error::invalid(name, format!("{count} given for {} nodes", self.node_count())))
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.outgoing.starts.len() - 1
    }

    /// The number of directed links.
    pub fn link_count(&self) -> usize {
        self.outgoing.links.len()
    }

    /// Every node.
    pub fn nodes(&self) -> std::ops::Range<NodeId> {
        0..self.node_count() as NodeId
    }

    /// The links that leave a node, by target.
    pub fn outgoing(&self, node: NodeId) -> &[Link] {
        self.outgoing.of(node)
    }

    pub(crate) fn incoming(&self, node: NodeId) -> &[Link] {
        self.incoming.of(node)
    }

    /// The delivery probability from one node to another; zero without a link.
    pub fn delivery(&self, source: NodeId, target: NodeId) -> f64 {
        let links = self.outgoing(source);
        links.binary_search_by_key(&target, |link| link.node).map_or(0.0, |at| links[at].delivery)
    }

    /// A node's name, or its index as text if the network has no names.
    pub fn name(&self, node: NodeId) -> Cow<'_, str> {
        match &self.names {
            Some(names) => Cow::Borrowed(&names[node as usize]),
            None => Cow::Owned(node.to_string()),
        }
    }

    /// The node with this [`name`](Self::name).
    pub fn find(&self, name: &str) -> Result<NodeId> {
        self.nodes()
            .find(|&node| self.name(node) == name)
            .ok_or_else(|| Error::UnknownNode(name.to_owned()))
    }

    /// Refuses an index that is out of range.
    pub fn check(&self, node: NodeId) -> Result<NodeId> {
        if self.nodes().contains(&node) {
            Ok(node)
        } else {
            Err(Error::UnknownNode(node.to_string()))
        }
    }

    /// Every node's position, if the network has them.
    pub fn positions(&self) -> Option<&[Position]> {
        self.positions.as_deref()
    }
}
