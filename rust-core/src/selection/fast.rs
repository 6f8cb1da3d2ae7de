//! The solver for `optimal`, at a small multiple of the cost of Dijkstra's algorithm.
//!
//! Nodes choose in order of single-path cost, which is cheap to follow and usually close to the
//! order of any-path cost. Where a node turns out to be worth listing for one that has already
//! chosen, that one chooses again. Costs only fall, so this ends at the fixed point.
//!
//! On some networks the two orders differ so much that these repairs would take quadratic time.
//! Once they outweigh the progress made, the solver starts again in the exact order.

use super::cheapest::keep_cheapest;
use super::cost::Tally;
use super::greedy::{greater, lesser};
use super::paths::{Queue, pack, single_path_costs};
use super::ties::Offer;
use super::{Advert, Limit, Solution};
use crate::network::{Link, Network, NodeId};

pub(super) fn solve(network: &Network, destination: NodeId, limit: Limit) -> Solution {
    let solver = || Solver::new(network, destination, limit);
    solver().in_single_path_order().unwrap_or_else(|| solver().in_exact_order())
}

#[derive(Clone, Copy)]
struct Node {
    etx: f64,
    cost: f64,
    /// The saving that makes the node choose again; infinite while it is due to choose anyway.
    threshold: f64,
}

impl Node {
    const UNREACHED: Self =
        Self { etx: f64::INFINITY, cost: f64::INFINITY, threshold: f64::INFINITY };

    /// Whether a neighbour of this cost could change what the node chose.
    fn is_tempted(&self, link: &Link, cost: f64) -> bool {
        link.delivery * (self.cost - cost) > self.threshold
    }
}

struct Solver<'a> {
    network: &'a Network,
    limit: Limit,
    nodes: Vec<Node>,
    offers: Vec<Offer>,
    solution: Solution,
}

impl<'a> Solver<'a> {
    fn new(network: &'a Network, destination: NodeId, limit: Limit) -> Self {
        let mut nodes = vec![Node::UNREACHED; network.node_count()];
        nodes[destination as usize] = Node { etx: 0.0, cost: 0.0, ..Node::UNREACHED };
        let solution = Solution::empty(network, destination, limit);
        Self { network, limit, nodes, offers: Vec::new(), solution }
    }

    /// `None` if that order turns out to be too much work.
    fn in_single_path_order(mut self) -> Option<Solution> {
        let network = self.network;
        let work = |node| network.outgoing(node).len() + network.incoming(node).len();
        // Counted in links: a first choice earns its work, and all other work spends it.
        let mut credit = network.link_count() / 8;
        let (mut front, mut wave, mut repairs) = (Vec::new(), Vec::new(), Queue::default());
        self.announce(self.solution.destination(), &mut front, &mut repairs);
        while !front.is_empty() {
            credit = credit.checked_sub(front.len() / 4)?;
            self.take_wave(&mut front, &mut wave);
            for node in wave.drain(..).map(|key| key as NodeId) {
                credit += work(node);
                self.choose(node);
                self.announce(node, &mut front, &mut repairs);
                while let Some((_, node)) = repairs.pop() {
                    credit = credit.checked_sub(work(node))?;
                    if self.choose(node) {
                        self.announce(node, &mut front, &mut repairs);
                    }
                }
            }
        }
        Some(self.finish())
    }

    /// Moves the nodes whose single-path cost is now final from the front to the wave, in order.
    /// No link costs less than one transmission, so those are all within one of the least.
    fn take_wave(&self, front: &mut Vec<NodeId>, wave: &mut Vec<u128>) {
        let etx = |&node: &NodeId| self.nodes[node as usize].etx;
        let edge = front.iter().map(etx).fold(f64::INFINITY, lesser) + 1.0;
        wave.extend(front.extract_if(.., |node| etx(node) <= edge).map(|n| pack(etx(&n), n)));
        wave.sort_unstable();
    }

    fn announce(&mut self, node: NodeId, front: &mut Vec<NodeId>, repairs: &mut Queue) {
        let Node { etx, cost, .. } = self.nodes[node as usize];
        let just_above = etx.next_up();
        for link in self.network.incoming(node) {
            let sender = &mut self.nodes[link.node as usize];
            // `cost::extend`, without a branch.
            let through = greater(etx + 1.0 / link.delivery, just_above);
            if sender.etx == f64::INFINITY && through < f64::INFINITY {
                front.push(link.node);
            }
            sender.etx = lesser(through, sender.etx);
            if sender.is_tempted(link, cost) {
                sender.threshold = f64::INFINITY;
                repairs.push(sender.cost, link.node);
            }
        }
    }

