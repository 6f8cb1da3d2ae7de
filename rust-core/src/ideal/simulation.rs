use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::mem;
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;

use super::channel::Luck;
use super::content::Content;
use super::{Channel, Delivery, Totals};
use crate::network::{Network, NodeId};
use crate::protocol::{
    Action, Address, Combination, DropReason, Event, Frame, Instants, Node, Outcome, Payload,
    Reception, Settings, Setup,
};
use crate::radio::Fading;
use crate::{Error, Result, random};

const HOP_LIMIT: u8 = 64;

/// The attempts that 802.11 makes at a link unicast.
const MAC_ATTEMPTS: u32 = 7;

/// So many deadlines of one node at one instant mean that it does not handle them.
const MOST_WAKES: u32 = 100_000;

#[derive(Debug, Clone)]
struct OnAir {
    sender: NodeId,
    /// Tells a frame from before the sender's restart.
    life: u32,
    frame: Frame,
    content: Option<Content>,
    attempt: u32,
}

#[derive(Debug)]
enum Step {
    FrameEnds(Arc<OnAir>),
    /// A frame could not go at once.
    Missed(Arc<OnAir>),
    Arrival(NodeId, Arc<OnAir>),
    Deadline(NodeId),
}

/// A time, and a serial number that keeps simultaneous steps in the order they were planned.
type Slot = (Duration, u64);

#[derive(Debug)]
struct Station {
    node: Node,
    life: u32,
    busy_until: Duration,
    wake: Option<Slot>,
    /// The time of its latest deadline, and how many came then.
    woken: (Duration, u32),
    loans: BTreeMap<u64, Content>,
    /// The confirmed frames that it may still repeat.
    repeatable: BTreeSet<u64>,
}

/// A network of nodes in virtual time.
///
/// It is an error if a protocol uses or releases a payload that it does not hold, if it
/// decodes one wrongly, if a header outgrows the MTU, or if a deadline never passes.
#[derive(Debug)]
pub struct Simulation {
    network: Network,
    settings: Settings,
    template: Setup,
    channel: Channel,
    stations: Vec<Station>,
    agenda: BTreeMap<Slot, Step>,
    now: Duration,
    serial: u64,
    luck: Luck,
    totals: Totals,
    /// When each packet was sent.
    sent: Vec<Duration>,
    trace: Option<String>,
}

impl Simulation {
    /// Starts every node of the network at time zero, on a MAC that offers link unicast,
    /// overhearing and instants.
    pub fn new(network: Network, settings: &Settings, seed: u64) -> Result<Self> {
        let mut setup = Setup::new(0, seed);
        setup.mac.instants = Some(Instants::default());
        Self::with_setup(network, settings, setup)
    }

    /// The same, with every node set up like `template` but for its address and seed. If its
    /// oracle has links the nodes know those, while frames still cross `network`. The MAC has
    /// [instants](crate::protocol::Mac::instants) only if the template's does.
    pub fn with_setup(network: Network, settings: &Settings, mut template: Setup) -> Result<Self> {
        (template.mac.link_unicast, template.mac.overhearing) = (true, true);
        let (oracle, seed) = (&template.oracle, template.seed);
        if !oracle.has_network() {
            oracle.set_network(network.clone(), network.nodes().collect())?;
        }
        let mut simulation = Self {
            network,
            settings: settings.clone(),
            template,
            channel: Channel::default(),
            stations: Vec::new(),
            agenda: BTreeMap::new(),
            now: Duration::ZERO,
            serial: 0,
            luck: Luck { random: random::seeded(seed), fading: None },
            totals: Totals::default(),
            sent: Vec::new(),
            trace: None,
        };
        for node in simulation.network.nodes() {
            let station = Station {
                node: simulation.boot(node)?,
                life: 0,
                busy_until: Duration::ZERO,
                wake: None,
                woken: (Duration::ZERO, 0),
                loans: BTreeMap::new(),
                repeatable: BTreeSet::new(),
            };
            simulation.stations.push(station);
            simulation.place(node)?;
        }
        Ok(simulation)
    }

