//! Runs any rule over a whole network, to the fixed point that a distributed protocol would reach.

use super::choice::{apply_naming, needs_positions};
use super::paths::{Queue, path_lengths};
use super::rule::Method;
use super::rules::lcor;
use super::{Advert, Limit, Neighbour, Order, Rule, Solution, View, candidates_first, fast};
use crate::network::{Network, NodeId};
use crate::{Error, Result};

/// A rule whose choices still change after this many sweeps over the network never settles.
const MAX_SWEEPS: usize = 100;

/// Every node's candidates towards a destination under a rule.
///
/// A rule that lists a node that is no neighbour, lists one twice, lists too many, creates a loop
/// or never settles is refused, with the nodes named.
pub fn solve(
    network: &Network,
    destination: NodeId,
    rule: &dyn Rule,
    limit: Limit,
) -> Result<Solution> {
    network.check(destination)?;
    check_size(network, rule, limit, 1)?;
    if rule.method() == Method::Optimal {
        return Ok(fast::solve(network, destination, limit));
    }
    let solution = Solution::empty(network, destination, limit);
    let mut solver = Solver { network, rule, limit, solution, neighbours: Vec::new() };
    solver.measure()?;
    if rule.order() == Order::Cost {
        solver.settle_cheapest_first()?;
    }
    if rule.method() == Method::OnePass {
        for node in solver.nearest_first() {
            solver.solution.adverts[node as usize] = solver.choose(node)?;
        }
    } else {
        solver.sweep_until_settled()?;
    }
    Ok(solver.solution)
}

/// Refuses at once what could not be solved for this many destinations in reasonable time.
pub(crate) fn check_size(
    network: &Network,
    rule: &dyn Rule,
    limit: Limit,
    destinations: usize,
) -> Result<()> {
    match rule.method() {
        Method::Exhaustive => lcor::check_network(network, limit, destinations),
        _ => Ok(()),
    }
}

struct Solver<'a> {
    network: &'a Network,
    rule: &'a dyn Rule,
    limit: Limit,
    solution: Solution,
    neighbours: Vec<Neighbour>,
}

impl Solver<'_> {
    /// Fills in the figures that do not depend on what the rule chooses.
    fn measure(&mut self) -> Result<()> {
        let (network, destination) = (self.network, self.solution.destination());
        let etx = path_lengths(network, destination, Order::Etx);
        let metrics = match self.rule.order() {
            Order::Etx => etx.clone(),
            Order::Cost => self.solution.adverts.iter().map(|advert| advert.cost).collect(),
            order @ (Order::Hops | Order::Reliability) => path_lengths(network, destination, order),
            Order::Distance => {
                let positions = network.positions().ok_or_else(|| needs_positions(self.rule))?;
                positions.iter().map(|at| at.distance(positions[destination as usize])).collect()
            }
            Order::UnlimitedCost => {
                let unlimited = fast::solve(network, destination, Limit::ALL);
                unlimited.adverts.iter().map(|advert| advert.cost).collect()
            }
        };
        for (advert, (etx, metric)) in self.solution.adverts.iter_mut().zip(etx.iter().zip(metrics))
        {
            (advert.etx, advert.metric) = (*etx, metric);
        }
        Ok(())
    }

    /// Records a node's candidates and returns its advert, which its neighbours do not see yet.
    fn choose(&mut self, node: NodeId) -> Result<Advert> {
        let network = self.network;
        let position = |node: NodeId| network.positions().map(|all| all[node as usize]);
        self.neighbours.clear();
        self.neighbours.extend(network.outgoing(node).iter().map(|link| Neighbour {
            id: link.node,
            delivery: link.delivery,
            advert: self.solution.advert(link.node),
            position: position(link.node),
        }));
        let view = View {
            node,
            neighbours: &self.neighbours,
            limit: self.limit,
            position: position(node),
            destination_position: position(self.solution.destination()),
        };
        let choice = apply_naming(self.rule, &view, &|id| network.describe(id))?;
        self.solution.set_candidates(node, choice.candidates.iter().map(|c| c.id));
        Ok(choice.advert)
    }

    /// Every node but the destination.
    fn nearest_first(&self) -> Vec<NodeId> {
        let others = self.network.nodes().filter(|&node| node != self.solution.destination());
        let mut nodes: Vec<_> = others.map(|n| (self.solution.advert(n).metric, n)).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        nodes.into_iter().map(|(_, node)| node).collect()
    }

    fn candidates_first(&self) -> Result<Vec<NodeId>> {
        candidates_first(self.network, |node| self.solution.candidates(node))
    }

    /// Dijkstra's algorithm on the any-path cost: a node chooses again whenever a neighbour settles.
    fn settle_cheapest_first(&mut self) -> Result<()> {
        let mut offered = self.solution.adverts.clone();
        let mut settled = vec![false; offered.len()];
        let mut queue = Queue::default();
        queue.push(0.0, self.solution.destination());
        while let Some((cost, node)) = queue.pop() {
            let at = node as usize;
            if settled[at] || cost != offered[at].cost {
                continue;
            }
            (settled[at], self.solution.adverts[at]) = (true, offered[at]);
            for link in self.network.incoming(node).iter().filter(|l| !settled[l.node as usize]) {
                offered[link.node as usize] = self.choose(link.node)?;
                queue.push(offered[link.node as usize].cost, link.node);
            }
        }
        Ok(())
    }

    /// Asks each node again for as long as a neighbour's advert has changed since it chose.
    fn sweep_until_settled(&mut self) -> Result<()> {
        let mut stale = vec![true; self.network.node_count()];
        let mut restless = None;
        for sweep in 0..MAX_SWEEPS {
            restless = None;
            // Costs spread along the candidates, which need not follow the rule's own order.
            let along = (sweep % 2 == 1).then(|| self.candidates_first().ok()).flatten();
            for node in along.unwrap_or_else(|| self.nearest_first()) {
                if !std::mem::take(&mut stale[node as usize]) || node == self.solution.destination()
                {
                    continue;
                }
                let advert = self.choose(node)?;
                if std::mem::replace(&mut self.solution.adverts[node as usize], advert) != advert {
                    restless.get_or_insert(node);
                    self.network.incoming(node).iter().for_each(|l| stale[l.node as usize] = true);
                }
            }
            if restless.is_none() {
                break;
            }
        }
        self.candidates_first()?;
        restless.map_or(Ok(()), |node| {
            let node = self.network.name(node);
            let cause = format!("node '{node}' still changes its choice after {MAX_SWEEPS} rounds");
            Err(Error::rule(self.rule.name(), cause))
        })
    }
}
