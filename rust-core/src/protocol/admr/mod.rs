//! ADMR, Adaptive Demand-Driven Multicast Routing (draft-ietf-manet-admr-00).
//!
//! Each source and group has its own tree of forwarders. Receivers join it along the reverse of a
//! flood, notice a break from the packets that fail to come, and mend it locally or by a new join.

mod clock;
mod config;
mod message;
mod nodes;
mod receive;
mod source;
mod tree;

use std::time::Duration;

use config::Config;
use message::{Body, LONGEST_DATA, Message, Reach};
use nodes::{Key, Nodes};
use source::{Outbound, Sources};
use tree::Trees;

use super::context::{Context, Host};
use super::machine::{Definition, Incoming, Machine};
use super::multicast::{self, Bounds, Counter, Deliveries, Outbox};
use super::timers::earliest;
use super::wire::Parsed;
use super::{Address, Payload, Settings};
use crate::Result;

pub(super) static DEFINITION: Definition = Definition {
    name: "admr",
    code: 4,
    parameters: &[Config::TABLE, Bounds::TABLE],
    start: |settings, _| Ok(Box::new(Admr::new(settings)?)),
    describe: |body| Ok(Message::parse(body)?.to_string()),
};

/// What a node needs both as a source and as part of a tree.
struct Shared {
    config: Config,
    capacity: usize,
    nodes: Nodes,
    outbox: Outbox,
}

impl Shared {
    /// A message that this node originates.
    fn message(&self, host: &Host, group: Address, reach: Reach, body: Body) -> Message {
        let (epoch, ttl) = ((host.first_sequence >> 16) as u16, self.config.default_ttl);
        Message { originator: host.address, epoch, group, reach, ttl, body }
    }

    /// Neighbours join, and miss a packet, at the same moment, so these too wait out the jitter.
    fn post(&mut self, host: &mut Host, group: Address, reach: Reach, ttl: u8, body: Body) {
        let message = Message { ttl, ..self.message(host, group, reach, body) };
        self.outbox.post(host, message.outgoing());
    }

    fn solicit(&mut self, host: &mut Host, group: Address, source: Option<Address>) {
        let body = Body::Solicitation { id: self.nodes.next_id(host, group), hops: 0, source };
        self.post(host, group, Reach::Flood, self.config.default_ttl, body);
    }

    fn notify(&mut self, host: &mut Host, (source, group): Key, parent: Address, ttl: u8) {
        let body = Body::Notification { id: self.nodes.next_id(host, group), source, parent };
        self.post(host, group, Reach::Tree, ttl, body);
    }

    fn reconnect(&mut self, host: &mut Host, (source, group): Key) {
        let body = Body::Reconnect { id: self.nodes.next_id(host, group), hops: 0, source };
        self.post(host, group, Reach::Flood, self.config.repair_ttl, body);
    }

    /// Lets a node answer its children's Repair Notifications once in each repair delay.
    fn may_answer(&self, host: &Host, last: &mut Option<Duration>) -> bool {
        let may = last.is_none_or(|last| host.now >= last + self.config.repair_delay);
        if may {
            *last = Some(host.now);
        }
        may
    }

    /// Counts a tree packet, and says whether it is the last to go unacknowledged.
    fn is_last_unanswered(&self, unacknowledged: &mut u32) -> bool {
        *unacknowledged = unacknowledged.saturating_add(1);
        *unacknowledged == self.config.prune_limit
    }

    /// The time for that last packet to be acknowledged. Without it a burst would prune the tree.
    fn ack_wait(&self) -> Duration {
        self.config.relay_jitter * 2 + self.config.hop_delay
    }
}

struct Admr {
    shared: Shared,
    numbers: Counter,
    sources: Sources,
    trees: Trees,
    deliveries: Deliveries,
}

impl Admr {
    fn new(settings: &Settings) -> Result<Self> {
        let (config, bounds) = (Config::read(settings)?, Bounds::read(settings)?);
        let shared = Shared {
            capacity: bounds.table_size,
            nodes: Nodes::new(&config, &bounds),
            outbox: Outbox::new(config.relay_jitter, &bounds),
            config,
        };
        Ok(Self {
            shared,
            numbers: Counter::default(),
            sources: Sources::default(),
            trees: Trees::default(),
            deliveries: Deliveries::new(&bounds),
        })
    }
}

impl Machine for Admr {
    fn max_data_header(&self) -> usize {
        LONGEST_DATA
    }

    fn send(&mut self, cx: &mut Context<'_>, group: Address, payload: Payload, hop_limit: u8) {
        if let Some((packet, payload)) =
            multicast::originate(cx, &mut self.numbers, group, payload, hop_limit)
        {
            let out = Outbound { packet, payload, hop_limit, since: cx.now };
            self.sources.send(cx, &mut self.shared, out);
        }
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        self.dispatch(cx, frame)
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.sources.expire(cx, &mut self.shared);
        self.trees.expire(cx, &mut self.shared);
        self.shared.outbox.expire(cx);
    }

    fn deadline(&self) -> Option<Duration> {
        let tables = earliest(self.sources.deadline(), self.trees.deadline());
        earliest(tables, self.shared.outbox.deadline())
    }

    fn joined(&mut self, cx: &mut Context<'_>, group: Address) {
        if !self.trees.forwards_for(group) {
            self.shared.solicit(cx, group, None);
        }
    }

    fn left(&mut self, _cx: &mut Context<'_>, group: Address) {
        self.trees.leave(group);
    }

    fn table(&self, now: Duration) -> String {
        self.trees.table() + &self.sources.table(now)
    }

    fn entries(&self) -> usize {
        let shared = self.shared.nodes.entries() + self.shared.outbox.len();
        shared + self.sources.entries() + self.trees.entries() + self.deliveries.len()
    }
}
