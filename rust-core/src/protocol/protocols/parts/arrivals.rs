//! The end of a packet's way: it is delivered once, and TCP's in their order.

use std::collections::BTreeMap;
use std::time::Duration;

use super::ticket::{ORDER_LIFE, Ticket};
use crate::protocol::kit::wire::is_newer;
use crate::protocol::kit::{
    Address, Bounds, Deliveries, DropReason, Host, Leases, Payload, Timers,
};

/// A flow that is first heard of below this place is taken to have just begun.
const EARLY: u16 = 512;
const MOST_HELD: usize = 1024;

/// An origin and a destination.
type Flow = (Address, Address);

pub struct Arrivals {
    deliveries: Deliveries,
    wait: Duration,
    next: Leases<Flow, u16>,
    held: BTreeMap<(Flow, u16), (Ticket, Payload)>,
    waits: Timers<(Flow, u16)>,
}

impl Arrivals {
    /// A packet waits for an earlier one no longer than `wait`.
    pub fn new(bounds: &Bounds, wait: Duration) -> Self {
        let (deliveries, next) =
            (Deliveries::new(bounds), Leases::new(ORDER_LIFE, bounds.table_size));
        Self { deliveries, wait, next, held: BTreeMap::new(), waits: Timers::default() }
    }

    pub fn accept(&mut self, host: &mut Host, ticket: Ticket, payload: Payload) {
        let (flow, order) = ((ticket.packet.origin, ticket.packet.destination), ticket.order);
        if !host.is_own(flow.1) {
            return host.discard(ticket.packet, payload, DropReason::NoRoute);
        }
        let next = self
            .next
            .get(host.now, flow)
            .map_or(if order < EARLY { 1 } else { order }, |next| *next);
        if order == 0 || is_newer(next, order) || self.held.len() >= MOST_HELD {
            self.hand_over(host, (ticket, payload));
        } else if let Some(displaced) = self.held.insert((flow, order), (ticket, payload)) {
            // A copy that must not overtake, unless the source has restarted.
            match displaced.0.packet == ticket.packet {
                true => host.release(displaced.1),
                false => self.hand_over(host, displaced),
            }
        } else if order == next {
            self.advance(host, flow, order);
        } else {
            self.waits.set((flow, order), host.now + self.wait);
        }
    }

    pub fn expire(&mut self, host: &mut Host) {
        while let Some((flow, order)) = self.waits.pop(host.now) {
            let of_flow =
                self.held.range((flow, 0)..=(flow, u16::MAX)).map(|(&(_, other), _)| other);
            let mut earlier: Vec<_> = of_flow.filter(|&other| is_newer(order, other)).collect();
            earlier.sort_by_key(|other| other.wrapping_sub(order));
            earlier.into_iter().chain([order]).for_each(|from| self.advance(host, flow, from));
        }
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.waits.next()
    }

    pub fn entries(&self) -> usize {
        self.deliveries.len() + self.next.len() + self.held.len()
    }

    /// Delivers the unbroken run that begins at this place.
    fn advance(&mut self, host: &mut Host, flow: Flow, mut order: u16) {
        while let Some(parcel) = self.held.remove(&(flow, order)) {
            self.waits.cancel((flow, order));
            self.hand_over(host, parcel);
            order = order.wrapping_add(2);
            self.next.put(host.now, flow, order);
        }
    }

    fn hand_over(&mut self, host: &mut Host, (ticket, payload): (Ticket, Payload)) {
        self.deliveries.offer(host, ticket.packet, &payload, ticket.hops);
        host.release(payload);
    }
}
