use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock};

use super::map::Map;
use crate::network::{Network, NodeId, Position};
use crate::protocol::vocabulary::Address;
use crate::selection::rules::{Listed, SinglePath};
use crate::selection::{Limit, Rule};

/// One instance, since solutions are cached by it.
static ETX: LazyLock<Arc<dyn Rule>> = LazyLock::new(|| Arc::new(Listed(SinglePath::ETX)));

/// All links of the network at one moment, as a node knows them. Cloning is cheap, and two are equal
/// only if one is a clone of the other.
#[derive(Clone)]
pub struct Topology(pub(crate) Arc<Map>);

impl Topology {
    /// The links that this source's packets may take: none leaves a node that does not forward.
    pub fn links_from(&self, source: Address) -> Option<Cow<'_, Network>> {
        self.0.links_from(self.node(source)?).ok()
    }

    /// A node's index in that network.
    pub fn node(&self, address: Address) -> Option<NodeId> {
        self.0.node(address)
    }

    /// The address of the node with this index. It panics on one that is out of range.
    pub fn address(&self, node: NodeId) -> Address {
        self.0.addresses[node as usize]
    }

    /// The delivery probability from one node to another; zero if either is unknown.
    pub fn delivery(&self, from: Address, to: Address) -> f64 {
        self.node(from)
            .zip(self.node(to))
            .map_or(0.0, |(from, to)| self.0.network.delivery(from, to))
    }

    /// The nodes that hear this one.
    pub fn neighbours(&self, of: Address) -> impl Iterator<Item = Address> {
        let links = self.node(of).map_or(&[][..], |node| self.0.network.outgoing(node));
        links.iter().map(|link| self.address(link.node))
    }

    /// Whether a node is known, and relays for others.
    pub fn forwards(&self, address: Address) -> bool {
        self.node(address).is_some_and(|node| self.0.forwards(node))
    }

    /// Where a node is, if that is known of all.
    pub fn position(&self, address: Address) -> Option<Position> {
        Some(self.0.network.positions()?[self.node(address)? as usize])
    }

    /// The first hop of the best path for link unicasts, and the path's ETX. A link counts in both
    /// directions, since its acknowledgements must come back.
    pub fn next_hop(&self, from: Address, to: Address) -> Option<(Address, f64)> {
        let solution =
            self.0.round_trips()?.solution(self.node(to)?, &ETX, Limit::default()).ok()?;
        let from = self.node(from)?;
        Some((self.address(*solution.candidates(from).first()?), solution.advert(from).etx))
    }
}

impl PartialEq for Topology {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Topology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "topology of {} nodes", self.0.addresses.len())
    }
}
