use std::time::Duration;

use crate::network::NodeId;
use crate::protocol::{DropReason, Frame, Outcome};

/// A packet handed to an application.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delivery {
    /// The number that [`Simulation::send`](super::Simulation::send) returned.
    pub packet: u64,
    /// The node that got it.
    pub node: NodeId,
    /// The time since it was sent.
    pub delay: Duration,
    /// The hops it took.
    pub hops: u8,
}

/// A copy of a packet that a node gave up. Another copy may still arrive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The number that [`Simulation::send`](super::Simulation::send) returned.
    pub packet: u64,
    /// The node that gave it up.
    pub node: NodeId,
    /// Why.
    pub reason: DropReason,
}

/// What has happened in a simulation so far.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Totals {
    /// Packets sent by applications.
    pub packets: u64,
    /// Frames with a payload.
    pub data_frames: u64,
    /// Those of them that repeated a node's earlier transmission of the packet.
    pub retransmissions: u64,
    /// Frames without a payload.
    pub control_frames: u64,
    /// The airtime of all frames.
    pub airtime: Duration,
    /// How often the candidate of each rank relayed a packet.
    pub forwards_by_rank: Vec<u64>,
    /// Every delivery, in order.
    pub deliveries: Vec<Delivery>,
    /// Every drop, in order.
    pub losses: Vec<Loss>,
}

impl Totals {
    pub(super) fn count_frame(&mut self, frame: &Frame, airtime: Duration) {
        self.airtime += airtime;
        if frame.payload.is_some() {
            self.data_frames += 1;
            self.retransmissions += u64::from(frame.retransmission);
        } else {
            self.control_frames += 1;
        }
    }

    pub(super) fn count_mac_ack(&mut self, airtime: Duration) {
        self.airtime += airtime;
        self.control_frames += 1;
    }

    pub(super) fn count(&mut self, packet: u64, node: NodeId, outcome: Outcome) {
        match outcome {
            Outcome::Forwarded(rank) => {
                let rank = usize::from(rank);
                let ranks = self.forwards_by_rank.len().max(rank + 1);
                self.forwards_by_rank.resize(ranks, 0);
                self.forwards_by_rank[rank] += 1;
            }
            Outcome::Dropped(reason) => self.losses.push(Loss { packet, node, reason }),
            Outcome::Originated | Outcome::Suppressed => {}
        }
    }
}