    /// Changes how frames travel from now on.
    pub fn set_channel(&mut self, channel: Channel) {
        self.channel = channel;
    }

    /// Makes losses depend on one another from now on.
    pub fn set_fading(&mut self, fading: Fading) {
        self.luck.fading = Some(fading);
    }

    /// Gives the same nodes other links and positions, on the channel and in the oracle.
    pub fn set_network(&mut self, network: Network) -> Result<()> {
        if network.node_count() != self.stations.len() {
            return Err(Error::invalid("network", "has another number of nodes"));
        }
        self.template.oracle.set_network(network.clone(), network.nodes().collect())?;
        self.network = network;
        self.network.nodes().try_for_each(|node| self.place(node))
    }

    /// Makes a node forget everything, its groups and the packets it holds too.
    pub fn restart(&mut self, node: NodeId) -> Result<()> {
        let fresh = self.boot(self.network.check(node)?)?;
        let station = &mut self.stations[node as usize];
        station.node = fresh;
        station.life += 1;
        station.repeatable.clear();
        for lost in mem::take(&mut station.loans).into_values().filter_map(Content::packet) {
            self.totals.count(lost, node, Outcome::Dropped(DropReason::Restarted));
        }
        self.place(node)
    }

    /// Sends a packet to a node or a group, and returns its number, counted from zero.
    pub fn send(&mut self, source: NodeId, destination: Address, bytes: u32) -> Result<u64> {
        let number = self.totals.packets;
        let payload = self.lend(self.network.check(source)?, Content::of_packet(number, bytes));
        self.sent.push(self.now);
        self.totals.packets += 1;
        self.handle(source, Event::Send { destination, payload, hop_limit: HOP_LIMIT })?;
        Ok(number)
    }

    /// Makes a node a member of a group.
    pub fn join(&mut self, node: NodeId, group: Address) -> Result<()> {
        self.handle(self.network.check(node)?, Event::Join(group))
    }

    /// Ends a node's membership.
    pub fn leave(&mut self, node: NodeId, group: Address) -> Result<()> {
        self.handle(self.network.check(node)?, Event::Leave(group))
    }

    /// Gives a node any event, such as [`Event::Forwarding`] or [`Event::Prefixes`].
    pub fn tell(&mut self, node: NodeId, event: Event<'_>) -> Result<()> {
        self.handle(self.network.check(node)?, event)
    }

    /// Lets this much time pass.
    pub fn run_for(&mut self, span: Duration) -> Result<()> {
        let end = self.now + span;
        while let Some(next) = self.agenda.first_entry().filter(|next| next.key().0 <= end) {
            self.now = next.key().0;
            match next.remove() {
                Step::FrameEnds(on_air) => self.end_frame(&on_air)?,
                Step::Missed(on_air) => self.report(&on_air)?,
                Step::Arrival(node, on_air) => self.arrive(node, &on_air)?,
                Step::Deadline(node) => self.wake(node)?,
            }
        }
        self.now = end;
        Ok(())
    }

    /// The time since the start.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// What has happened so far.
    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    /// A node, to look at its routes.
    pub fn node(&mut self, node: NodeId) -> Result<&mut Node> {
        Ok(&mut self.stations[self.network.check(node)? as usize].node)
    }

    /// The payloads that nodes have not yet released.
    pub fn held_payloads(&self) -> usize {
        self.stations.iter().map(|station| station.loans.len()).sum()
    }

    /// Turns tracing on, and returns a line for each action since the last call.
    pub fn take_trace(&mut self) -> String {
        self.trace.replace(String::new()).unwrap_or_default()
    }

    fn boot(&mut self, node: NodeId) -> Result<Node> {
        let setup =
            Setup { address: node, seed: self.luck.random.random(), ..self.template.clone() };
        Node::new(&self.settings, setup, self.now)
    }

    fn place(&mut self, node: NodeId) -> Result<()> {
        match self.network.positions() {
            Some(positions) => self.handle(node, Event::Moved(positions[node as usize])),
            None => self.handle(node, Event::Deadline),
        }
    }

