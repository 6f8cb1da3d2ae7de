//! MORE's forwarders and credits (Chachulski, Jennings, Katti and Katabi, §5.1 and §7).

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use super::forwarder::{Costs, Forwarders, check_end};
use crate::Result;
use crate::error::{count_within, probability};
use crate::network::{Network, NodeId};

/// Which forwarders MORE leaves out. A node of the best ETX path always stays.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pruning {
    /// One with less than this share of all transmissions goes.
    pub share: f64,
    /// The most that stay, beside the source.
    pub most: usize,
}

impl Pruning {
    /// Every node that is nearer than the source stays, if it has anything to forward.
    pub const NONE: Self = Self::new(0.0, usize::MAX);

    /// With these limits.
    pub const fn new(share: f64, most: usize) -> Self {
        Self { share, most }
    }
}

/// The original's: a tenth, and ten.
impl Default for Pruning {
    fn default() -> Self {
        Self::new(0.1, 10)
    }
}

/// Each node's z, for nodes in order from the destination to the source. Those without a link to a
/// nearer one are removed.
fn transmissions(network: &Network, nodes: &mut Vec<NodeId>) -> Vec<f64> {
    let mut ranks = BTreeMap::new();
    let mut nearer: Vec<Vec<(usize, f64)>> = Vec::new();
    nodes.retain(|&node| {
        let listed = network
            .outgoing(node)
            .iter()
            .filter_map(|link| Some((*ranks.get(&link.node)?, link.delivery)));
        let mut links: Vec<_> = listed.collect();
        links.sort_unstable_by_key(|&(rank, _)| rank);
        let stays = ranks.is_empty() || !links.is_empty();
        if stays {
            ranks.insert(node, nearer.len());
            nearer.push(links);
        }
        stays
    });
    // Each entry is first L, the packets to forward, and then z.
    let mut figures = vec![0.0; nodes.len()];
    figures[nodes.len() - 1] = 1.0;
    for (rank, links) in nearer.iter().enumerate().skip(1).rev() {
        figures[rank] /=
            links.iter().fold(0.0, |heard, (_, delivery)| heard + (1.0 - heard) * delivery);
        let mut missed = figures[rank];
        for &(next, delivery) in links {
            figures[next] += missed * delivery;
            missed *= 1.0 - delivery;
        }
    }
    figures
}

impl Forwarders {
    /// MORE's forwarders from a source to a destination, in falling ETX to that.
    ///
    /// They are pruned one at a time, the least busy first, and the rest are worked out anew.
    pub fn more(
        network: &Network,
        source: NodeId,
        destination: NodeId,
        pruning: Pruning,
    ) -> Result<Self> {
        probability("share", pruning.share)?;
        let costs = Costs::to(network, network.check(destination)?);
        check_end(network, source, destination, || costs.of(source))?;
        let step = |&node: &NodeId| {
            costs.step(node, network.outgoing(node).iter().map(|link| (link.node, link.delivery)))
        };
        let path: BTreeSet<_> = successors(Some(source), step).collect();
        let mut nodes: Vec<_> =
            network.nodes().filter(|&node| costs.of(node) < costs.of(source)).collect();
        costs.sort(&mut nodes);
        nodes.push(source);
        loop {
            let z = transmissions(network, &mut nodes);
            let all = || nodes.iter().copied().zip(z.iter().copied());
            let spare = || all().filter(|(node, _)| !path.contains(node));
            let least = pruning.share * z[1..].iter().sum::<f64>();
            match spare().min_by(|a, b| a.1.total_cmp(&b.1)) {
                // Those that are never needed change nothing for the others, so they go together.
                Some((_, 0.0)) => {
                    nodes = all()
                        .filter(|(node, z)| *z > 0.0 || path.contains(node))
                        .map(|(node, _)| node)
                        .collect()
                }
                Some((idlest, z)) if z < least || nodes.len() - 2 > pruning.most => {
                    nodes.retain(|&node| node != idlest)
                }
                _ => {
                    let mut forwarders = Self { list: Vec::new() };
                    all()
                        .skip(1)
                        .rev()
                        .for_each(|(node, z)| forwarders.push(network, node, z, None));
                    return Ok(forwarders);
                }
            }
        }
    }

    /// MORE's forwarders to a group: all of those to its members, in rising ETX from the source. Each
    /// sends as much as the neediest member takes of it.
    pub fn more_multicast(
        network: &Network,
        source: NodeId,
        members: &[NodeId],
        pruning: Pruning,
    ) -> Result<Self> {
        count_within("members", members.len(), 1, Network::MAX_NODES)?;
        let mut most = BTreeMap::new();
        for &member in members {
            for forwarder in Self::more(network, source, member, pruning)?.list {
                let z = most.entry(forwarder.node).or_insert(0.0);
                *z = forwarder.transmissions.max(*z);
            }
        }
        let (mut nodes, mut forwarders) =
            (Vec::from_iter(most.keys().copied()), Self { list: Vec::new() });
        Costs::from(network, source)?.sort(&mut nodes);
        nodes.into_iter().for_each(|node| forwarders.push(network, node, most[&node], None));
        Ok(forwarders)
    }
}
