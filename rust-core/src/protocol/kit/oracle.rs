//! What a simulation can tell its nodes that real nodes would have to find out.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use super::map::Map;
use crate::network::Network;
use crate::protocol::vocabulary::{Address, Named};
use crate::radio::{Propagation, Shadowing};
use crate::selection::{Limit, Rule};
use crate::{Error, Result};

/// The true links and group members for `Knowledge=known`, and the arbiter of
/// `Coordination=ideal`. Clones share one state.
#[derive(Clone, Default)]
pub struct Oracle(Arc<Mutex<Shared>>);

#[derive(Default)]
pub(crate) struct Shared {
    pub map: Option<Arc<Map>>,
    radio: Option<Arc<dyn Propagation>>,
    pub groups: BTreeMap<Address, BTreeSet<Address>>,
    pub subnets: BTreeMap<Address, Vec<(Address, u8)>>,
    pub prefixes: BTreeMap<Address, Vec<(Address, u8)>>,
    /// The nodes that do not forward.
    hosts: BTreeSet<Address>,
    states: BTreeMap<TypeId, Box<dyn Any + Send>>,
    rules: BTreeMap<(String, Limit), Arc<dyn Rule>>,
}

impl Oracle {
    /// An oracle that knows no links yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets or replaces the true links. Node i of the network has address `addresses[i]`.
    pub fn set_network(&self, network: Network, addresses: Vec<Address>) -> Result<()> {
        if addresses.len() != network.node_count() {
            let cause = format!("{} given for {} nodes", addresses.len(), network.node_count());
            return Err(Error::invalid("addresses", cause));
        }
        let mut seen = FxHashSet::default();
        if let Some(&address) = addresses.iter().find(|&&address| !seen.insert(address)) {
            return Err(Error::invalid("addresses", format!("two nodes have {}", Named(address))));
        }
        self.lock().install(network, addresses);
        Ok(())
    }

    /// Names the radio from which `cmpd` and `geraf` take their distances, before any node starts.
    /// Without one it assumes [`Shadowing::default`].
    pub fn set_radio(&self, radio: Arc<dyn Propagation>) {
        let mut shared = self.lock();
        shared.radio = Some(radio);
        shared.rules.clear();
    }

    /// Lends the one `T` that all nodes share, as an idealised scheme needs. `body` must not use the
    /// oracle.
    pub fn share<T: Default + Send + 'static, R>(&self, body: impl FnOnce(&mut T) -> R) -> R {
        let mut shared = self.lock();
        let state =
            shared.states.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        body(state.downcast_mut().expect("a state is kept under its own type"))
    }

    /// The radio that was [set](Self::set_radio), or else the default one.
    pub fn radio(&self) -> Arc<dyn Propagation> {
        self.lock().radio.clone().unwrap_or_else(|| Arc::new(Shadowing::default()))
    }

    pub(crate) fn has_network(&self) -> bool {
        self.lock().map.is_some()
    }

    /// One instance of a built-in rule for all nodes, so that they share its solutions.
    pub(crate) fn rule(&self, name: &str, limit: Limit) -> Result<Arc<dyn Rule>> {
        let (radio, key) = (self.radio(), (name.to_owned(), limit));
        let mut shared = self.lock();
        if let Some(rule) = shared.rules.get(&key) {
            return Ok(rule.clone());
        }
        let rule = crate::rule_named(name, &*radio, limit)?;
        shared.rules.insert(key, rule.clone());
        Ok(rule)
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Oracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Oracle").finish_non_exhaustive()
    }
}

impl Shared {
    fn install(&mut self, network: Network, addresses: Vec<Address>) {
        self.map = Some(Arc::new(Map::new(network, addresses, |node| !self.hosts.contains(&node))));
    }

    pub fn set_forwarding(&mut self, node: Address, forwarding: bool) {
        let changed = if forwarding { self.hosts.remove(&node) } else { self.hosts.insert(node) };
        if let Some(map) = self.map.take_if(|_| changed) {
            self.install(map.network.clone(), map.addresses.clone());
        }
    }
}
