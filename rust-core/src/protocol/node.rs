use std::collections::BTreeSet;
use std::time::Duration;
use std::{fmt, mem};

use rand::RngExt;

use super::context::{Context, Host};
use super::envelope::{Envelope, OVERHEAD};
use super::event::{Named, is_group};
use super::knowledge::{self, Knowledge};
use super::load::Gauge;
use super::machine::{Fate, Incoming, Machine};
use super::rates::Rates;
use super::timers::earliest;
use super::wire::{Malformed, Parsed};
use super::{
    Action, Address, BROADCAST, Class, DropReason, Event, Mac, Oracle, PacketId, Payload,
    Reception, Settings, Timing,
};
use crate::{Error, Result, random};

/// What tells one node from the others that share its [`Settings`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Setup {
    /// The address by which other nodes know it.
    pub address: Address,
    /// The seed of all its randomness. Give each node, and each restart, another.
    pub seed: u64,
    /// How long its frames take.
    pub timing: Timing,
    /// The most bytes of header and payload in one frame; at least 256.
    pub mtu: usize,
    /// How many radios it has, from 1 to 32.
    pub radios: u8,
    /// Its first sequence number; random if none.
    pub first_sequence: Option<u32>,
    /// Known links and ideal coordination need all nodes to share one.
    pub oracle: Oracle,
    /// What its MAC can do. A scheme that needs more is refused.
    pub mac: Mac,
}

impl Setup {
    /// A node with one 802.11b radio and an oracle of its own.
    pub fn new(address: Address, seed: u64) -> Self {
        let (timing, oracle, mac) = (Timing::default(), Oracle::new(), Mac::default());
        Self { address, seed, timing, mtu: 2276, radios: 1, first_sequence: None, oracle, mac }
    }

    fn check(&self) -> Result<()> {
        let Timing { empty_frame, per_byte, gap, backoff } = self.timing;
        let (name, cause) = if is_group(self.address) || self.address == BROADCAST {
            ("address", format!("{} cannot name a node", Named(self.address)))
        } else if self.mtu < 256 {
            ("mtu", format!("{} bytes is less than the 256 that headers need", self.mtu))
        } else if !(1..=32).contains(&self.radios) {
            ("radios", format!("{} is not between 1 and 32", self.radios))
        } else if empty_frame.is_zero()
            || empty_frame.max(per_byte).max(gap).max(backoff) > Duration::from_secs(10)
        {
            ("timing", "a frame must take some time, and no part of it over 10 s".to_owned())
        } else if let Some(cause) = self.mac.fault() {
            ("mac", cause.to_owned())
        } else {
            return Ok(());
        };
        Err(Error::invalid(name, cause))
    }
}

/// One node running one protocol.
pub struct Node {
    host: Host,
    machine: Box<dyn Machine>,
    knowledge: Box<dyn Knowledge>,
}

impl Node {
    /// A node that starts at time `now`. It may already have a [deadline](Self::deadline).
    pub fn new(settings: &Settings, setup: Setup, now: Duration) -> Result<Self> {
        setup.check()?;
        let mut random = random::seeded(setup.seed);
        let first_sequence = setup.first_sequence.unwrap_or_else(|| random.random());
        let mut host = Host {
            now,
            address: setup.address,
            subnets: Vec::new(),
            groups: BTreeSet::new(),
            position: None,
            timing: setup.timing,
            mac: setup.mac.clone(),
            gauge: Gauge::default(),
            rates: Rates::new(&setup.mac, &setup.timing),
            counter: random.random(),
            random,
            first_sequence,
            mtu: setup.mtu.min(u16::MAX.into()),
            all_radios: u32::MAX >> (32 - setup.radios),
            protocol: settings.protocol(),
            frames_sent: 0,
            last_counted: 0,
            actions: Vec::new(),
            failure: None,
        };
        let machine = (settings.protocol().definition().start)(settings, &setup)?;
        let knowledge = knowledge::start(machine.selection(), settings, &setup.oracle, &mut host)?;
        Ok(Self { host, machine, knowledge })
    }

