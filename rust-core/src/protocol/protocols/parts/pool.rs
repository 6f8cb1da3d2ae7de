//! The packets that a node has sent or overheard, with which it decodes, and its guess at those that
//! its neighbours hold.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use super::loan::let_go;
use super::runs::{News, Run};
use crate::protocol::kit::{
    Address, AgedMap, Bounds, Host, PERIOD, PacketId, Payload, Timers, Topology, earliest,
    parameters,
};

parameters! {
    /// Overhearing and guessing
    pub struct Overhearing {
        /// The most packets in a node's queue. Half may be its own.
        "QueueLength" queue_length: usize = "100" in 1..=100_000;
        /// How long a node keeps a packet that it has overheard.
        "PoolLife" pool_life: Duration = "500ms" in PERIOD;
        /// How long it keeps one that it has sent. This must outlast the next hop's queue.
        "SentLife" sent_life: Duration = "5s" in PERIOD;
        /// Packets go in one frame only if each is at least this likely to be decoded.
        "DecodingChance" least_chance: f64 = "0.8" in 0.0..=1.0;
        /// The longest that a report of overheard packets waits for a data frame to ride on.
        "ReportInterval" report_interval: Duration = "50ms" in PERIOD;
        /// The longest that a TCP segment waits at its destination for an earlier one.
        "ReorderWait" reorder_wait: Duration = "200ms" in Duration::ZERO..=Duration::from_secs(10);
    }
}

/// How a queued packet came to this node.
#[derive(Debug, Clone, Copy)]
pub struct Provenance {
    pub at: Duration,
    /// None for the node's own.
    pub previous: Option<Address>,
    /// Others may have overheard it, as they can when it comes alone.
    pub uncoded: bool,
}

/// An origin and its number for a packet.
type Name = (Address, u32);

fn name(packet: PacketId) -> Name {
    (packet.origin, packet.sequence)
}

pub struct Pool {
    config: Overhearing,
    packets: BTreeMap<Name, Arc<Payload>>,
    ends: Timers<Name>,
    capacity: usize,
    /// Until then somebody may want to know what this node holds.
    addressed_until: Duration,
    unreported: News,
    report_at: Option<Duration>,
    reported: AgedMap<(Name, Address), ()>,
}

impl Pool {
    pub fn new(config: Overhearing, bounds: &Bounds) -> Self {
        Self {
            packets: BTreeMap::new(),
            ends: Timers::default(),
            capacity: bounds.cache_size(),
            addressed_until: Duration::ZERO,
            unreported: News::default(),
            report_at: None,
            // The neighbour's copy has aged by the time that it is reported.
            reported: AgedMap::new(
                config.pool_life.saturating_sub(config.report_interval),
                bounds.cache_size(),
            ),
            config,
        }
    }

    pub fn keep_sent(&mut self, host: &mut Host, packet: PacketId, payload: &Arc<Payload>) {
        self.keep(host, packet, payload.clone(), self.config.sent_life);
    }

    pub fn keep_received(&mut self, host: &mut Host, packet: PacketId, payload: &Arc<Payload>) {
        self.keep(host, packet, payload.clone(), self.config.pool_life);
    }

    /// A frame had a packet for this node to take. Only such a node's reports are of any use.
    pub fn addressed(&mut self, now: Duration) {
        self.addressed_until = now + self.config.sent_life;
    }

    pub fn keep_overheard(&mut self, host: &mut Host, packet: PacketId, payload: Payload) {
        if self.keep(host, packet, Arc::new(payload), self.config.pool_life)
            && host.now < self.addressed_until
        {
            self.unreported.add(packet.origin, packet.sequence);
            // Many nodes overhear the same frame.
            let interval = self.config.report_interval;
            self.report_at
                .get_or_insert_with(|| host.now + interval / 2 + host.jitter(interval / 2));
        }
    }