    fn lend(&mut self, node: NodeId, content: Content) -> Payload {
        self.serial += 1;
        self.stations[node as usize].loans.insert(self.serial, content);
        Payload::new(self.serial, content.bytes)
    }

    fn plan(&mut self, at: Duration, step: Step) -> Slot {
        self.serial += 1;
        self.agenda.insert((at, self.serial), step);
        (at, self.serial)
    }

    fn wake(&mut self, node: NodeId) -> Result<()> {
        let station = &mut self.stations[node as usize];
        let (at, times) = station.woken;
        (station.wake, station.woken) =
            (None, (self.now, if at == self.now { times + 1 } else { 1 }));
        if times > MOST_WAKES {
            return Err(self.misconduct(node, "names a deadline that has passed, again and again"));
        }
        self.handle(node, Event::Deadline)
    }

    fn misconduct(&self, node: NodeId, what: &str) -> Error {
        Error::invalid(self.settings.protocol().name(), format!("node {node} {what}"))
    }

    fn loan(&self, node: NodeId, payload: u64) -> Result<Content> {
        let content = self.stations[node as usize].loans.get(&payload).copied();
        content.ok_or_else(|| self.misconduct(node, "uses a payload that it does not hold"))
    }

    fn packet(&self, node: NodeId, payload: u64) -> Result<u64> {
        let number = self.loan(node, payload)?.packet();
        number.ok_or_else(|| self.misconduct(node, "takes a mixture for a packet"))
    }

    fn combine(
        &mut self,
        node: NodeId,
        Combination { payload, bytes, parts, packet }: Combination,
    ) -> Result<()> {
        let parts =
            parts.iter().map(|&(coefficient, part)| Ok((coefficient, self.loan(node, part)?)));
        let sum = Content::sum(&parts.collect::<Result<Vec<_>>>()?, bytes);
        self.stations[node as usize].loans.insert(payload, sum);
        packet.map_or(Ok(()), |_| self.packet(node, payload).map(drop))
    }

    fn handle(&mut self, node: NodeId, event: Event<'_>) -> Result<()> {
        for action in self.stations[node as usize].node.handle(self.now, event)? {
            self.act(node, action)?;
        }
        let station = &mut self.stations[node as usize];
        let deadline = station.node.deadline().map(|at| at.max(self.now));
        if deadline != station.wake.map(|(at, _)| at) {
            if let Some(stale) = station.wake {
                self.agenda.remove(&stale);
            }
            self.stations[node as usize].wake =
                deadline.map(|at| self.plan(at, Step::Deadline(node)));
        }
        Ok(())
    }

    fn act(&mut self, node: NodeId, action: Action) -> Result<()> {
        match action {
            Action::Transmit(frame) => {
                let content = frame.payload.map(|payload| self.loan(node, payload)).transpose()?;
                if frame.header.len() > self.template.mtu {
                    let what = format!("sends a {} that outgrows the MTU", frame.kind);
                    return Err(self.misconduct(node, &what));
                }
                let station = &mut self.stations[node as usize];
                station.repeatable.extend(frame.confirmed.then_some(frame.id));
                let life = station.life;
                self.start_frame(OnAir { sender: node, life, frame, content, attempt: 1 });
            }
            Action::Combine(combination) => self.combine(node, combination)?,
            Action::Cancel(frame) => drop(self.stations[node as usize].repeatable.remove(&frame)),
            Action::Deliver { payload, packet, hops } => {
                let number = self.packet(node, payload)?;
                let delay = self.now - self.sent[number as usize];
                self.totals.deliveries.push(Delivery { packet: number, node, delay, hops });
                self.note(node, format_args!("delivers {packet} after {hops} hops"));
            }
            Action::Release(payload) => {
                self.loan(node, payload)?;
                self.stations[node as usize].loans.remove(&payload);
            }
            Action::Report { payload, packet, outcome } => {
                let number = self.packet(node, payload)?;
                self.totals.count(number, node, outcome);
                if outcome != Outcome::Originated {
                    self.note(node, format_args!("{outcome:?} {packet}"));
                }
            }
        }
        Ok(())
    }

