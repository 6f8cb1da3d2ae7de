use std::borrow::Cow;

use super::adjacency::{Adjacency, Builder};
use super::float_id::whole_float;
use super::proximity::links_in_range;
use super::{Link, NodeId, Position};
use crate::error::{count_within, probability};
use crate::radio::Propagation;
use crate::{Error, Result};

/// A sparse directed graph of delivery probabilities, with optional names and positions.
///
/// Methods that take a [`NodeId`] and return no `Result` panic on one that is out of range.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    outgoing: Adjacency,
    /// `None` where every link is the same both ways, which halves the memory.
    incoming: Option<Adjacency>,
    names: Option<Names>,
    positions: Option<Vec<Position>>,
}

#[derive(Debug, Clone, PartialEq)]
struct Names {
    by_node: Vec<String>,
    /// The nodes, sorted by name.
    sorted: Vec<NodeId>,
}

impl Network {
    /// The most nodes that a network may have.
    pub const MAX_NODES: usize = 10_000_000;

    /// The most directed links that a network may have.
    pub const MAX_LINKS: usize = 100_000_000;

    /// A network from directed `(source, target, delivery)` links. Zero means no link.
    pub fn from_links(
        nodes: usize,
        links: impl IntoIterator<Item = (NodeId, NodeId, f64)>,
    ) -> Result<Self> {
        count_within("nodes", nodes, 0, Self::MAX_NODES)?;
        let links = links.into_iter();
        count_within("links", links.size_hint().0, 0, Self::MAX_LINKS)?;
        let name = |source, target| format!("link {source} -> {target}");
        let (mut given, mut degrees) = (Vec::new(), vec![0; nodes]);
        for (source, target, delivery) in links {
            if let Some(stray) = [source, target].into_iter().find(|&end| end as usize >= nodes) {
                return Err(Error::UnknownNode(stray.to_string()));
            }
            if source == target {
                return Err(Error::invalid(name(source, target), "joins a node to itself"));
            }
            if !(0.0..=1.0).contains(&delivery) {
                probability(&name(source, target), delivery)?;
            }
            count_within("links", given.len() + 1, 0, Self::MAX_LINKS)?;
            degrees[source as usize] += 1;
            given.push((source, target, delivery));
        }
        let mut builder = Builder::new(degrees);
        given.into_iter().for_each(|(source, target, p)| builder.add(source, target, p));
        let outgoing = builder.finish();
        for source in 0..nodes as NodeId {
            if let Some(twice) = outgoing.of(source).windows(2).find(|l| l[0].node == l[1].node) {
                return Err(Error::invalid(name(source, twice[0].node), "is given twice"));
            }
        }
        Ok(Self::from_adjacency(outgoing.retain(|link| link.delivery > 0.0)))
    }

    fn from_adjacency(outgoing: Adjacency) -> Self {
        let incoming = Some(outgoing.reversed()).filter(|incoming| *incoming != outgoing);
        Self { outgoing, incoming, names: None, positions: None }
    }

    /// A network whose links are those that the radio crosses with at least `min_delivery`.
    pub fn from_positions(
        positions: Vec<Position>,
        radio: &dyn Propagation,
        min_delivery: f64,
    ) -> Result<Self> {
        probability("min-delivery", min_delivery)?;
        count_within("nodes", positions.len(), 0, Self::MAX_NODES)?;
        check_finite(&positions)?;
        let outgoing = links_in_range(&positions, radio, min_delivery, Self::MAX_LINKS)?;
        Ok(Self { outgoing, incoming: None, names: None, positions: Some(positions) })
    }

    /// The same network with a distinct name for each node.
    pub fn with_names(mut self, names: Vec<String>) -> Result<Self> {
        self.check_one_per_node("names", names.len())?;
        let name = |node: NodeId| &names[node as usize];
        let mut sorted: Vec<_> = self.nodes().collect();
        sorted.sort_unstable_by_key(|&node| name(node));
        if let Some(twice) = sorted.windows(2).find(|pair| name(pair[0]) == name(pair[1])) {
            let cause = format!("two nodes are called '{}'", name(twice[0]));
            return Err(Error::invalid("names", cause));
        }
        self.names = Some(Names { by_node: names, sorted });
        Ok(self)
    }

