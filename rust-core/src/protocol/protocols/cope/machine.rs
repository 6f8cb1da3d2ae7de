//! One node: it sends what its queue offers, decodes what is meant for it, and acknowledges.

use std::collections::BTreeMap;
use std::time::Duration;

use super::config::Config;
use super::message::{self, Coded, Header};
use super::queue::{LinkNumber, Queue};
use crate::Result;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Address, AgedMap, Bounds, Class, Context, DropReason, Fate, Incoming, Leases, Machine, Outcome,
    PacketId, Payload, Timers, Values,
};
use crate::protocol::protocols::parts::{
    Arrivals, Gate, News, Overhearing, Patience, Pool, Provenance, ROUTE_POLL, Tickets, Waiting,
    frame_time,
};

/// How long a packet's link number is repeated in acknowledgements. It must not come round in this time.
const NUMBER_LIFE: Duration = Duration::from_secs(2);

pub(super) struct Cope {
    config: Config,
    tickets: Tickets,
    queue: Queue,
    poll_at: Option<Duration>,
    numbers: Leases<Address, u16>,
    unacknowledged: BTreeMap<LinkNumber, Waiting>,
    retries: Timers<LinkNumber>,
    gate: Gate<Vec<LinkNumber>>,
    pool: Pool,
    /// With the hops, since a packet that has gone round a loop is no copy.
    accepted: AgedMap<(PacketId, u8), ()>,
    received: AgedMap<LinkNumber, ()>,
    owed: News,
    ack_at: Option<Duration>,
    arrivals: Arrivals,
}

impl Cope {
    pub fn new(values: &Values) -> Result<Self> {
        let (overhearing, patience) = (Overhearing::read(values)?, Patience::read(values)?);
        let bounds = Bounds::read(&values.completed(&[Bounds::TABLE]))?;
        Ok(Self {
            config: Config::read(values)?,
            tickets: Tickets::new(&bounds),
            poll_at: None,
            numbers: Leases::new(patience.max_age * 2, bounds.table_size),
            unacknowledged: BTreeMap::new(),
            retries: Timers::default(),
            gate: Gate::new(patience.radio),
            accepted: AgedMap::new(patience.max_age, bounds.cache_size()),
            received: AgedMap::new(NUMBER_LIFE, bounds.cache_size()),
            owed: News::default(),
            ack_at: None,
            arrivals: Arrivals::new(&bounds, overhearing.reorder_wait),
            queue: Queue::new(overhearing.queue_length, patience),
            pool: Pool::new(overhearing, &bounds),
        })
    }

    fn codes(&self, cx: &Context<'_>) -> bool {
        self.config.most_coded > 1 && cx.mac.overhearing
    }

    fn pump(&mut self, cx: &mut Context<'_>) {
        if !self.gate.is_free() {
            return;
        }
        let pool = self.codes(cx).then_some(&mut self.pool);
        let chosen = self.queue.choose(cx, &self.config, pool);
        self.poll_at = (chosen.is_empty() && !self.queue.is_empty()).then_some(cx.now + ROUTE_POLL);
        let is_due = |at: Option<Duration>| at.is_some_and(|at| at <= cx.now);
        if !chosen.is_empty() || is_due(self.ack_at) || is_due(self.pool.report_at()) {
            self.transmit(cx, &chosen);
        }
    }

    fn transmit(&mut self, cx: &mut Context<'_>, chosen: &[(usize, Address)]) {
        let mut taken = Vec::new();
        for (waiting, earlier, next) in self.queue.take(chosen) {
            let number = earlier.filter(|&(to, _)| to == next).unwrap_or_else(|| {
                let last = self.numbers.renew(cx.now, next, || (cx.host.random() * 65536.0) as u16);
                *last = last.wrapping_add(1);
                (next, *last)
            });
            taken.push((number, waiting));
        }
        let coded = |&((next, number), ref one): &(LinkNumber, Waiting)| Coded {
            ticket: one.ticket,
            next,
            number,
            bytes: one.payload.bytes() as u16,
        };
        let acks = self
            .owed
            .take(|from, number| self.received.get(cx.now, (from, number as u16)).is_some());
        self.ack_at = self.ack_at.filter(|_| !self.owed.is_empty());
        let header = Header {
            packets: taken.iter().map(coded).collect(),
            reports: self.pool.reports(),
            acks,
        };
        let (mut message, mixture) =
            Waiting::frame(cx, header.bytes(), &Vec::from_iter(taken.iter().map(|(_, one)| one)));
        if let Some(&(_, next)) = chosen.first() {
            // The MAC's rate control knows only of the addressee.
            let safe = chosen.iter().map(|&(_, next)| cx.knowledge.safe_rate(cx.host, next)).min();
            message = message
                .confirmed_by(next)
                .at_bit_rate(safe.filter(|_| chosen.len() > 1 && cx.rates.count() > 1));
        }
        for (_, one) in taken.iter().filter(|(_, one)| one.sent == 0 && one.ticket.hops > 0) {
            cx.report(one.ticket.packet, &one.payload, Outcome::Forwarded(0));
        }
        self.gate.pass(cx, message, taken.iter().map(|&(number, _)| number).collect());
        mixture.into_iter().for_each(|mixture| cx.release(mixture));
        for (number, one) in taken {
            if self.codes(cx) {
                self.pool.keep_sent(cx, one.ticket.packet, &one.payload);
            }
            let stale = self.unacknowledged.insert(number, Waiting { sent: one.sent + 1, ..one });
            stale.into_iter().for_each(|stale| stale.discard(cx, DropReason::RetryLimit));
        }
    }

