//! MSTOR, opportunistic routing along a minimum Steiner tree (thesis §2.8.2).
//!
//! The source joins the members by a tree whose every link is an opportunistic unicast. Each
//! transfer carries the subtree below its end, so no other node keeps any state of the tree.

#[allow(dead_code, reason = "the relay reads some of the parameters")]
mod config;
mod costs;
mod message;
mod planner;
mod transfers;
mod tree;

use std::sync::Arc;
use std::time::Duration;

use config::{Config, Relaying};
use costs::Costs;
use message::{BRANCH_BYTES, Label, MOST_BRANCHES, Message, label_bytes};
use planner::Planner;
use transfers::{Parcel, Transfers};
use tree::{Limb, limbs};

use super::parts::let_go;
use crate::Result;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Address, Admission, Bounds, Class, Context, Counter, Definition, Deliveries, Departure,
    DropReason, Fate, Incoming, Kind, Lobby, Machine, Outcome, Pacing, Payload, Selection, Setup,
    Values, earliest, originate,
};

pub static DEFINITION: Definition = Definition::new("mstor", Kind::Multicast, |values, setup| {
    Ok(Box::new(Mstor::new(values, setup)?))
})
.code(5)
.with(Relaying::TABLE)
.with(Config::TABLE)
.with(Admission::TABLE)
.with(Bounds::TABLE)
.with(Pacing::TABLE)
.routed()
.described_by(message::describe);

struct Mstor {
    reserved_nodes: usize,
    sequence: Counter,
    deliveries: Deliveries,
    lobby: Lobby,
    planner: Planner,
    costs: Costs,
    transfers: Transfers,
}

impl Mstor {
    fn new(values: &Values, setup: &Setup) -> Result<Self> {
        let (config, bounds) = (Config::read(values)?, Bounds::read(values)?);
        Ok(Self {
            reserved_nodes: config.reserved_nodes,
            sequence: Counter::default(),
            deliveries: Deliveries::new(&bounds),
            lobby: Lobby::new(Admission::read(values)?, bounds.queue_length),
            planner: Planner::new(&config, &bounds),
            costs: Costs::new(config, &bounds),
            transfers: Transfers::new(values, setup)?,
        })
    }

    /// Starts the source's packets, and goes on with the transfers that have ended here.
    fn advance(&mut self, cx: &mut Context<'_>, ready: impl IntoIterator<Item = Departure>) {
        for Departure { packet, payload, hop_limit, members, .. } in ready {
            let below = self.planner.tree(cx, &mut self.costs, packet.destination, members);
            let label = Label { packet, hops: 0, hop_limit, member: false, below };
            self.branch(cx, Parcel { label, payload: Arc::new(payload) });
        }
        while let Some(parcel) = self.transfers.arrived.pop_front() {
            let Label { packet, hops, member, .. } = parcel.label;
            if member && cx.is_member(packet.destination) {
                self.deliveries.offer(cx, packet, &parcel.payload, hops);
                self.costs.report_if_due(cx, packet.destination);
            }
            self.branch(cx, parcel);
        }
    }

    /// Starts a transfer to each child of this node.
    fn branch(&mut self, cx: &mut Context<'_>, Parcel { label, payload }: Parcel) {
        let Label { packet, hops, hop_limit, ref below, .. } = label;
        let taken = label_bytes(0) + self.transfers.relay().max_data_header();
        let room = cx.max_body().saturating_sub(taken + payload.bytes() as usize) / BRANCH_BYTES;
        let limbs = limbs(below, room.min(MOST_BRANCHES));
        let relays = packet.origin != cx.address && !limbs.is_empty();
        let spent = (hops >= hop_limit).then_some(DropReason::HopLimit);
        if relays && let Some(reason) = spent.or_else(|| cx.refusal()) {
            cx.report(packet, &payload, Outcome::Dropped(reason));
            return let_go(cx, payload);
        }
        for Limb { child, member, below } in limbs {
            if relays {
                cx.report(packet, &payload, Outcome::Forwarded(0));
            }
            let label = Label { packet, hops, hop_limit, member, below };
            self.transfers.start(cx, child, Parcel { label, payload: payload.clone() });
        }
        let_go(cx, payload);
    }
}

impl Machine for Mstor {
    fn selection(&self) -> Selection {
        self.transfers.relay().selection()
    }

    fn max_data_header(&self) -> usize {
        label_bytes(self.reserved_nodes) + self.transfers.relay().max_data_header()
    }

    fn send(&mut self, cx: &mut Context<'_>, group: Address, payload: Payload, hop_limit: u8) {
        let own = originate(cx, &mut self.sequence, group, payload, hop_limit);
        let ready = own.and_then(|own| self.lobby.admit(cx, own, hop_limit));
        self.advance(cx, ready);
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let parcel;
        (frame.body, parcel) = match Message::parse(frame.body)? {
            Message::Transfer(label, inner) => {
                let payload = Arc::new(frame.payload.take().ok_or(Malformed)?);
                (inner, Some(Parcel { label, payload }))
            }
            Message::Answer(_) if frame.payload.is_some() => return Err(Malformed),
            Message::Answer(inner) => (inner, None),
            Message::Costs(report) => {
                self.costs.hear(cx, report);
                return Ok(());
            }
        };
        let parsed = self.transfers.receive(cx, frame, parcel);
        self.advance(cx, None);
        parsed
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        self.transfers.run(cx, |relay, cx| relay.transmitted(cx, frame, fate));
        self.advance(cx, None);
    }

    fn has_room(&self, class: Class) -> bool {
        self.transfers.relay().has_room(class)
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.transfers.run(cx, |relay, cx| relay.expire(cx));
        self.costs.outbox.expire(cx);
        let ready = self.lobby.expire(cx);
        self.advance(cx, ready);
    }

    fn deadline(&self) -> Option<Duration> {
        let own = earliest(self.lobby.deadline(), self.costs.outbox.deadline());
        earliest(own, self.transfers.relay().deadline())
    }

    fn knowledge_changed(&mut self, cx: &mut Context<'_>) {
        self.transfers.run(cx, |relay, cx| relay.knowledge_changed(cx));
        let ready = self.lobby.review(cx);
        self.advance(cx, ready);
    }

    fn table(&self, now: Duration) -> String {
        self.planner.table(now)
    }

    fn entries(&self) -> usize {
        let trees = self.planner.entries() + self.costs.entries();
        trees + self.lobby.entries() + self.transfers.entries() + self.deliveries.len()
    }
}
