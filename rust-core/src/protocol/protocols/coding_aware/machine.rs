//! One node. It holds a packet until it hears a better claim on it, which a forward is too.

use std::cmp::Reverse;
use std::time::Duration;

use super::config::Config;
use super::message::{self, Claim, Coded, Header, MOST_ACKS};
use super::queue::{Choice, Held, Queue};
use crate::Result;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Address, AgedMap, Bounds, Class, Context, DropReason, Fate, Host, Incoming, Machine, Outcome,
    PacketId, Payload, Timers, Values,
};
use crate::protocol::protocols::parts::{
    Arrivals, Gate, Overhearing, Patience, Pool, Provenance, Tickets, Waiting, frame_time,
};

pub(super) struct Core {
    config: Config,
    patience: Patience,
    capacity: usize,
    tickets: Tickets,
    queue: Queue,
    /// The best claim known on each packet that this node has had to do with.
    claims: AgedMap<PacketId, Claim>,
    acks: Timers<PacketId>,
    /// The frame's packets, each with the time for which its forward is awaited.
    gate: Gate<Vec<(PacketId, Duration)>>,
    pool: Pool,
    arrivals: Arrivals,
}

impl Core {
    pub fn new(values: &Values) -> Result<Self> {
        let (overhearing, patience) = (Overhearing::read(values)?, Patience::read(values)?);
        let bounds = Bounds::read(&values.completed(&[Bounds::TABLE]))?;
        Ok(Self {
            config: Config::read(values)?,
            capacity: overhearing.queue_length,
            tickets: Tickets::new(&bounds),
            queue: Queue::default(),
            claims: AgedMap::new(patience.max_age, bounds.cache_size()),
            acks: Timers::default(),
            gate: Gate::new(patience.radio),
            arrivals: Arrivals::new(&bounds, overhearing.reorder_wait),
            pool: Pool::new(overhearing, &bounds),
            patience,
        })
    }

    fn slot(&self, host: &Host, bytes: u16) -> Duration {
        self.config.slot.max(frame_time(host, bytes.into()))
    }

    fn remember(&mut self, now: Duration, packet: PacketId, claim: Claim) {
        let best = self.claims.get_or(now, packet, claim);
        *best = claim.max(*best);
    }

    fn learn(&mut self, cx: &mut Context<'_>, packet: PacketId, claim: Claim) {
        if self.queue.place(packet).is_some() || self.claims.get(cx.now, packet).is_some() {
            self.remember(cx.now, packet, claim);
            self.queue.yield_to(cx, packet, claim);
        }
    }

    /// A frame has a packet that lists this node, or is for it.
    fn contend(
        &mut self,
        cx: &mut Context<'_>,
        frame: &mut Incoming<'_>,
        all: &[Coded],
        (own, rank): (&Coded, usize),
    ) {
        let (ticket, slot) = (own.ticket.one_hop_on(), self.slot(cx, own.bytes));
        let (packet, arrived) = (ticket.packet, cx.is_own(ticket.packet.destination));
        // The sender has missed what became of it.
        if let Some(at) = self.queue.place(packet) {
            self.queue.held[at].claimed = true;
            self.remember(cx.now, packet, self.queue.held[at].claim(cx.address));
        }
        if self.claims.get(cx.now, packet).is_some_and(|best| best.hops >= ticket.hops) {
            return self.acks.set_if_sooner(packet, cx.now + slot * rank as u32);
        }
        let ids = all.iter().map(|one| one.ticket.packet);
        // A full node leaves the packet to the others.
        if !arrived && self.queue.held.len() >= self.capacity || self.queue.place(packet).is_some()
        {
            return;
        }
        let Some(payload) = self.pool.extract(cx, &mut frame.payload, ids, (packet, own.bytes))
        else {
            return;
        };
        let refusal = if arrived { None } else { ticket.refusal(cx) };
        if arrived || refusal.is_some() {
            match refusal {
                Some(reason) => cx.discard(packet, payload, reason),
                None => self.arrivals.accept(cx, ticket, payload),
            }
            let hops = if arrived { u8::MAX } else { ticket.hops };
            self.remember(cx.now, packet, Claim { hops, slot: Reverse(0), holder: cx.address });
            // The destinations of one frame's packets must not answer together.
            let turn = all.iter().position(|one| one.ticket.packet == packet).unwrap_or(0);
            return self.acks.set(packet, cx.now + frame_time(cx, 64) * 2 * turn as u32);
        }
        let came = Provenance { at: cx.now, previous: Some(frame.from), uncoded: all.len() == 1 };
        let (waiting, at) = (Waiting::new(ticket, payload, came), self.queue.held.len());
        self.pool.keep_received(cx, packet, &waiting.payload);
        self.queue.held.push(Held {
            waiting,
            slot: 0,
            rank: rank as u8,
            claimed: false,
            ready_at: None,
        });
        let gain = self.queue.company(cx, &self.config, &mut self.pool, at).len();
        let slots = self.config.slots(gain, own.candidates.len(), rank).min(u8::MAX.into());
        let held = &mut self.queue.held[at];
        (held.slot, held.ready_at) = (slots as u8, Some(cx.now + slot * slots as u32));
    }

    fn pump(&mut self, cx: &mut Context<'_>) {
        if !self.gate.is_free() {
            return;
        }
        let head = self.queue.head(cx, &self.config, &self.patience);
        let chosen = head.map(|(at, _)| self.queue.company(cx, &self.config, &mut self.pool, at));
        let is_due = |at: Option<Duration>| at.is_some_and(|at| at <= cx.now);
        if chosen.is_some() || is_due(self.acks.next()) || is_due(self.pool.report_at()) {
            self.transmit(cx, chosen.unwrap_or_default());
        }
    }

