//! The solver for `optimal`, at a small multiple of the cost of Dijkstra's algorithm.
//!
//! One run of Dijkstra's algorithm finds the single-path costs, and each node chooses as it is
//! settled. That order is nearly the order of any-path cost. Where it is not, a node turns out to
//! be worth listing for one that has already chosen, which then chooses again. Costs only fall, so
//! this ends at the fixed point, and repairs stay close behind the front.

use super::cheapest::keep_cheapest;
use super::paths::Queue;
use super::ties::{Offer, below};
use super::{Advert, Limit, Order, Solution};
use crate::network::{Network, NodeId};

#[derive(Clone, Copy)]
struct Node {
    etx: f64,
    cost: f64,
    /// The saving that makes the node choose again; infinite while it is due to choose anyway.
    threshold: f64,
}

struct Wavefront<'a> {
    network: &'a Network,
    limit: Limit,
    nodes: Vec<Node>,
    front: Queue,
    repairs: Queue,
    offers: Vec<Offer>,
    solution: Solution,
}

pub(super) fn solve(network: &Network, destination: NodeId, limit: Limit) -> Solution {
    let unreached = Node { etx: f64::INFINITY, cost: f64::INFINITY, threshold: f64::INFINITY };
    let mut wave = Wavefront {
        network,
        limit,
        nodes: vec![unreached; network.node_count()],
        front: Queue::default(),
        repairs: Queue::default(),
        offers: Vec::new(),
        solution: Solution::empty(network, destination, limit),
    };
    wave.nodes[destination as usize] = Node { etx: 0.0, cost: 0.0, ..unreached };
    wave.announce(destination);
    while let Some(node) = wave.next() {
        if wave.choose(node) {
            wave.announce(node);
        }
    }
    for (advert, node) in wave.solution.adverts.iter_mut().zip(wave.nodes) {
        *advert = Advert { etx: node.etx, cost: node.cost, metric: node.cost };
    }
    wave.solution
}

impl Wavefront<'_> {
    fn next(&mut self) -> Option<NodeId> {
        if let Some((_, node)) = self.repairs.pop() {
            return Some(node);
        }
        loop {
            let (etx, node) = self.front.pop()?;
            if etx == self.nodes[node as usize].etx {
                return Some(node);
            }
        }
    }

    /// Returns whether the node's cost fell.
    fn choose(&mut self, node: NodeId) -> bool {
        let before = self.nodes[node as usize].cost;
        let links = self.network.outgoing(node);
        self.offers.resize(links.len(), Offer::default());
        let mut kept = 0;
        for link in links {
            let cost = self.nodes[link.node as usize].cost;
            self.offers[kept] = Offer::by_cost(link.node, link.delivery, cost);
            kept += usize::from(below(cost, before));
        }
        self.offers.truncate(kept);
        let cheapest = keep_cheapest(&mut self.offers, self.limit, before);
        let state = &mut self.nodes[node as usize];
        (state.cost, state.threshold) = (cheapest.cost.min(before), cheapest.threshold);
        self.solution.set_candidates(node, self.offers.iter().map(|offer| offer.id));
        cheapest.cost < before
    }

    fn announce(&mut self, node: NodeId) {
        let Node { etx, cost, .. } = self.nodes[node as usize];
        for link in self.network.incoming(node) {
            let sender = &mut self.nodes[link.node as usize];
            let through = Order::Etx.through(link.delivery, etx);
            if through < sender.etx {
                sender.etx = through;
                self.front.push(through, link.node);
            }
            if link.delivery * (sender.cost - cost) > sender.threshold {
                sender.threshold = f64::INFINITY;
                self.repairs.push(sender.cost, link.node);
            }
        }
    }
}
