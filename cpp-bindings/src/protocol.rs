//! The protocol state machines, for the bridge.

use std::sync::Arc;
use std::time::Duration;

use anypath::protocol::{
    self, Action, BitRate, Class, Event, Mac, Outcome, PacketId, Payload, Protocol, Rate,
    Reception, ValueType,
};
use anypath::{Error, Result};

use crate::bridge::ffi;
use crate::guard::guard;
use crate::network::{Network, NetworkSpec};
use crate::selection::{Kind, Rule};

pub(crate) struct Settings(pub protocol::Settings);
/// What a simulation can tell its nodes that real ones would have to find out: the true links and
/// group members, and who is the best receiver of a frame.
pub(crate) struct Oracle(pub protocol::Oracle);
pub(crate) struct Node(pub protocol::Node);

type Actions = Result<Vec<ffi::Action>>;

pub(crate) fn parameters(protocol: &str) -> Result<Vec<ffi::Parameter>> {
    let describe = |parameter: &protocol::Parameter| ffi::Parameter {
        name: parameter.name.into(),
        help: parameter.help.into(),
        value_type: match parameter.value_type {
            ValueType::Time => ffi::ValueType::Time,
            ValueType::Count => ffi::ValueType::Count,
            ValueType::Real => ffi::ValueType::Real,
            ValueType::Flag => ffi::ValueType::Flag,
            _ => ffi::ValueType::Text,
        },
        default_value: parameter.default.into(),
        ns3_default: parameter.ns3_default.into(),
    };
    guard(|| Ok(protocol.parse::<Protocol>()?.parameters().map(describe).collect()))
}

pub(crate) fn new_settings(protocol: &str) -> Result<Box<Settings>> {
    guard(|| Ok(Box::new(Settings(protocol::Settings::new(protocol.parse()?)))))
}

impl Settings {
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        guard(|| self.0.set(name, value))
    }

    pub fn get(&self, name: &str) -> Result<String> {
        guard(|| self.0.get(name).map(str::to_owned))
    }

    pub fn copy(&self) -> Box<Self> {
        Box::new(Self(self.0.clone()))
    }

    pub fn set_rule(&mut self, rule: &Rule) -> Result<()> {
        match &rule.0 {
            Kind::Own(rule) => guard(|| self.0.set_rule(rule.clone())),
            Kind::BuiltIn(name) => {
                Err(Error::invalid("rule", format!("'{name}' is built in, so set Algorithm to it")))
            }
        }
    }

    pub fn needs_oracle(&self) -> bool {
        self.needs_known_links() || self.0.get("Coordination") == Ok("ideal")
    }

    pub fn is_multicast(&self) -> bool {
        self.0.protocol().is_multicast()
    }

    pub fn needs_known_links(&self) -> bool {
        self.0.get("Knowledge") == Ok("known")
    }

    pub fn owns_header(&self, header: &[u8]) -> bool {
        protocol::header_length(header).is_some_and(|(owner, _)| owner == self.0.protocol())
    }
}

pub(crate) fn new_oracle() -> Box<Oracle> {
    Box::new(Oracle(protocol::Oracle::new()))
}

impl Oracle {
    pub fn set_network(&self, network: &Network, addresses: &[u32]) -> Result<()> {
        guard(|| self.0.set_network(network.0.clone(), addresses.to_vec()))
    }

    pub fn set_network_and_radio(&self, network: &Network, addresses: &[u32]) -> Result<()> {
        self.set_network(network, addresses).map(|()| self.0.set_radio(network.1.0.clone()))
    }

    pub fn set_radio(&self, spec: &NetworkSpec) -> Result<()> {
        guard(|| spec.0.radio().map(|radio| self.0.set_radio(Arc::new(radio))))
    }
}

pub(crate) fn header_length(frame: &[u8]) -> usize {
    protocol::header_length(frame).map_or(0, |(_, length)| length)
}

pub(crate) fn describe_header(header: &[u8]) -> Result<String> {
    guard(|| Ok(protocol::describe_header(header)))
}

pub(crate) fn default_setup() -> ffi::Setup {
    let protocol::Setup { timing, mtu, radios, .. } = protocol::Setup::new(0, 0);
    let nanos = |time: Duration| time.as_nanos() as u64;
    let timing = ffi::Timing {
        empty_frame: nanos(timing.empty_frame),
        per_byte: nanos(timing.per_byte),
        gap: nanos(timing.gap),
        backoff: nanos(timing.backoff),
    };
    ffi::Setup { address: 0, seed: 0, timing, mtu, radios, first_sequence: -1 }
}