    /// The same links, with a position for each node.
    pub fn with_positions(mut self, positions: Vec<Position>) -> Result<Self> {
        self.check_one_per_node("positions", positions.len())?;
        check_finite(&positions)?;
        self.positions = Some(positions);
        Ok(self)
    }

    /// The same nodes, without the links weaker than `min_delivery`.
    pub fn without_links_below(&self, min_delivery: f64) -> Result<Self> {
        probability("min-delivery", min_delivery)?;
        let strong = self.outgoing.clone().retain(|link| link.delivery >= min_delivery);
        let (names, positions) = (self.names.clone(), self.positions.clone());
        Ok(Self { names, positions, ..Self::from_adjacency(strong) })
    }

    pub(crate) fn check_one_per_node(&self, name: &str, count: usize) -> Result<()> {
        if count == self.node_count() {
            Ok(())
        } else {
            Err(Error::invalid(name, format!("{count} given for {} nodes", self.node_count())))
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.outgoing.node_count()
    }

    /// The number of directed links.
    pub fn link_count(&self) -> usize {
        self.outgoing.link_count()
    }

    /// Every node.
    pub fn nodes(&self) -> std::ops::Range<NodeId> {
        0..self.node_count() as NodeId
    }

    /// The links that leave a node, by target.
    pub fn outgoing(&self, node: NodeId) -> &[Link] {
        self.outgoing.of(node)
    }

    /// Every link as `(source, target, delivery)`.
    pub(crate) fn links(&self) -> impl Iterator<Item = (NodeId, NodeId, f64)> {
        self.nodes()
            .flat_map(|from| self.outgoing(from).iter().map(move |to| (from, to.node, to.delivery)))
    }

    pub(crate) fn incoming(&self, node: NodeId) -> &[Link] {
        self.incoming.as_ref().unwrap_or(&self.outgoing).of(node)
    }

    /// The delivery probability from one node to another; zero without a link.
    pub fn delivery(&self, source: NodeId, target: NodeId) -> f64 {
        let links = self.outgoing(source);
        links.binary_search_by_key(&target, |link| link.node).map_or(0.0, |at| links[at].delivery)
    }

    /// A node's name, or its index as text if the network has no names.
    pub fn name(&self, node: NodeId) -> Cow<'_, str> {
        match &self.names {
            Some(names) => Cow::Borrowed(&names.by_node[node as usize]),
            None => Cow::Owned(node.to_string()),
        }
    }

    /// The node with this [`name`](Self::name). A node named `3` is also found as `3.0`, as its file
    /// may have had it.
    pub fn find(&self, name: &str) -> Result<NodeId> {
        let found = match &self.names {
            Some(Names { by_node, sorted }) => {
                let place =
                    |name: &str| sorted.binary_search_by_key(&name, |&n| &by_node[n as usize]).ok();
                place(name).or_else(|| place(&whole_float(name)?)).map(|at| sorted[at])
            }
            None => name.parse().ok().filter(|n| self.nodes().contains(n) && self.name(*n) == name),
        };
        found.ok_or_else(|| Error::UnknownNode(name.to_owned()))
    }

    /// A name for a message, even for an index that is out of range.
    pub(crate) fn describe(&self, node: NodeId) -> String {
        self.check(node).map_or_else(|_| format!("#{node}"), |node| self.name(node).into_owned())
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

fn check_finite(positions: &[Position]) -> Result<()> {
    match positions.iter().position(|position| !position.is_finite()) {
        Some(node) => {
            Err(Error::invalid("positions", format!("node {node} is not at a finite place")))
        }
        None => Ok(()),
    }
}