    fn transmit(&mut self, cx: &mut Context<'_>, chosen: Vec<Choice>) {
        let owed = Vec::from_iter((0..MOST_ACKS).map_while(|_| self.acks.pop(Duration::MAX)));
        let acks = owed
            .into_iter()
            .filter_map(|packet| Some((packet, *self.claims.get(cx.now, packet)?)))
            .collect();
        let coded = |(at, candidates): &Choice| {
            let Held { waiting, slot, .. } = &self.queue.held[*at];
            Coded {
                ticket: waiting.ticket,
                slot: *slot,
                bytes: waiting.payload.bytes() as u16,
                candidates: candidates.clone(),
            }
        };
        let header = Header {
            packets: chosen.iter().map(coded).collect(),
            reports: self.pool.reports(),
            acks,
        };
        let packets: Vec<_> = chosen.iter().map(|(at, _)| &self.queue.held[*at].waiting).collect();
        let (message, mixture) = Waiting::frame(cx, header.bytes(), &packets);
        let mut waits = Vec::new();
        for ((at, _), Coded { ticket, bytes, candidates, .. }) in chosen.iter().zip(&header.packets)
        {
            let silence = self.slot(cx, *bytes)
                * (usize::from(self.config.most_coded) * candidates.len() + 1) as u32;
            let held = &mut self.queue.held[*at];
            if held.waiting.sent == 0 && ticket.hops > 0 {
                cx.report(ticket.packet, &held.waiting.payload, Outcome::Forwarded(held.rank));
            }
            // Hidden senders that have collided once would otherwise do so again.
            waits.push((ticket.packet, silence + cx.jitter(silence * held.waiting.sent.min(8))));
            (held.waiting.sent, held.claimed, held.ready_at) = (held.waiting.sent + 1, true, None);
            self.pool.keep_sent(cx, ticket.packet, &held.waiting.payload);
            let claim = held.claim(cx.address);
            self.remember(cx.now, ticket.packet, claim);
        }
        self.gate.pass(cx, message, waits);
        mixture.into_iter().for_each(|mixture| cx.release(mixture));
    }
}

impl Machine for Core {
    fn max_data_header(&self) -> usize {
        message::longest(self.config.most_coded.into(), self.config.most_candidates())
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        let Some((ticket, payload)) = self.tickets.issue(cx, destination, payload, hop_limit)
        else {
            return;
        };
        if self.queue.held.len() >= self.capacity {
            return cx.discard(ticket.packet, payload, DropReason::QueueFull);
        }
        let waiting = Waiting::new(
            ticket,
            payload,
            Provenance { at: cx.now, previous: None, uncoded: false },
        );
        self.queue.held.push(Held {
            waiting,
            slot: 0,
            rank: 0,
            claimed: true,
            ready_at: Some(cx.now),
        });
        self.pump(cx);
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let Header { packets, reports, acks } = Header::parse(frame.body)?;
        if packets.is_empty() != frame.payload.is_none() {
            return Err(Malformed);
        }
        self.pool.hear_reports(cx.now, frame.from, &reports);
        acks.into_iter().for_each(|(packet, claim)| self.learn(cx, packet, claim));
        for one in &packets {
            let Coded { ticket, slot, ref candidates, .. } = *one;
            self.learn(
                cx,
                ticket.packet,
                Claim { hops: ticket.hops, slot: Reverse(slot), holder: frame.from },
            );
            let listed = candidates.iter().position(|&node| node == cx.address);
            if let Some(rank) = listed.or((ticket.packet.destination == cx.address).then_some(0)) {
                self.pool.addressed(cx.now);
                self.contend(cx, frame, &packets, (one, rank));
            }
        }
        if let Some(payload) = frame.payload.take_if(|_| packets.len() == 1) {
            self.pool.keep_overheard(cx, packets[0].ticket.packet, payload);
        }
        self.pump(cx);
        Ok(())
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        let Some(waits) = self.gate.land(frame, fate) else { return };
        for (packet, wait) in waits {
            if let Some(at) = self.queue.place(packet) {
                self.queue.held[at].ready_at.get_or_insert(cx.now + wait);
            }
        }
        self.pump(cx);
    }

    fn has_room(&self, _class: Class) -> bool {
        let own =
            self.queue.held.iter().filter(|held| held.waiting.came.previous.is_none()).count();
        2 * own < self.capacity && self.queue.held.len() < self.capacity
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.claims.expire(cx.now);
        self.pool.expire(cx);
        self.arrivals.expire(cx);
        match self.gate.overdue(cx) {
            Some(frame) => self.transmitted(cx, frame, Fate::Failed),
            None => self.pump(cx),
        }
    }

    fn deadline(&self) -> Option<Duration> {
        let free = self.gate.is_free();
        let radio = if free {
            [self.acks.next(), self.queue.times(&self.config).flatten().min()]
        } else {
            [self.gate.deadline(), None]
        };
        radio
            .into_iter()
            .chain([self.pool.deadline(free), self.arrivals.deadline()])
            .flatten()
            .min()
    }

    fn entries(&self) -> usize {
        let parts = self.tickets.entries() + self.pool.entries() + self.arrivals.entries();
        parts + self.queue.held.len() + self.claims.len() + self.acks.len()
    }
}