    fn acknowledged(&mut self, cx: &mut Context<'_>, number: LinkNumber) {
        self.retries.cancel(number);
        if let Some(done) =
            self.unacknowledged.remove(&number).or_else(|| self.queue.withdraw(number))
        {
            done.end(cx, None);
        }
    }

    fn retry(&mut self, cx: &mut Context<'_>, number: LinkNumber) {
        match self.unacknowledged.remove(&number) {
            Some(spent) if spent.sent > self.config.retries => {
                spent.discard(cx, DropReason::RetryLimit)
            }
            Some(mut waiting) => {
                // A guess may have been wrong, so only what is certain counts from now on.
                waiting.came.uncoded = false;
                self.queue.put_back(waiting, number);
            }
            None => {}
        }
    }

    /// This node is a packet's next hop.
    fn accept(
        &mut self,
        cx: &mut Context<'_>,
        frame: &mut Incoming<'_>,
        all: &[Coded],
        own: Coded,
    ) {
        let (ticket, uncoded) = (own.ticket.one_hop_on(), all.len() == 1);
        if self.accepted.get(cx.now, (ticket.packet, ticket.hops)).is_none() {
            let ids = all.iter().map(|one| one.ticket.packet);
            let Some(payload) =
                self.pool.extract(cx, &mut frame.payload, ids, (ticket.packet, own.bytes))
            else {
                return;
            };
            self.accepted.insert_new(cx.now, (ticket.packet, ticket.hops), ());
            if cx.is_own(ticket.packet.destination) {
                self.arrivals.accept(cx, ticket, payload);
            } else if let Some(reason) = ticket.refusal(cx) {
                cx.discard(ticket.packet, payload, reason);
            } else {
                let waiting = Waiting::new(
                    ticket,
                    payload,
                    Provenance { at: cx.now, previous: Some(frame.from), uncoded },
                );
                self.pool.keep_received(cx, ticket.packet, &waiting.payload);
                self.queue.push(cx, waiting);
            }
        }
        self.received.insert_new(cx.now, (frame.from, own.number), ());
        if !uncoded {
            self.owed.add(frame.from, own.number.into());
            // All next hops of the frame start this timer at once.
            let interval = self.config.control_interval;
            self.ack_at.get_or_insert_with(|| cx.now + interval / 2 + cx.jitter(interval / 2));
        }
    }
}

impl Machine for Cope {
    fn max_data_header(&self) -> usize {
        message::longest(self.config.most_coded)
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        if let Some((ticket, payload)) = self.tickets.issue(cx, destination, payload, hop_limit) {
            let came = Provenance { at: cx.now, previous: None, uncoded: false };
            self.queue.push(cx, Waiting::new(ticket, payload, came));
            self.pump(cx);
        }
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let (Header { packets, reports, acks }, here) = (Header::parse(frame.body)?, cx.address);
        if packets.is_empty() != frame.payload.is_none() {
            return Err(Malformed);
        }
        self.pool.hear_reports(cx.now, frame.from, &reports);
        for number in acks.iter().filter(|run| run.node == here).flat_map(|run| run.numbers()) {
            self.acknowledged(cx, (frame.from, number as u16));
        }
        if let Some(&own) = packets.iter().find(|one| one.next == here) {
            self.pool.addressed(cx.now);
            self.accept(cx, frame, &packets, own);
        } else if let Some(payload) =
            frame.payload.take_if(|_| packets.len() == 1 && self.codes(cx))
        {
            self.pool.keep_overheard(cx, packets[0].ticket.packet, payload);
        }
        self.pump(cx);
        Ok(())
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        let Some(numbers) = self.gate.land(frame, fate) else { return };
        if let (Some(&(addressee, _)), Fate::Acknowledged) = (numbers.first(), fate) {
            cx.knowledge.answered(addressee);
        }
        match numbers[..] {
            [alone] if fate == Fate::Acknowledged => self.acknowledged(cx, alone),
            [alone] => self.retry(cx, alone),
            _ => {
                let wait = self.config.ack_wait.max(frame_time(cx, 1500) * 10);
                numbers.into_iter().for_each(|number| self.retries.set(number, cx.now + wait));
            }
        }
        self.pump(cx);
    }

    fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        self.gate.unanswered(cx, neighbour);
    }

    fn has_room(&self, _class: Class) -> bool {
        // Packets without a route must not shut out the others.
        self.poll_at.is_some() || self.queue.has_room_for_own()
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.accepted.expire(cx.now);
        self.received.expire(cx.now);
        self.pool.expire(cx);
        self.arrivals.expire(cx);
        while let Some(number) = self.retries.pop(cx.now) {
            self.retry(cx, number);
        }
        match self.gate.overdue(cx) {
            Some(frame) => self.transmitted(cx, frame, Fate::Failed),
            None => self.pump(cx),
        }
    }

    fn deadline(&self) -> Option<Duration> {
        let free = self.gate.is_free();
        let radio = if free { [self.ack_at, self.poll_at] } else { [self.gate.deadline(), None] };
        radio
            .into_iter()
            .chain([self.retries.next(), self.pool.deadline(free), self.arrivals.deadline()])
            .flatten()
            .min()
    }

    fn entries(&self) -> usize {
        let sending =
            self.queue.len() + self.numbers.len() + self.unacknowledged.len() + self.retries.len();
        let receiving =
            self.accepted.len() + self.received.len() + self.owed.len() + self.arrivals.entries();
        sending + receiving + self.tickets.entries() + self.pool.entries()
    }
}
