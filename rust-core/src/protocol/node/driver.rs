use std::time::Duration;
use std::{fmt, mem};

use super::protocol::Protocol;
use super::settings::Settings;
use super::twins::Twins;
use crate::error::probability;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Context, Envelope, Fate, Host, Incoming, Machine, Pricing, Setup, earliest,
};
use crate::protocol::knowledge::{self, Source, Trial};
use crate::protocol::vocabulary::{
    Action, Address, Class, DropReason, Event, Named, PacketId, Payload, Reception, is_group,
};
use crate::{Error, Result};

/// One node running one protocol.
pub struct Node {
    protocol: Protocol,
    host: Host,
    machine: Box<dyn Machine>,
    knowledge: Box<dyn Source>,
    /// Only a node with several radios hears a frame twice.
    twins: Option<Twins>,
}

impl Node {
    /// A node that starts at time `now`. It may already have a [deadline](Self::deadline).
    pub fn new(settings: &Settings, setup: Setup, now: Duration) -> Result<Self> {
        setup.check()?;
        let (protocol, values) = (settings.protocol(), &settings.values);
        // A protocol without link unicasts does not list their prices.
        let mut host =
            Host::new(protocol.code(), &setup, Pricing::read(values).unwrap_or_default(), now);
        let machine = (protocol.definition().start)(values, &setup)?;
        let selection = protocol.definition().routed.then(|| machine.selection());
        let needs = (selection, protocol.definition().link_state);
        let parts = (values, &settings.replacements);
        let knowledge = knowledge::start(needs, parts, &setup.oracle, &mut host)?;
        let twins = (setup.radios > 1).then(Twins::default);
        Ok(Self { protocol, host, machine, knowledge, twins })
    }

    /// Takes one event, and returns what must be done. Time never runs backwards for a node.
    ///
    /// A malformed frame is ignored. An error is a mistake in the set-up, such as a faulty
    /// selection rule; the actions of that event then come with the next one.
    pub fn handle(&mut self, now: Duration, event: Event<'_>) -> Result<Vec<Action>> {
        self.advance(now);
        match event {
            Event::Send { destination, payload, hop_limit } => {
                self.send(destination, payload, hop_limit);
            }
            Event::Receive { from, radio, header, payload } => {
                self.hear((from, radio), header, payload, Reception::default());
            }
            Event::Hear { from, radio, header, payload, reception } => {
                self.hear((from, radio), header, payload, reception);
            }
            Event::Transmitted(frame) => self.tell_fate(frame, Fate::Transmitted),
            Event::Attempted { frame, megabits } => {
                self.tell_fate(frame, Fate::Attempted(self.host.rates.nearest(megabits)));
            }
            Event::Acknowledged(frame) => self.tell_fate(frame, Fate::Acknowledged),
            Event::Failed(frame) => self.tell_fate(frame, Fate::Failed),
            Event::Unanswered(neighbour) => {
                self.run(|machine, cx| machine.unanswered(cx, neighbour))
            }
            Event::Garbled => self.run(|machine, cx| machine.garbled(cx)),
            Event::Deadline => {
                self.knowledge.expire(&mut self.host);
                self.run(|machine, cx| machine.expire(cx));
            }
            Event::Join(group) => self.set_membership(group, true),
            Event::Leave(group) => self.set_membership(group, false),
            Event::Moved(position) if position.is_finite() => {
                self.host.situation.position = Some(position);
            }
            Event::Moved(_) => self.host.fail(Error::invalid("position", "is not a finite place")),
            Event::Subnets(ranges) => self.change(|host| host.subnets = ranges.to_vec()),
            Event::Prefixes(ranges) => self.change(|host| host.prefixes = ranges.to_vec()),
            Event::MeshSubnets(ranges) => self.host.mesh_subnets = ranges.to_vec(),
            Event::Forwarding(on) => self.change(|host| host.situation.forwarding = on),
            Event::DropShare(share) => match probability("DropShare", share) {
                Ok(share) => self.host.drop_share = share,
                Err(error) => self.host.fail(error),
            },
            Event::LinksChanged => self.change(|_| {}),
        }
        if self.knowledge.take_news() {
            self.run(|machine, cx| machine.knowledge_changed(cx));
        }
        self.host.failure.take().map_or_else(|| Ok(mem::take(&mut self.host.actions)), Err)
    }

    /// The largest payload that fits in a frame behind this node's longest header.
    pub fn max_payload(&self) -> usize {
        self.host.max_body().saturating_sub(self.machine.max_data_header())
    }

    /// Whether the node is ready for the application's next packet of this class. A host with a
    /// queue of its own should keep a backlog there, and ask again after each event.
    pub fn has_room(&self, class: Class) -> bool {
        self.machine.has_room(class)
    }

    /// When the node next wants [`Event::Deadline`]. Any event may change it.
    pub fn deadline(&self) -> Option<Duration> {
        earliest(self.machine.deadline(), self.knowledge.deadline())
    }

    /// The candidates through which the node would now reach a destination, best first.
    pub fn candidates(&mut self, now: Duration, destination: Address) -> Result<Vec<Address>> {
        self.advance(now);
        let destination = self.addressee(destination);
        let route = self.knowledge.route(&mut self.host, destination, None);
        let candidates = route.iter().flat_map(|route| &route.candidates).map(|c| c.id);
        self.host.failure.take().map_or_else(|| Ok(candidates.collect()), Err)
    }

