//! A network whose nodes have addresses, with the routes that have been worked out on it.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::load::Load;
use super::route::Route;
use crate::Result;
use crate::network::{Network, NodeId};
use crate::protocol::vocabulary::Address;
use crate::selection::{self, Limit, Rule, Solution};

/// Solutions are dropped once they describe this many nodes in all.
const CACHED_NODES: usize = 4_000_000;

/// A link that works one way only remains a last resort for link unicasts.
const LEAST_RETURN: f64 = 0.01;

pub(crate) struct Map {
    pub network: Network,
    /// The nodes that do not forward.
    hosts: Vec<NodeId>,
    pub addresses: Vec<Address>,
    nodes: FxHashMap<Address, NodeId>,
    solutions: Cache<Solution>,
    routes: Cache<Vec<Route>>,
    round_trips: OnceLock<Option<Box<Map>>>,
}

/// The rule's place in memory, which the cache entry keeps from being reused, the limit, the
/// destination and, under a chooser, what its prices depend on.
type Key = (usize, Limit, NodeId, Option<(u64, Load)>);
type Cache<T> = Mutex<FxHashMap<Key, (Arc<dyn Rule>, Arc<T>)>>;

impl Map {
    /// Node i of the network has the address `addresses[i]`.
    pub fn new(
        network: Network,
        addresses: Vec<Address>,
        forwards: impl Fn(Address) -> bool,
    ) -> Self {
        let nodes = addresses.iter().copied().zip(0..).collect();
        let hosts = network.nodes().filter(|&node| !forwards(addresses[node as usize])).collect();
        let (solutions, routes, round_trips) = Default::default();
        Self { network, hosts, addresses, nodes, solutions, routes, round_trips }
    }

    /// The links that a packet for this destination may take: none leads to a node that would not
    /// pass it on.
    pub fn links_towards(&self, destination: NodeId) -> Result<Cow<'_, Network>> {
        self.links_unless_closed(destination, |_, to| to)
    }

    /// Those that a packet from this source may take: none leaves a node that would not pass it on.
    pub fn links_from(&self, source: NodeId) -> Result<Cow<'_, Network>> {
        self.links_unless_closed(source, |from, _| from)
    }

    fn links_unless_closed(
        &self,
        exempt: NodeId,
        end: fn(NodeId, NodeId) -> NodeId,
    ) -> Result<Cow<'_, Network>> {
        let all = &self.network;
        if self.hosts.iter().all(|&host| host == exempt) {
            return Ok(Cow::Borrowed(all));
        }
        let open = all
            .links()
            .filter(|&(from, to, _)| end(from, to) == exempt || self.forwards(end(from, to)));
        let network = Network::from_links(all.node_count(), open)?;
        Ok(Cow::Owned(match all.positions() {
            Some(positions) => network.with_positions(positions.to_vec())?,
            None => network,
        }))
    }

    /// The same nodes, where a link's delivery is that of a frame and its acknowledgement.
    pub fn round_trips(&self) -> Option<&Self> {
        let make = || {
            let back = |from, to| self.network.delivery(to, from).max(LEAST_RETURN);
            let links =
                self.network.links().map(|(from, to, out)| (from, to, out * back(from, to)));
            let network = Network::from_links(self.addresses.len(), links).ok()?;
            let forwards = |address| self.node(address).is_some_and(|node| self.forwards(node));
            Some(Box::new(Self::new(network, self.addresses.clone(), forwards)))
        };
        self.round_trips.get_or_init(make).as_deref()
    }

    pub fn forwards(&self, node: NodeId) -> bool {
        !self.hosts.contains(&node)
    }

    pub fn node(&self, address: Address) -> Option<NodeId> {
        self.nodes.get(&address).copied()
    }

    pub fn solution(
        &self,
        destination: NodeId,
        rule: &Arc<dyn Rule>,
        limit: Limit,
    ) -> Result<Arc<Solution>> {
        let solve =
            || selection::solve(&*self.links_towards(destination)?, destination, &**rule, limit);
        self.cached(&self.solutions, rule, (limit, destination, None), solve)
    }

    /// Every node's route under a chooser, which `compute` gives unless it has before.
    pub fn routes(
        &self,
        destination: NodeId,
        rule: &Arc<dyn Rule>,
        limit: Limit,
        prices: (u64, Load),
        compute: impl FnOnce() -> Result<Vec<Route>>,
    ) -> Result<Arc<Vec<Route>>> {
        self.cached(&self.routes, rule, (limit, destination, Some(prices)), compute)
    }

    fn cached<T>(
        &self,
        cache: &Cache<T>,
        rule: &Arc<dyn Rule>,
        (limit, destination, prices): (Limit, NodeId, Option<(u64, Load)>),
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (Arc::as_ptr(rule).addr(), limit, destination, prices);
        let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, value)) = cache.get(&key) {
            return Ok(value.clone());
        }
        if cache.len() * self.addresses.len() > CACHED_NODES {
            cache.clear();
        }
        let value = Arc::new(compute()?);
        cache.insert(key, (rule.clone(), value.clone()));
        Ok(value)
    }
}
