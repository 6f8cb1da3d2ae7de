//! A node's one queue, from which each frame takes its head and whatever can ride with it.

use std::collections::{BTreeMap, VecDeque};

use super::config::Config;
use crate::protocol::kit::{Address, Context, DropReason, Topology};
use crate::protocol::protocols::parts::{Patience, Pool, Waiting};

/// A neighbour, and a packet's number on the link to it.
pub(super) type LinkNumber = (Address, u16);

pub(super) struct Queue {
    /// A packet keeps its number when it returns, so that a late acknowledgement still counts.
    packets: VecDeque<(Waiting, Option<LinkNumber>)>,
    capacity: usize,
    patience: Patience,
}

impl Queue {
    pub fn new(capacity: usize, patience: Patience) -> Self {
        Self { packets: VecDeque::new(), capacity, patience }
    }

    pub fn len(&self) -> usize {
        self.packets.len()
    }

    pub fn is_empty(&self) -> bool {
        self.packets.is_empty()
    }

    /// Half the queue is kept for relaying.
    pub fn has_room_for_own(&self) -> bool {
        let own = self.packets.iter().filter(|(waiting, _)| waiting.came.previous.is_none());
        2 * own.count() < self.capacity && self.len() < self.capacity
    }

    pub fn put_back(&mut self, waiting: Waiting, number: LinkNumber) {
        self.packets.push_front((waiting, Some(number)));
    }

    /// Takes out a packet that was put back.
    pub fn withdraw(&mut self, number: LinkNumber) -> Option<Waiting> {
        let at = self.packets.iter().position(|(_, link)| *link == Some(number))?;
        Some(self.packets.remove(at)?.0)
    }

    /// Takes out the chosen packets, each with any earlier number and its next hop.
    pub fn take(
        &mut self,
        chosen: &[(usize, Address)],
    ) -> Vec<(Waiting, Option<LinkNumber>, Address)> {
        let take = |(done, &(at, next)): (usize, &(usize, Address))| {
            let gone = chosen[..done].iter().filter(|(other, _)| *other < at).count();
            let (waiting, earlier) = self.packets.remove(at - gone)?;
            Some((waiting, earlier, next))
        };
        chosen.iter().enumerate().filter_map(take).collect()
    }

    pub fn push(&mut self, cx: &mut Context<'_>, waiting: Waiting) {
        match self.packets.len() < self.capacity {
            true => self.packets.push_back((waiting, None)),
            false => waiting.discard(cx, DropReason::QueueFull),
        }
    }

    /// Drops what can wait no longer, and returns the next hop of each packet that stays.
    fn route(&mut self, cx: &mut Context<'_>, links: &Topology) -> Vec<Option<Address>> {
        let (mut known, mut hops) = (BTreeMap::new(), Vec::new());
        while let Some((waiting, _)) = self.packets.get(hops.len()) {
            let to = waiting.ticket.packet.destination;
            let find = || Some(links.next_hop(cx.address, cx.knowledge.owner(cx.host, to)?)?.0);
            let next = *known.entry(to).or_insert_with(find);
            match waiting.lapse(cx, &self.patience, next.is_some()) {
                None => hops.push(next),
                Some(reason) => self
                    .packets
                    .remove(hops.len())
                    .into_iter()
                    .for_each(|(lost, _)| lost.discard(cx, reason)),
            }
        }
        hops
    }

    /// The places in the queue of the packets for the next frame, with their next hops.
    /// Without a pool, that is the head alone.
    pub fn choose(
        &mut self,
        cx: &mut Context<'_>,
        config: &Config,
        pool: Option<&mut Pool>,
    ) -> Vec<(usize, Address)> {
        if self.is_empty() {
            return Vec::new();
        }
        let Some(links) = cx.knowledge.topology(cx.host) else { return Vec::new() };
        let hops = self.route(cx, &links);
        let mut routed = hops.iter().enumerate().filter_map(|(at, next)| Some((at, (*next)?)));
        let mut chosen = Vec::from_iter(routed.next());
        let (Some(&(head, _)), Some(pool)) = (chosen.first(), pool) else { return chosen };
        let is_small = |at: usize| self.packets[at].0.payload.bytes() <= config.small;
        let mut views = BTreeMap::new();
        for (at, next) in routed {
            views.entry((is_small(at) != is_small(head), next)).or_insert(at);
        }
        let mut heads: Vec<_> =
            views.into_iter().map(|((other, next), at)| (other, cx.random(), at, next)).collect();
        heads.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for (.., at, next) in heads {
            let id = |at: usize| self.packets[at].0.ticket.packet;
            if chosen.len() < config.most_coded
                && chosen.iter().all(|&(other, taken)| taken != next && id(other) != id(at))
            {
                chosen.push((at, next));
                let all = chosen
                    .iter()
                    .map(|(at, next)| (self.packets[*at].0.history(), std::slice::from_ref(next)));
                if !pool.may_combine(cx.now, &links, &Vec::from_iter(all)) {
                    chosen.pop();
                }
            }
        }
        chosen
    }
}