    /// The one neighbour that stands for the route to a destination, for tools that draw paths: the
    /// one that link unicasts go to, or else the likeliest forwarder. Asking starts no search.
    pub fn next_hop(&mut self, now: Duration, destination: Address) -> Result<Option<Address>> {
        self.advance(now);
        let destination = self.addressee(destination);
        let next = self.knowledge.next_hop(&mut self.host, destination);
        self.host.failure.take().map_or(Ok(next), Err)
    }

    /// What the node takes to be the delivery probability from itself to a neighbour, and back.
    pub fn link(&self, neighbour: Address) -> Option<(f64, f64)> {
        self.knowledge.link(&self.host, neighbour)
    }

    /// The node's routes and neighbours, as lines for people to read.
    pub fn routing_table(&mut self, now: Duration) -> Result<String> {
        self.advance(now);
        let table = self.knowledge.table(&mut self.host) + &self.machine.table(self.host.now);
        self.host.failure.take().map_or(Ok(table), Err)
    }

    /// The entries in all of the node's tables and queues: a measure of its memory.
    pub fn entries(&self) -> usize {
        self.machine.entries() + self.knowledge.entries()
    }

    fn advance(&mut self, now: Duration) {
        self.host.situation.now = self.host.now.max(now);
    }

    fn run<T>(&mut self, step: impl FnOnce(&mut dyn Machine, &mut Context<'_>) -> T) -> T {
        let mut cx = Context { host: &mut self.host, knowledge: &mut *self.knowledge };
        step(&mut *self.machine, &mut cx)
    }

    fn change(&mut self, edit: impl FnOnce(&mut Host)) {
        edit(&mut self.host);
        self.knowledge.host_changed(&mut self.host);
    }

    /// The destination, or the gateway that announces it.
    fn addressee(&mut self, destination: Address) -> Address {
        if is_group(destination) || self.host.takes_delivery(destination) {
            return destination;
        }
        self.knowledge.gateway(&mut self.host, destination).unwrap_or(destination)
    }

    fn tell_fate(&mut self, frame: u64, fate: Fate) {
        self.run(|machine, cx| machine.transmitted(cx, frame, fate));
    }

    fn send(&mut self, destination: Address, payload: Payload, hop_limit: u8) {
        if is_group(destination) == self.protocol.is_multicast() {
            let destination = self.addressee(destination);
            self.run(|machine, cx| machine.send(cx, destination, payload, hop_limit));
        } else {
            let packet = PacketId::new(self.host.address, destination, 0);
            self.host.discard(packet, payload, DropReason::Unsupported);
        }
    }

    fn hear(
        &mut self,
        (from, radio): (Address, u8),
        header: &[u8],
        payload: Option<Payload>,
        reception: Reception,
    ) {
        let mut frame = Incoming { from, body: header, overheard: reception.overheard, payload };
        // A radio hears anything, so a bad frame is nobody's mistake.
        let _ = self.receive(radio, reception, &mut frame);
        if let Some(payload) = frame.payload {
            self.host.release(payload);
        }
    }

    fn receive(&mut self, radio: u8, reception: Reception, frame: &mut Incoming<'_>) -> Parsed<()> {
        let (envelope, body) = Envelope::open(frame.body)?;
        // A node with two radios on one channel hears itself.
        if envelope.code != self.protocol.code() || frame.from == self.host.address {
            return Err(Malformed);
        }
        let eavesdropping = frame.overheard && self.protocol.is_multicast();
        // A frame with a counter must be counted, or the gap would pass for a loss.
        if eavesdropping && envelope.counter.is_none() {
            return Ok(());
        }
        let radios = 1u32.checked_shl(radio.into()).ok_or(Malformed)?;
        let is_twin =
            |twins: &mut Twins| twins.is_twin(self.host.now, frame.from, radios, frame.body);
        let twin = self.twins.as_mut().is_some_and(is_twin);
        frame.body = body;
        // Only a first attempt is a fair trial of the link. Faster frames arrive only when the
        // signal is strong, and so would flatter it.
        let snr_db = reception.snr_db.filter(|snr| snr.is_finite());
        let counter = envelope.counter.filter(|_| !reception.repeated);
        let trial = counter.map(|counter| Trial { counter, snr_db });
        self.knowledge.heard(&mut self.host, frame.from, radios, trial);
        if twin || eavesdropping {
            Ok(())
        } else if envelope.beacon {
            self.knowledge.beacon(&mut self.host, frame.from, body)
        } else {
            self.run(|machine, cx| machine.receive(cx, frame))
        }
    }

    fn set_membership(&mut self, group: Address, member: bool) {
        if !is_group(group) {
            let cause = format!("{} is not a multicast address", Named(group));
            self.host.fail(Error::invalid("group", cause));
        } else if member && self.host.groups.insert(group) {
            self.knowledge.host_changed(&mut self.host);
            self.run(|machine, cx| machine.joined(cx, group));
        } else if !member && self.host.groups.remove(&group) {
            self.knowledge.host_changed(&mut self.host);
            self.run(|machine, cx| machine.left(cx, group));
        }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} node {}", self.protocol.name(), Named(self.host.address))
    }
}