pub(crate) fn new_node(
    settings: &Settings,
    setup: ffi::Setup,
    oracle: &Oracle,
    now: u64,
) -> Result<Box<Node>> {
    start(Mac::default(), settings, setup, oracle, now)
}

pub(crate) fn new_node_on(
    given: &ffi::Mac,
    settings: &Settings,
    setup: ffi::Setup,
    oracle: &Oracle,
    now: u64,
) -> Result<Box<Node>> {
    let rate =
        |r: &ffi::BitRate| BitRate::new(r.megabits, Duration::from_nanos(r.overhead), r.snr_db);
    let mut mac = Mac::default();
    (mac.link_unicast, mac.cancelling, mac.overhearing) =
        (given.link_unicast, true, given.overhearing);
    mac.rates = given.rates.iter().map(rate).collect();
    (mac.aggregate_frames, mac.aggregate_bytes) = (given.aggregate_frames, given.aggregate_bytes);
    mac.queue_length = given.queue_length;
    start(mac, settings, setup, oracle, now)
}

fn start(
    mac: Mac,
    settings: &Settings,
    given: ffi::Setup,
    oracle: &Oracle,
    now: u64,
) -> Result<Box<Node>> {
    let mut setup = protocol::Setup::new(given.address, given.seed);
    setup.mac = mac;
    setup.timing.empty_frame = Duration::from_nanos(given.timing.empty_frame);
    setup.timing.per_byte = Duration::from_nanos(given.timing.per_byte);
    setup.timing.gap = Duration::from_nanos(given.timing.gap);
    setup.timing.backoff = Duration::from_nanos(given.timing.backoff);
    setup.mtu = given.mtu;
    setup.radios = given.radios;
    setup.first_sequence = given.first_sequence.try_into().ok();
    setup.oracle = oracle.0.clone();
    let now = Duration::from_nanos(now);
    guard(|| Ok(Box::new(Node(protocol::Node::new(&settings.0, setup, now)?))))
}

impl Node {
    fn handle(&mut self, now: u64, event: Event<'_>) -> Actions {
        guard(|| {
            let actions = self.0.handle(Duration::from_nanos(now), event)?;
            Ok(actions.into_iter().filter_map(flatten).collect())
        })
    }

    pub fn send(
        &mut self,
        now: u64,
        destination: u32,
        lent: ffi::Payload,
        hop_limit: u8,
    ) -> Actions {
        let payload =
            lent.loan().ok_or_else(|| Error::invalid("payload", "a handle cannot be zero"))?;
        self.handle(now, Event::Send { destination, payload, hop_limit })
    }

    pub fn receive(
        &mut self,
        now: u64,
        from: u32,
        radio: u8,
        header: &[u8],
        lent: ffi::Payload,
    ) -> Actions {
        self.handle(now, Event::Receive { from, radio, header, payload: lent.loan() })
    }

    pub fn hear(
        &mut self,
        now: u64,
        how: ffi::Reception,
        header: &[u8],
        lent: ffi::Payload,
    ) -> Actions {
        let ffi::Reception { from, radio, overheard, repeated, snr_db } = how;
        let mut reception = Reception::default();
        reception.repeated = repeated;
        (reception.overheard, reception.snr_db) =
            (overheard, Some(snr_db).filter(|snr| !snr.is_nan()));
        self.handle(now, Event::Hear { from, radio, header, payload: lent.loan(), reception })
    }

    pub fn attempted(&mut self, now: u64, frame: u64, megabits: f64) -> Actions {
        self.handle(now, Event::Attempted { frame, megabits })
    }

    pub fn acknowledged(&mut self, now: u64, frame: u64) -> Actions {
        self.handle(now, Event::Acknowledged(frame))
    }

    pub fn failed(&mut self, now: u64, frame: u64) -> Actions {
        self.handle(now, Event::Failed(frame))
    }

    pub fn unanswered(&mut self, now: u64, neighbour: u32) -> Actions {
        self.handle(now, Event::Unanswered(neighbour))
    }

    pub fn has_room(&self, class: ffi::Class) -> bool {
        self.0.has_room(class.in_core())
    }

    pub fn transmitted(&mut self, now: u64, frame: u64) -> Actions {
        self.handle(now, Event::Transmitted(frame))
    }

    pub fn expire(&mut self, now: u64) -> Actions {
        self.handle(now, Event::Deadline)
    }

    pub fn join(&mut self, now: u64, group: u32) -> Actions {
        self.handle(now, Event::Join(group))
    }

    pub fn leave(&mut self, now: u64, group: u32) -> Actions {
        self.handle(now, Event::Leave(group))
    }

