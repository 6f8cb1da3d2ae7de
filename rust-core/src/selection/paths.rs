//! Shortest single paths to a destination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Order;
use crate::network::{Network, NodeId};

/// One integer that sorts as the pair does, without a branch. The figure must be zero or more,
/// since only such floats sort as their bits do.
pub(super) fn pack(figure: f64, node: NodeId) -> u128 {
    u128::from(figure.to_bits()) << 64 | u128::from(node)
}

/// Nodes by a figure that is zero or more, least first and then by index.
#[derive(Default)]
pub(super) struct Queue(BinaryHeap<Reverse<u128>>);

impl Queue {
    pub fn push(&mut self, figure: f64, node: NodeId) {
        self.0.push(Reverse(pack(figure, node)));
    }

    pub fn pop(&mut self) -> Option<(f64, NodeId)> {
        self.0.pop().map(|Reverse(key)| (f64::from_bits((key >> 64) as u64), key as NodeId))
    }
}

/// Every node's single-path cost (ETX) to the destination.
pub(crate) fn single_path_costs(network: &Network, destination: NodeId) -> Vec<f64> {
    path_lengths(network, destination, Order::Etx)
}

/// Dijkstra's algorithm, with the link lengths of an order.
pub(super) fn path_lengths(network: &Network, destination: NodeId, order: Order) -> Vec<f64> {
    let mut lengths = vec![f64::INFINITY; network.node_count()];
    let mut queue = Queue::default();
    lengths[destination as usize] = 0.0;
    queue.push(0.0, destination);
    while let Some((length, node)) = queue.pop() {
        if length > lengths[node as usize] {
            continue;
        }
        for link in network.incoming(node) {
            let through = order.through(link.delivery, length);
            if through < lengths[link.node as usize] {
                lengths[link.node as usize] = through;
                queue.push(through, link.node);
            }
        }
    }
    lengths
}
