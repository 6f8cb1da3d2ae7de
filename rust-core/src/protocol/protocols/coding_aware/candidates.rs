//! Who may forward a packet: neighbours nearer to its destination that hear one another.

use std::collections::BTreeMap;

use super::config::Config;
use crate::protocol::kit::{Address, Context, Topology};

const MOST_DESTINATIONS: usize = 1024;

/// The lists that have been worked out on the latest topology.
#[derive(Default)]
pub(super) struct Candidates {
    links: Option<Topology>,
    lists: BTreeMap<Address, Vec<Address>>,
}

/// Nearest first. Each must also have a lower ETX, which rules out dead ends; where nodes have no
/// positions, that alone decides.
fn select(config: &Config, links: &Topology, here: Address, to: Address) -> Option<Vec<Address>> {
    let etx = |node| if node == to { Some(0.0) } else { Some(links.next_hop(node, to)?.1) };
    let metres = |node| Some(links.position(node)?.distance(links.position(to)?));
    let distances = |node| etx(node).map(|etx| (metres(node).unwrap_or(etx), etx));
    let both_ways = |a, b| links.delivery(a, b).min(links.delivery(b, a));
    let (own, mut list) = (distances(here)?, Vec::new());
    let able = links.neighbours(here).filter(|&node| {
        (node == to || links.forwards(node)) && both_ways(here, node) >= config.least
    });
    let mut nearer: Vec<_> = able.filter_map(|node| Some((distances(node)?, node))).collect();
    nearer.retain(|((distance, etx), _)| *distance < own.0 && *etx < own.1);
    nearer.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    for (_, node) in nearer {
        if list.len() < config.most_candidates()
            && list.iter().all(|&other| both_ways(node, other) >= config.mutual)
        {
            list.push(node);
        }
    }
    if list.is_empty() {
        list.push(links.next_hop(here, to)?.0);
    }
    Some(list)
}

impl Candidates {
    /// None without a route.
    pub fn towards(
        &mut self,
        cx: &mut Context<'_>,
        config: &Config,
        destination: Address,
    ) -> Vec<Address> {
        let links = cx.knowledge.topology(cx.host);
        if links != self.links || self.lists.len() >= MOST_DESTINATIONS {
            *self = Self { links, lists: BTreeMap::new() };
        }
        let mut find = || {
            select(
                config,
                self.links.as_ref()?,
                cx.address,
                cx.knowledge.owner(cx.host, destination)?,
            )
        };
        self.lists.entry(destination).or_insert_with(|| find().unwrap_or_default()).clone()
    }
}