    pub fn moved(&mut self, now: u64, position: ffi::Position) -> Actions {
        self.handle(now, Event::Moved(position.into()))
    }

    pub fn links_changed(&mut self, now: u64) -> Actions {
        self.handle(now, Event::LinksChanged)
    }

    pub fn set_subnets(&mut self, now: u64, subnets: &[ffi::Subnet]) -> Actions {
        let subnets: Vec<_> = subnets.iter().map(|s| (s.address, s.prefix_length)).collect();
        self.handle(now, Event::Subnets(&subnets))
    }

    pub fn deadline(&self) -> u64 {
        self.0.deadline().and_then(|at| at.as_nanos().try_into().ok()).unwrap_or(u64::MAX)
    }

    pub fn max_payload(&self) -> usize {
        self.0.max_payload()
    }

    pub fn candidates(&mut self, now: u64, destination: u32) -> Result<Vec<u32>> {
        guard(|| self.0.candidates(Duration::from_nanos(now), destination))
    }

    pub fn link(&self, neighbour: u32) -> Result<Vec<f64>> {
        guard(|| Ok(self.0.link(neighbour).map_or_else(Vec::new, |(out, back)| vec![out, back])))
    }

    pub fn routing_table(&mut self, now: u64) -> Result<String> {
        guard(|| self.0.routing_table(Duration::from_nanos(now)))
    }
}

const CLASSES: [(ffi::Class, Class); 4] = [
    (ffi::Class::BestEffort, Class::BestEffort),
    (ffi::Class::Background, Class::Background),
    (ffi::Class::Video, Class::Video),
    (ffi::Class::Voice, Class::Voice),
];

impl ffi::Class {
    fn in_core(self) -> Class {
        CLASSES.iter().find(|pair| pair.0 == self).map(|pair| pair.1).unwrap_or_default()
    }

    fn of(class: Class) -> Self {
        CLASSES.iter().find(|pair| pair.1 == class).map_or(Self::BestEffort, |pair| pair.0)
    }
}

impl ffi::Payload {
    pub fn plain(handle: u64, bytes: u32) -> Self {
        Self { handle, bytes, access_class: ffi::Class::BestEffort, in_order: false }
    }

    fn loan(self) -> Option<Payload> {
        let payload = Payload::new(self.handle, self.bytes).with_class(self.access_class.in_core());
        (self.handle != 0).then(|| if self.in_order { payload.in_order() } else { payload })
    }
}

fn flatten(action: Action) -> Option<ffi::Action> {
    use ffi::ActionKind as Kind;

    let plain = |kind, payload, packet: Option<PacketId>| ffi::Action {
        kind,
        payload,
        packet: packet.map_or_else(Default::default, |id| ffi::PacketId {
            origin: id.origin,
            destination: id.destination,
            sequence: id.sequence,
        }),
        count: 0,
        label: String::new(),
        frame: 0,
        to: 0,
        radios: 0,
        basic_rate: false,
        retransmission: false,
        access_class: ffi::Class::BestEffort,
        confirmed: false,
        bit_rate: u8::MAX,
        header: Vec::new(),
    };
    Some(match action {
        Action::Transmit(frame) => ffi::Action {
            label: frame.kind.into(),
            frame: frame.id,
            to: frame.to,
            radios: frame.radios,
            basic_rate: frame.rate == Rate::Basic,
            retransmission: frame.retransmission,
            access_class: ffi::Class::of(frame.class),
            confirmed: frame.confirmed,
            bit_rate: frame.bit_rate.unwrap_or(u8::MAX),
            header: frame.header,
            ..plain(Kind::Transmit, frame.payload.unwrap_or(0), frame.packet)
        },
        Action::Deliver { payload, packet, hops, .. } => {
            ffi::Action { count: hops, ..plain(Kind::Deliver, payload, Some(packet)) }
        }
        Action::Cancel(frame) => ffi::Action { frame, ..plain(Kind::Cancel, 0, None) },
        Action::Release(payload) => plain(Kind::Release, payload, None),
        Action::Report { payload, packet, outcome, .. } => {
            let report = |kind| plain(kind, payload, Some(packet));
            match outcome {
                Outcome::Originated => report(Kind::Originated),
                Outcome::Forwarded(rank) => ffi::Action { count: rank, ..report(Kind::Forwarded) },
                Outcome::Suppressed => report(Kind::Suppressed),
                Outcome::Dropped(reason) => {
                    ffi::Action { label: reason.name().into(), ..report(Kind::Dropped) }
                }
                _ => return None,
            }
        }
        _ => return None,
    })
}
