//! The link state of other nodes: what a node keeps of it, and the topology that it adds up to.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use super::state::State;
use crate::network::Network;
use crate::protocol::kit::wire::is_newer;
use crate::protocol::kit::{Map, Topology};
use crate::protocol::vocabulary::{Address, in_subnets};

pub(super) struct Page {
    pub state: State,
    pub since: Duration,
    /// How often this node has yet to pass it on, and how often it has heard others do so.
    pub owed: u8,
    pub copies: u8,
}

#[derive(Default)]
pub(super) struct Atlas {
    /// By origin, the node's own included.
    pub pages: BTreeMap<Address, Page>,
    /// The number of each state that has lately lapsed, and when it did. Neighbours that drop it a
    /// little later must not bring it back.
    lapsed: BTreeMap<Address, (u16, Duration)>,
}

impl Atlas {
    pub fn forget_older(&mut self, now: Duration, life: Duration) {
        self.lapsed.retain(|_, (_, since)| now < *since + life);
        self.pages.retain(|&origin, page| {
            let lives = now < page.since + life;
            self.lapsed.extend((!lives).then_some((origin, (page.state.sequence, now))));
            lives
        });
    }

    /// Keeps a state that is new, to be passed on so many times, and says whether it was.
    pub fn hear(&mut self, now: Duration, state: State, owed: u8, enough_copies: u8) -> bool {
        match self.pages.get_mut(&state.origin) {
            Some(page) if page.state.sequence == state.sequence => {
                page.copies = page.copies.saturating_add(1);
                page.owed = if page.copies < enough_copies { page.owed } else { 0 };
                false
            }
            // The sender is behind. If the origin has restarted, this tells it what to outbid.
            Some(page) if !is_newer(state.sequence, page.state.sequence) => {
                (page.owed, page.copies) = (page.owed.max(1), 0);
                false
            }
            None if self
                .lapsed
                .get(&state.origin)
                .is_some_and(|&(last, _)| last == state.sequence) =>
            {
                false
            }
            _ => {
                self.pages.insert(state.origin, Page { state, since: now, owed, copies: 1 });
                true
            }
        }
    }

    pub fn states(&self) -> impl Iterator<Item = &State> {
        self.pages.values().map(|page| &page.state)
    }

    /// Whether some node is heard well whose own state is missing.
    pub fn has_gaps(&self) -> bool {
        let mut heard = self.states().flat_map(|state| &state.hears);
        heard.any(|(node, delivery)| {
            *delivery > u8::MAX / 2
                && !self.pages.contains_key(node)
                && !self.lapsed.contains_key(node)
        })
    }

    /// The node with the longest subnet around an address.
    pub fn behind(&self, address: Address) -> Option<Address> {
        let subnets = self
            .states()
            .flat_map(|state| state.subnets.iter().map(|&range| (range, state.origin)));
        let around = subnets.filter(|&(range, _)| in_subnets(&[range], address));
        around.max_by_key(|&((_, length), _)| length).map(|(_, origin)| origin)
    }

    /// `own` are this node's links as they are now, as `(neighbour, out, back)`.
    ///
    /// Others route by what was flooded, so a node that thought less of its own link would send their
    /// packets back. It does so only after a fall of more than `change`, which it is about to flood.
    pub fn topology(
        &self,
        node: Address,
        own: &[(Address, f64, f64)],
        change: f64,
    ) -> Option<Topology> {
        let mut links = BTreeMap::new();
        for State { origin, hears, .. } in self.states() {
            let known =
                hears.iter().filter(|(from, _)| from != origin && self.pages.contains_key(from));
            links.extend(
                known.map(|&(from, delivery)| ((from, *origin), f64::from(delivery) / 255.0)),
            );
        }
        for &(neighbour, told) in self.pages.get(&node).map_or(&[][..], |page| &page.state.hears) {
            let back = own.iter().find(|link| link.0 == neighbour).map_or(0.0, |link| link.2);
            if f64::from(told) / 255.0 - back > change {
                links.remove(&(node, neighbour));
                links.remove(&(neighbour, node));
            }
        }
        for &(neighbour, out, back) in own {
            for (link, delivery) in [((node, neighbour), out), ((neighbour, node), back)] {
                let flooded = links.entry(link).or_insert(delivery);
                *flooded = flooded.max(delivery);
            }
        }
        let ends = links.keys().flat_map(|&(from, to)| [from, to]);
        let addresses = Vec::from_iter(BTreeSet::from_iter(ends.chain([node])));
        let index = |address| addresses.partition_point(|&other| other < address) as u32;
        let links = links.iter().map(|(&(from, to), &delivery)| (index(from), index(to), delivery));
        let mut network = Network::from_links(addresses.len(), links).ok()?;
        let state = |address| self.pages.get(&address).map(|page| &page.state);
        if let Some(positions) = addresses.iter().map(|&node| state(node)?.position).collect() {
            network = network.with_positions(positions).ok()?;
        }
        let forwards = |address| state(address).is_none_or(|state| state.forwarding);
        Some(Topology(Arc::new(Map::new(network, addresses, forwards))))
    }
}
