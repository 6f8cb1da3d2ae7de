//! An event loop with real bytes and one medium, on which a script says who hears what.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use anypath::network::Network;
use anypath::protocol::{
    Action, Event, Frame, Node, Oracle, Payload, Reception, Settings, Setup, Timing, combine,
};

pub struct OnAir {
    pub from: u32,
    pub frame: Frame,
    pub bytes: Option<Vec<u8>>,
}

pub struct Bench {
    nodes: Vec<Node>,
    pub now: Duration,
    pub loans: BTreeMap<u64, Vec<u8>>,
    handles: u64,
    pub waiting: VecDeque<OnAir>,
    pub delivered: Vec<(u32, Vec<u8>)>,
}

impl Bench {
    pub fn new(network: &Network, settings: Settings, seed: u64) -> Self {
        let (oracle, settings) = (Oracle::new(), settings.with("Knowledge", "known").unwrap());
        oracle.set_network(network.clone(), network.nodes().collect()).unwrap();
        let start = |address| {
            let mut setup = Setup::new(address, seed * 100 + u64::from(address));
            (setup.mac.link_unicast, setup.mac.overhearing) = (true, true);
            (setup.oracle, setup.first_sequence) = (oracle.clone(), Some(0));
            Node::new(&settings, setup, Duration::ZERO).unwrap()
        };
        let (loans, waiting, delivered) = Default::default();
        Self {
            nodes: network.nodes().map(start).collect(),
            now: Duration::ZERO,
            loans,
            handles: 0,
            waiting,
            delivered,
        }
    }

    fn lend(&mut self, bytes: &[u8]) -> Payload {
        self.handles += 1;
        self.loans.insert(self.handles, bytes.into());
        Payload::new(self.handles, bytes.len() as u32)
    }

    pub fn handle(&mut self, node: u32, event: Event<'_>) {
        for action in self.nodes[node as usize].handle(self.now, event).unwrap() {
            match action {
                Action::Transmit(frame) => {
                    let bytes = frame.payload.map(|handle| self.loans[&handle].clone());
                    self.waiting.push_back(OnAir { from: node, frame, bytes });
                }
                Action::Combine(asked) => {
                    let mut sum = vec![0; asked.bytes as usize];
                    combine(
                        asked.parts.iter().map(|(factor, part)| (*factor, &self.loans[part][..])),
                        &mut sum,
                    );
                    assert_eq!(self.loans.insert(asked.payload, sum), None);
                }
                Action::Deliver { payload, .. } => {
                    self.delivered.push((node, self.loans[&payload].clone()))
                }
                Action::Release(payload) => assert!(self.loans.remove(&payload).is_some()),
                _ => {}
            }
        }
    }

    /// The packet is to be delivered in order, as TCP's are.
    pub fn send(&mut self, from: u32, destination: u32, bytes: &[u8]) {
        let payload = self.lend(bytes).in_order();
        self.handle(from, Event::Send { destination, payload, hop_limit: 64 });
    }

    pub fn hear(&mut self, node: u32, OnAir { from, frame, bytes }: &OnAir) {
        let (payload, mut reception) =
            (bytes.as_deref().map(|bytes| self.lend(bytes)), Reception::default());
        reception.overheard = frame.confirmed && frame.to != node;
        self.handle(
            node,
            Event::Hear { from: *from, radio: 0, header: &frame.header, payload, reception },
        );
    }

    pub fn land(&mut self, OnAir { from, frame, .. }: &OnAir, arrived: bool) {
        let event = match (frame.confirmed, arrived) {
            (false, _) => Event::Transmitted(frame.id),
            (true, true) => Event::Acknowledged(frame.id),
            (true, false) => Event::Failed(frame.id),
        };
        self.handle(*from, event);
    }

    /// `spread` has the frame heard, and says whether its addressee did.
    pub fn run_for(&mut self, span: Duration, mut spread: impl FnMut(&mut Self, &OnAir) -> bool) {
        let (end, timing) = (self.now + span, Timing::default());
        while self.now < end {
            let on_air = self.waiting.pop_front();
            let wake = self.nodes.iter().filter_map(Node::deadline).min().unwrap_or(end);
            self.now = match &on_air {
                Some(one) => {
                    self.now
                        + timing.airtime(
                            one.frame.header.len() + one.bytes.as_ref().map_or(0, Vec::len),
                        )
                }
                None => wake.clamp(self.now, end),
            };
            if let Some(on_air) = on_air {
                let arrived = spread(self, &on_air);
                self.land(&on_air, arrived);
            }
            for node in 0..self.nodes.len() {
                if self.nodes[node].deadline().is_some_and(|at| at <= self.now) {
                    self.handle(node as u32, Event::Deadline);
                }
            }
        }
    }
}
