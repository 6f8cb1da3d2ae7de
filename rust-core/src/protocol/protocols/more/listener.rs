//! A node's part in the batches of others: as a forwarder with credits, and as a receiver.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::config::Batching;
use super::holding::Holding;
use super::message::{Data, Orders, WHOLE, mark};
use crate::protocol::kit::{
    Address, Bounds, Deliveries, Host, Incoming, Leases, Outgoing, Payload, Timers,
};

/// A visit further behind than this is from a source that has restarted.
const OLDEST_VISIT: u32 = 1 << 16;

/// A source and its number for a batch.
pub(super) type BatchId = (Address, u32);
/// A source and a destination.
type FlowId = (Address, Address);

struct Flow {
    /// The newest that the node has heard.
    orders: Orders,
    /// In 256ths of a frame.
    counter: i64,
    /// The batch has been acknowledged.
    over: bool,
}

pub(super) struct Listener {
    config: Batching,
    flows: Leases<FlowId, Flow>,
    /// The flows that may have credit, in their turn.
    turns: VecDeque<FlowId>,
    holdings: BTreeMap<BatchId, (FlowId, Holding)>,
    lapses: Timers<BatchId>,
    capacity: usize,
    /// For each batch decoded here, when to acknowledge it again and the pause after that.
    decoded: Leases<BatchId, (Duration, Duration)>,
    deliveries: Deliveries,
}

impl Listener {
    pub fn new(config: Batching, bounds: &Bounds) -> Self {
        Self {
            flows: Leases::new(config.flow_life, bounds.table_size),
            turns: VecDeque::new(),
            holdings: BTreeMap::new(),
            lapses: Timers::default(),
            capacity: bounds.table_size,
            decoded: Leases::new(config.life * 3, bounds.cache_size()),
            deliveries: Deliveries::new(bounds),
            config,
        }
    }

    /// Takes another source's frame, and says whether its batch is to be acknowledged.
    pub fn hear(&mut self, host: &mut Host, frame: &mut Incoming<'_>, data: &Data) -> bool {
        let orders = &data.orders;
        let (flow, batch) =
            ((orders.source(), orders.destination), (orders.source(), orders.batch));
        let forwards = self.follow(host, frame.from, orders);
        let wanted =
            host.takes_delivery(orders.destination) && orders.wanted & mark(host.address) != 0;
        let receives = wanted && self.decoded.get(host.now, batch).is_none();
        if (forwards || receives)
            && (self.holdings.len() < self.capacity || self.holdings.contains_key(&batch))
        {
            let (_, holding) =
                self.holdings.entry(batch).or_insert_with(|| (flow, Holding::new(data.size())));
            holding.offer(data, &mut frame.payload);
            holding.receiving = receives && !holding.is_full();
            // Pacifier may be long in coming back to a batch.
            self.lapses.set(batch, host.now + self.config.life * 2);
            if receives && holding.is_full() {
                holding.decode(host, orders, &mut self.deliveries);
                self.decoded.put(host.now, batch, (host.now, self.config.ack_repeat));
                if !forwards {
                    self.forget(host, batch);
                }
            }
        }
        let due = self.decoded.get(host.now, batch).filter(|(at, _)| wanted && *at <= host.now);
        due.map(|next| *next = (host.now + next.1, (next.1 * 2).min(self.config.life / 8)))
            .is_some()
    }

    /// Takes up newer orders, earns credit, and says whether the node forwards this batch.
    fn follow(&mut self, host: &mut Host, from: Address, orders: &Orders) -> bool {
        let (id, place) = ((orders.source(), orders.destination), orders.place(host.address));
        let is_old = |flow: &Flow| {
            (1..=OLDEST_VISIT).contains(&flow.orders.visit.wrapping_sub(orders.visit))
        };
        match self.flows.get(host.now, id) {
            // These do not renew the flow, so a source that restarts at a lower number is followed in the end.
            Some(flow) if is_old(flow) && flow.orders.batch != orders.batch => return false,
            None if place.is_none() => return false,
            _ => {}
        }
        let flow = self.flows.renew(host.now, id, || Flow {
            orders: orders.clone(),
            counter: 0,
            over: false,
        });
        let before = flow.orders.batch;
        if !is_old(flow) && flow.orders.visit != orders.visit {
            flow.orders = orders.clone();
        }
        let replaced = flow.orders.batch != before;
        if replaced {
            (flow.counter, flow.over) = (0, false);
        }
        let current = flow
            .orders
            .place(host.address)
            .filter(|_| flow.orders.batch == orders.batch && !flow.over);
        let forwards = current.filter(|_| host.refusal().is_none());
        if let Some(listed) = forwards
            && orders.place(from).zip(place).is_some_and(|(sender, own)| sender < own)
        {
            flow.counter += i64::from(flow.orders.list[listed].1);
            if flow.counter > 0 && !self.turns.contains(&id) {
                self.turns.push_back(id);
            }
        }
        if replaced && self.holdings.get(&(id.0, before)).is_some_and(|(_, held)| !held.receiving) {
            self.forget(host, (id.0, before));
        }
        forwards.is_some()
    }

    /// The one destination of a batch has acknowledged it.
    pub fn end(&mut self, host: &mut Host, batch: BatchId) {
        let flow = self.holdings.get(&batch).and_then(|&(flow, _)| self.flows.get(host.now, flow));
        if let Some(flow) = flow.filter(|flow| flow.orders.batch == batch.1) {
            flow.over = true;
        }
        self.forget(host, batch);
    }

    /// A fresh mixture for the next flow that has credit.
    pub fn next_frame(&mut self, host: &mut Host) -> Option<(BatchId, (Outgoing, Payload))> {
        while let Some(id) = self.turns.pop_front() {
            let Some(flow) = self.flows.get(host.now, id) else { continue };
            let (batch, listed) =
                ((id.0, flow.orders.batch), flow.orders.place(host.address).is_some());
            let held = self.holdings.get(&batch).filter(|(_, held)| held.len() > 0);
            if let Some((_, holding)) = held.filter(|_| listed && flow.counter > 0) {
                flow.counter -= i64::from(WHOLE);
                self.turns.extend((flow.counter > 0).then_some(id));
                return Some((batch, holding.mix(host, &flow.orders)));
            }
        }
        None
    }

    pub fn expire(&mut self, host: &mut Host) {
        while let Some(batch) = self.lapses.pop(host.now) {
            self.forget(host, batch);
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.lapses.next()
    }

    pub fn entries(&self) -> usize {
        let held: usize = self.holdings.values().map(|(_, holding)| 1 + holding.len()).sum();
        held + self.flows.len() + self.turns.len() + self.decoded.len() + self.deliveries.len()
    }

    fn forget(&mut self, host: &mut Host, batch: BatchId) {
        self.lapses.cancel(batch);
        self.holdings.remove(&batch).into_iter().for_each(|(_, holding)| holding.release(host));
    }
}
