//! Where a source's packets wait to fill a batch.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::patience::{Patience, ROUTE_POLL};
use super::ticket::Ticket;
use crate::protocol::kit::{Address, Context, DropReason, Host, Payload, Timers};

#[derive(Default)]
struct Queue {
    packets: VecDeque<(Duration, Ticket, Payload)>,
    /// Its last batch found no route.
    stranded: bool,
}

pub struct Intake {
    queues: BTreeMap<Address, Queue>,
    looks: Timers<Address>,
    size: usize,
    wait: Duration,
    capacity: usize,
    patience: Patience,
}

impl Intake {
    /// A batch goes with `size` packets, or once its first has waited for `wait`.
    pub fn new((size, wait): (usize, Duration), capacity: usize, patience: Patience) -> Self {
        let (queues, looks) = Default::default();
        Self { queues, looks, size: size.min(capacity), wait, capacity, patience }
    }

    /// Stranded packets have room of their own, so that they hold up no other destination's.
    fn count(&self, stranded: bool) -> usize {
        self.queues
            .values()
            .filter(|queue| queue.stranded == stranded)
            .map(|queue| queue.packets.len())
            .sum()
    }

    pub fn waiting(&self, to: Address) -> usize {
        self.queues.get(&to).map_or(0, |queue| queue.packets.len())
    }

    pub fn has_room(&self) -> bool {
        self.count(false) < self.capacity
    }

    pub fn push(&mut self, host: &mut Host, ticket: Ticket, payload: Payload) {
        let to = ticket.packet.destination;
        if self.count(self.queues.get(&to).is_some_and(|queue| queue.stranded)) >= self.capacity {
            return host.discard(ticket.packet, payload, DropReason::QueueFull);
        }
        self.queues.entry(to).or_default().packets.push_back((host.now, ticket, payload));
    }

    /// A destination's next batch, if it is due and `plan` finds a way for its highest hop limit and
    /// its longest packet.
    pub fn take<T>(
        &mut self,
        cx: &mut Context<'_>,
        to: Address,
        plan: impl FnOnce(&mut Context<'_>, u8, u32) -> Result<T, DropReason>,
    ) -> Option<(T, Vec<(Ticket, Payload)>)> {
        let queue = self.queues.get_mut(&to)?;
        let count = queue.packets.len().min(self.size);
        if count < self.size && cx.now < queue.packets.front()?.0 + self.wait {
            return None;
        }
        let batch = || queue.packets.iter().take(count);
        let hop_limit = batch().map(|(_, ticket, _)| ticket.hop_limit).max()?;
        let way = plan(cx, hop_limit, batch().map(|(.., payload)| payload.bytes()).max()?);
        queue.stranded = way.is_err();
        match way {
            Ok(way) => Some((
                way,
                queue.packets.drain(..count).map(|(_, ticket, load)| (ticket, load)).collect(),
            )),
            Err(reason) => {
                let waits = |cx: &Context<'_>, since| {
                    reason == DropReason::NoRoute && self.patience.awaits_route(cx, since)
                };
                let lost = queue
                    .packets
                    .iter()
                    .take(count)
                    .take_while(|(since, ..)| !waits(cx, *since))
                    .count();
                queue
                    .packets
                    .drain(..lost)
                    .for_each(|(_, ticket, load)| cx.discard(ticket.packet, load, reason));
                None
            }
        }
    }

    /// Drops what has waited too long, and plans the next look. Call it after any change.
    pub fn tend(&mut self, host: &mut Host, to: Address) {
        let Some(queue) = self.queues.get_mut(&to) else { return };
        let old =
            queue.packets.partition_point(|(since, ..)| *since + self.patience.max_age <= host.now);
        for (_, ticket, payload) in queue.packets.drain(..old) {
            host.discard(ticket.packet, payload, DropReason::Expired);
        }
        let Some(&(since, ..)) = queue.packets.front() else {
            self.queues.remove(&to);
            return self.looks.cancel(to);
        };
        let poll = queue.stranded.then_some(host.now + ROUTE_POLL);
        let times = [since + self.wait, since + self.patience.max_age].into_iter().chain(poll);
        self.looks
            .set(to, times.filter(|&at| at > host.now).min().unwrap_or(host.now + ROUTE_POLL));
    }

    /// A destination whose look has come.
    pub fn due(&mut self, now: Duration) -> Option<Address> {
        self.looks.pop(now)
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.looks.next()
    }

    pub fn entries(&self) -> usize {
        self.queues.values().map(|queue| 1 + queue.packets.len()).sum()
    }
}