    /// Takes one event, and returns what must be done. Time never runs backwards for a node.
    ///
    /// A malformed frame is ignored. An error is a mistake in the set-up, such as a faulty
    /// selection rule; the actions of that event then come with the next one.
    pub fn handle(&mut self, now: Duration, event: Event<'_>) -> Result<Vec<Action>> {
        self.host.now = self.host.now.max(now);
        let cx = &mut Context { host: &mut self.host, knowledge: &mut *self.knowledge };
        let machine = &mut *self.machine;
        match event {
            Event::Send { destination, payload, hop_limit } => {
                send(machine, cx, destination, payload, hop_limit);
            }
            Event::Receive { from, radio, header, payload } => {
                hear(machine, cx, (from, radio), header, payload, Reception::default());
            }
            Event::Hear { from, radio, header, payload, reception } => {
                hear(machine, cx, (from, radio), header, payload, reception);
            }
            Event::Transmitted(frame) => machine.transmitted(cx, frame, Fate::Transmitted),
            Event::Attempted { frame, megabits } => {
                let rate = cx.rates.nearest(megabits);
                machine.transmitted(cx, frame, Fate::Attempted(rate));
            }
            Event::Acknowledged(frame) => machine.transmitted(cx, frame, Fate::Acknowledged),
            Event::Failed(frame) => machine.transmitted(cx, frame, Fate::Failed),
            Event::Unanswered(neighbour) => machine.unanswered(cx, neighbour),
            Event::Deadline => {
                cx.knowledge.expire(cx.host);
                machine.expire(cx);
            }
            Event::Join(group) => set_membership(machine, cx, group, true),
            Event::Leave(group) => set_membership(machine, cx, group, false),
            Event::Moved(position) if position.is_finite() => cx.position = Some(position),
            Event::Moved(_) => cx.fail(Error::invalid("position", "is not a finite place")),
            Event::Subnets(subnets) => {
                cx.subnets = subnets.to_vec();
                cx.knowledge.host_changed(cx.host);
            }
            Event::LinksChanged => cx.knowledge.host_changed(cx.host),
        }
        if cx.knowledge.take_news() {
            machine.knowledge_changed(cx);
        }
        self.host.failure.take().map_or_else(|| Ok(mem::take(&mut self.host.actions)), Err)
    }

    /// The largest payload that fits in a frame behind this node's longest header.
    pub fn max_payload(&self) -> usize {
        self.host.mtu.saturating_sub(OVERHEAD + self.machine.max_data_header())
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
        self.host.now = self.host.now.max(now);
        let route = self.knowledge.route(&mut self.host, destination, None);
        let candidates = route.iter().flat_map(|route| &route.candidates).map(|c| c.id);
        self.host.failure.take().map_or_else(|| Ok(candidates.collect()), Err)
    }

    /// What the node takes to be the delivery probability from itself to a neighbour, and back.
    pub fn link(&self, neighbour: Address) -> Option<(f64, f64)> {
        self.knowledge.link(&self.host, neighbour)
    }

    /// The node's routes and neighbours, as lines for people to read.
    pub fn routing_table(&mut self, now: Duration) -> Result<String> {
        self.host.now = self.host.now.max(now);
        let table = self.knowledge.table(&mut self.host) + &self.machine.table(self.host.now);
        self.host.failure.take().map_or(Ok(table), Err)
    }

    /// The entries in all of the node's tables and queues: a measure of its memory.
    pub fn entries(&self) -> usize {
        self.machine.entries() + self.knowledge.entries()
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} node {}", self.host.protocol.name(), Named(self.host.address))
    }
}

fn send(
    machine: &mut dyn Machine,
    cx: &mut Context<'_>,
    destination: Address,
    payload: Payload,
    hop_limit: u8,
) {
    if is_group(destination) == cx.protocol.is_multicast() {
        machine.send(cx, destination, payload, hop_limit);
    } else {
        let packet = PacketId { origin: cx.address, destination, sequence: 0 };
        cx.discard(packet, payload, DropReason::Unsupported);
    }
}

fn hear(
    machine: &mut dyn Machine,
    cx: &mut Context<'_>,
    (from, radio): (Address, u8),
    header: &[u8],
    payload: Option<Payload>,
    reception: Reception,
) {
    let mut frame = Incoming { from, body: header, overheard: reception.overheard, payload };
    // A radio hears anything, so a bad frame is nobody's mistake.
    let _ = receive(machine, cx, radio, reception, &mut frame);
    if let Some(payload) = frame.payload {
        cx.release(payload);
    }
}

fn receive(
    machine: &mut dyn Machine,
    cx: &mut Context<'_>,
    radio: u8,
    reception: Reception,
    frame: &mut Incoming<'_>,
) -> Parsed<()> {
    let (envelope, body) = Envelope::open(frame.body)?;
    // A node with two radios on one channel hears itself.
    if envelope.protocol != cx.protocol || frame.from == cx.address {
        return Err(Malformed);
    }
    if frame.overheard && cx.protocol.is_multicast() {
        return Ok(());
    }
    let radios = 1u32.checked_shl(radio.into()).ok_or(Malformed)?;
    frame.body = body;
    // Only a first attempt is a fair trial of the link.
    let counter = envelope.counter.filter(|_| !reception.repeated);
    cx.knowledge.heard(cx.host, frame.from, radios, counter);
    // Faster frames arrive only when the signal is strong, and so would flatter it.
    if let Some(snr_db) = reception.snr_db.filter(|snr| snr.is_finite() && counter.is_some()) {
        cx.knowledge.signal(cx.host, frame.from, snr_db);
    }
    if envelope.beacon {
        cx.knowledge.beacon(cx.host, frame.from, body)
    } else {
        machine.receive(cx, frame)
    }
}

fn set_membership(machine: &mut dyn Machine, cx: &mut Context<'_>, group: Address, member: bool) {
    if !is_group(group) {
        let cause = format!("{} is not a multicast address", Named(group));
        cx.fail(Error::invalid("group", cause));
    } else if member && cx.groups.insert(group) {
        cx.knowledge.host_changed(cx.host);
        machine.joined(cx, group);
    } else if !member && cx.groups.remove(&group) {
        cx.knowledge.host_changed(cx.host);
        machine.left(cx, group);
    }
}
