use super::{Advert, Choice, Limit, Neighbour, Rule, View, apply};
use crate::Result;
use crate::network::{Network, NodeId};

/// Every node's candidates and costs towards one destination.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    candidates: Vec<Vec<NodeId>>,
    adverts: Vec<Advert>,
}

impl Solution {
    /// A node's candidates, best first.
    pub fn candidates(&self, node: NodeId) -> &[NodeId] {
        &self.candidates[node as usize]
    }

    /// A node's costs.
    pub fn advert(&self, node: NodeId) -> Advert {
        self.adverts[node as usize]
    }
}

/// Applies a rule at every node, nearest to the destination first.
pub fn solve(
    network: &Network,
    destination: NodeId,
    rule: &dyn Rule,
    limit: Limit,
) -> Result<Solution> {
    let position = |node: NodeId| network.positions().map(|all| all[node as usize]);
    let mut adverts = vec![Advert::UNREACHABLE; network.node_count()];
    let mut choices: Vec<Option<Choice>> = vec![None; network.node_count()];
    let mut candidates = vec![Vec::new(); network.node_count()];
    let mut open = vec![true; network.node_count()];
    let mut settled = network.check(destination)?;
    adverts[settled as usize] = Advert::DESTINATION;
    loop {
        open[settled as usize] = false;
        for node in network.incoming(settled).iter().map(|link| link.node) {
            if open[node as usize] {
                let neighbours: Vec<_> = (network.outgoing(node).iter())
                    .map(|link| Neighbour {
                        id: link.node,
                        delivery: link.delivery,
                        advert: adverts[link.node as usize],
                        position: position(link.node),
                    })
                    .collect();
                let view = View {
                    node,
                    neighbours: &neighbours,
                    limit,
                    position: position(node),
                    destination_position: position(destination),
                };
                choices[node as usize] = Some(apply(rule, &view)?);
            }
        }
        let waiting = (0..).zip(&choices).filter_map(|(node, c)| Some((node, c.as_ref()?)));
        let Some((next, choice)) =
            waiting.min_by(|a, b| a.1.advert.metric.total_cmp(&b.1.advert.metric))
        else {
            return Ok(Solution { candidates, adverts });
        };
        settled = next;
        adverts[next as usize] = choice.advert;
        candidates[next as usize] = choice.candidates.iter().map(|c| c.id).collect();
        choices[next as usize] = None;
    }
}