    fn start_frame(&mut self, on_air: OnAir) {
        let OnAir { sender, ref frame, content, .. } = on_air;
        if frame.at_once && self.now < self.stations[sender as usize].busy_until {
            self.plan(self.now, Step::Missed(Arc::new(on_air)));
            return;
        }
        if self.trace.is_some() {
            let to = if frame.confirmed { format!(" to {}", frame.to) } else { String::new() };
            let message = self.settings.protocol().describe(&frame.header);
            self.note(sender, format_args!("sends {message}{to}"));
        }
        let station = &mut self.stations[sender as usize];
        let timing = self.template.timing;
        let airtime = match frame.short.zip(self.template.mac.instants) {
            Some((bytes, instants)) => instants.airtime(frame.rate, bytes),
            None => timing.airtime(frame.header.len() + content.map_or(0, |c| c.bytes as usize)),
        };
        let gap = if frame.at_once { Duration::ZERO } else { timing.gap };
        station.busy_until = station.busy_until.max(self.now) + gap + airtime;
        self.totals.count_frame(frame, airtime);
        let end = station.busy_until;
        self.plan(end, Step::FrameEnds(Arc::new(on_air)));
    }

    fn end_frame(&mut self, on_air: &Arc<OnAir>) -> Result<()> {
        let OnAir { sender, life, ref frame, .. } = **on_air;
        let receptions =
            self.channel.receptions(&self.network, (self.now, sender), frame, &mut self.luck);
        for &(node, lag) in &receptions {
            self.plan(self.now + lag, Step::Arrival(node, on_air.clone()));
        }
        if frame.confirmed && self.stations[sender as usize].life == life {
            self.handle(sender, Event::Attempted { frame: frame.id, megabits: 0.0 })?;
            return self.confirm(on_air, receptions.iter().any(|&(node, _)| node == frame.to));
        }
        self.report(on_air)
    }

    /// Tells its sender that the radio is done with a frame, unless it has restarted since.
    fn report(&mut self, OnAir { sender, life, frame, .. }: &OnAir) -> Result<()> {
        if self.stations[*sender as usize].life == *life {
            self.handle(*sender, Event::Transmitted(frame.id))?;
        }
        Ok(())
    }

    /// The MAC's acknowledgement, which crosses the reverse link, or else its next attempt.
    fn confirm(&mut self, on_air: &OnAir, arrived: bool) -> Result<()> {
        let OnAir { sender, ref frame, attempt, .. } = *on_air;
        let ack = self.template.timing.empty_frame;
        self.stations[sender as usize].busy_until += ack;
        if arrived {
            self.totals.count_mac_ack(ack);
        }
        let acknowledged = arrived
            && self.luck.draw(self.now, frame.to, sender) < self.network.delivery(frame.to, sender);
        if !acknowledged {
            self.handle(sender, Event::Unanswered(frame.to))?;
        }
        let repeatable = &mut self.stations[sender as usize].repeatable;
        if !acknowledged && attempt < MAC_ATTEMPTS && repeatable.contains(&frame.id) {
            let frame = Frame { retransmission: true, ..frame.clone() };
            self.start_frame(OnAir { frame, attempt: attempt + 1, ..*on_air });
            return Ok(());
        }
        repeatable.remove(&frame.id);
        self.handle(
            sender,
            if acknowledged { Event::Acknowledged } else { Event::Failed }(frame.id),
        )
    }

    fn arrive(&mut self, node: NodeId, on_air: &OnAir) -> Result<()> {
        let OnAir { sender: from, ref frame, content, attempt, .. } = *on_air;
        let payload = content.map(|content| self.lend(node, content));
        let overheard = frame.confirmed && frame.to != node;
        let reception = Reception { overheard, repeated: attempt > 1, snr_db: None };
        self.handle(node, Event::Hear { from, radio: 0, header: &frame.header, payload, reception })
    }

    fn note(&mut self, node: NodeId, what: fmt::Arguments<'_>) {
        if let Some(trace) = &mut self.trace {
            let _ = writeln!(trace, "{:10.3} ms  node {node} {what}", self.now.as_secs_f64() * 1e3);
        }
    }
}
