//! The packets that a node holds, in order of arrival.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::Claim;
use super::message::Journey;
use crate::protocol::{Address, PacketId, Payload};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Received as a candidate, and waiting to hear of a better one.
    Deferring,
    Ready,
    Routeless,
    /// Handed to the radio.
    OnAir,
    /// Transmitted, and waiting to hear of a candidate's claim.
    Listening,
    BackingOff,
}

#[derive(Debug)]
pub(super) struct Held {
    pub payload: Payload,
    pub claim: Claim,
    pub journey: Journey,
    pub since: Duration,
    /// The node's rank at the previous hop; none at the source.
    pub rank: Option<u8>,
    pub stage: Stage,
    pub transmissions: u32,
    /// The candidates of the latest transmission, and when it was.
    pub asked: Vec<Address>,
    pub asked_at: Duration,
}

impl Held {
    pub fn new(payload: Payload, claim: Claim, journey: Journey, now: Duration) -> Self {
        Self {
            payload,
            claim,
            journey,
            since: now,
            rank: None,
            stage: Stage::Ready,
            transmissions: 0,
            asked: Vec::new(),
            asked_at: now,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Queue {
    order: BTreeMap<u64, (PacketId, Held)>,
    places: FxHashMap<PacketId, u64>,
    arrivals: u64,
}

impl Queue {
    /// The packet must not be in the queue.
    pub fn push(&mut self, packet: PacketId, held: Held) {
        self.arrivals += 1;
        self.places.insert(packet, self.arrivals);
        self.order.insert(self.arrivals, (packet, held));
    }

    pub fn get(&mut self, packet: PacketId) -> Option<&mut Held> {
        self.order.get_mut(self.places.get(&packet)?).map(|(_, held)| held)
    }

    pub fn remove(&mut self, packet: PacketId) -> Option<Held> {
        self.order.remove(&self.places.remove(&packet)?).map(|(_, held)| held)
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The oldest packet that is ready. With `in_order`, none passes an earlier one for the same
    /// destination that is still being sent, because TCP takes reordering for loss.
    pub fn next_ready(&self, in_order: bool) -> Option<PacketId> {
        let mut blocked = FxHashSet::default();
        for (packet, held) in self.order.values() {
            match held.stage {
                Stage::Ready if !blocked.contains(&packet.destination) => return Some(*packet),
                Stage::Ready => {}
                _ if in_order => drop(blocked.insert(packet.destination)),
                _ => {}
            }
        }
        None
    }

    /// Makes every packet that lacked a route try again.
    pub fn retry_routeless(&mut self) {
        for (_, held) in self.order.values_mut().filter(|(_, h)| h.stage == Stage::Routeless) {
            held.stage = Stage::Ready;
        }
    }

    /// The oldest packet for a destination that has no route.
    pub fn oldest_stranded(&self) -> Option<PacketId> {
        let mut all = self.order.values();
        all.find(|(_, held)| held.stage == Stage::Routeless).map(|&(packet, _)| packet)
    }
}