    /// Says whether the packet is new to the pool.
    fn keep(
        &mut self,
        host: &mut Host,
        packet: PacketId,
        payload: Arc<Payload>,
        life: Duration,
    ) -> bool {
        let (name, end) = (name(packet), self.ends.get(name(packet)));
        let fits = end.is_some() || self.packets.len() < self.capacity;
        if fits {
            self.ends.set(name, end.unwrap_or_default().max(host.now + life));
        }
        let new = fits && end.is_none();
        match new {
            true => drop(self.packets.insert(name, payload)),
            false => let_go(host, payload),
        }
        new
    }

    /// One packet of a frame with these packets, if the pool has all the others.
    pub fn extract(
        &self,
        host: &mut Host,
        frame: &mut Option<Payload>,
        all: impl Iterator<Item = PacketId>,
        (packet, bytes): (PacketId, u16),
    ) -> Option<Payload> {
        let others = all
            .filter(|&other| other != packet)
            .map(|other| Some((1, &**self.packets.get(&name(other))?)));
        let mut parts: Vec<_> = others.collect::<Option<_>>()?;
        if parts.is_empty() {
            return frame.take();
        }
        parts.insert(0, (1, frame.as_ref().filter(|sum| sum.bytes() >= bytes.into())?));
        Some(host.decode(&parts, packet, bytes.into()))
    }

    /// The chance that a neighbour holds a packet of this node's queue.
    fn chance(
        &mut self,
        now: Duration,
        links: &Topology,
        neighbour: Address,
        (packet, came): (PacketId, Provenance),
    ) -> f64 {
        let within = |life| now < came.at + life;
        match came.previous {
            Some(previous) if previous == neighbour && within(self.config.sent_life) => 1.0,
            _ if self.reported.get(now, (name(packet), neighbour)).is_some() => 1.0,
            Some(previous) if came.uncoded && within(self.config.pool_life) => {
                links.delivery(previous, neighbour)
            }
            _ => 0.0,
        }
    }

    /// Whether each of these packets, all in one frame, is likely enough to be decoded by one of its
    /// receivers.
    pub fn may_combine(
        &mut self,
        now: Duration,
        links: &Topology,
        packets: &[((PacketId, Provenance), &[Address])],
    ) -> bool {
        (0..packets.len()).all(|own| {
            let mut decodes = |receiver| -> f64 {
                let others = packets.iter().enumerate().filter(|&(at, _)| at != own);
                others.map(|(_, &(other, _))| self.chance(now, links, receiver, other)).product()
            };
            let fails: f64 =
                packets[own].1.iter().map(|&receiver| 1.0 - decodes(receiver)).product();
            // The margin keeps rounding from failing a chance that is just enough.
            1.0 - fails >= self.config.least_chance - 1e-9
        })
    }

    pub fn hear_reports(&mut self, now: Duration, from: Address, reports: &[Run]) {
        for run in reports {
            for number in run.numbers() {
                self.reported.insert_new(now, ((run.node, number), from), ());
            }
        }
    }

    /// The reports for a frame to carry.
    pub fn reports(&mut self) -> Vec<Run> {
        let runs =
            self.unreported.take(|origin, number| self.packets.contains_key(&(origin, number)));
        self.report_at = self.report_at.filter(|_| !self.unreported.is_empty());
        runs
    }

    /// When reports should go without waiting for data.
    pub fn report_at(&self) -> Option<Duration> {
        self.report_at
    }

    pub fn expire(&mut self, host: &mut Host) {
        self.reported.expire(host.now);
        while let Some(name) = self.ends.pop(host.now) {
            self.packets.remove(&name).into_iter().for_each(|payload| let_go(host, payload));
        }
    }

    /// Reports count only while the radio is free for them.
    pub fn deadline(&self, radio_is_free: bool) -> Option<Duration> {
        earliest(self.ends.next(), self.report_at.filter(|_| radio_is_free))
    }

    pub fn entries(&self) -> usize {
        self.packets.len() + self.unreported.len() + self.reported.len()
    }
}