    /// Dijkstra's algorithm on the any-path cost. A node that is due to choose waits under the
    /// cost it would have with no limit, which is never higher and is cheap to keep up.
    fn in_exact_order(mut self) -> Solution {
        let destination = self.solution.destination();
        let mut unlimited = vec![Tally::EMPTY; self.nodes.len()];
        let mut settled = vec![false; self.nodes.len()];
        let mut queue = Queue::default();
        self.nodes[destination as usize].threshold = 0.0;
        queue.push(0.0, destination);
        while let Some((key, node)) = queue.pop() {
            let Node { cost, threshold, .. } = self.nodes[node as usize];
            if threshold.is_infinite() {
                self.choose(node);
                queue.push(self.nodes[node as usize].cost, node);
            } else if key >= cost && !std::mem::replace(&mut settled[node as usize], true) {
                for link in self.network.incoming(node).iter().filter(|l| !settled[l.node as usize])
                {
                    let sender = &mut self.nodes[link.node as usize];
                    let bound = &mut unlimited[link.node as usize];
                    let lowered = cost < bound.cost();
                    if lowered {
                        *bound = bound.then(link.delivery, cost);
                    }
                    if sender.is_tempted(link, cost) || (lowered && sender.threshold.is_infinite())
                    {
                        sender.threshold = f64::INFINITY;
                        queue.push(bound.cost(), link.node);
                    }
                }
            }
        }
        let costs = single_path_costs(self.network, destination);
        self.nodes.iter_mut().zip(costs).for_each(|(node, etx)| node.etx = etx);
        self.finish()
    }

    /// Returns whether the node's cost fell.
    fn choose(&mut self, node: NodeId) -> bool {
        let before = self.nodes[node as usize].cost;
        let offer = |l: &Link| Offer::by_cost(l.node, l.delivery, self.nodes[l.node as usize].cost);
        self.offers.clear();
        self.offers.extend(self.network.outgoing(node).iter().map(offer));
        let cheapest = keep_cheapest(&mut self.offers, self.limit, before);
        let state = &mut self.nodes[node as usize];
        (state.cost, state.threshold) = (cheapest.cost.min(before), cheapest.threshold);
        self.solution.set_candidates(node, self.offers.iter().map(|offer| offer.id));
        cheapest.cost < before
    }

    fn finish(mut self) -> Solution {
        for (advert, node) in self.solution.adverts.iter_mut().zip(self.nodes) {
            *advert = Advert { etx: node.etx, cost: node.cost, metric: node.cost };
        }
        self.solution
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::network::Layout;
    use crate::radio::Shadowing;

    #[test]
    fn both_orders_give_the_same_solution() {
        for (seed, candidates) in (0..).zip([1, 2, 3, 5, 10]) {
            let positions = Layout::Random.positions(500, 2500.0, seed).unwrap();
            let network = Network::from_positions(positions, &Shadowing::default(), 0.1).unwrap();
            let solver = || Solver::new(&network, 7, Limit::new(candidates).unwrap());
            assert_eq!(solver().in_single_path_order(), Some(solver().in_exact_order()));
        }
    }

    #[test]
    fn the_exact_order_is_right_on_directed_graphs() {
        let mut random = crate::random::seeded(1);
        let lcor = crate::rule_named("lcor", &Shadowing::default(), Limit::ALL).unwrap();
        for candidates in [1, 2, 3, 4].repeat(50) {
            let pairs = (0..16).flat_map(|a| (0..16).map(move |b| (a, b))).filter(|(a, b)| a != b);
            let links =
                pairs.map(|(a, b)| (a, b, random.random_range(-1.5..1.1f64).clamp(0.0, 1.0)));
            let network = Network::from_links(16, links).unwrap();
            let limit = Limit::new(candidates).unwrap();
            let exact = Solver::new(&network, 0, limit).in_exact_order();
            assert_eq!(exact, crate::selection::solve(&network, 0, &*lcor, limit).unwrap());
        }
    }

    #[test]
    fn endless_repairs_are_given_up() {
        // A chain of perfect links, beside a mesh of weak ones whose any-path cost is far lower
        // than its ETX: each mesh node, reached late, lowers the cost of the whole chain beyond it.
        let chain = (1..500).flat_map(|n| [(n, n - 1, 1.0), (n, n + 500, 1.0)]);
        let behind =
            |n: NodeId| (1..=20).filter(move |step| n >= 500 + step).map(move |step| n - step);
        let mesh = (500..1000).flat_map(|n| behind(n).map(move |to| (n, to, 0.02)));
        let entry = (500..520).map(|n| (n, 0, 0.02));
        let network = Network::from_links(1000, chain.chain(mesh).chain(entry)).unwrap();
        assert_eq!(Solver::new(&network, 0, Limit::ALL).in_single_path_order(), None);
    }
}
