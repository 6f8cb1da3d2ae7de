//! Unicast opportunistic routing, and the flood that carries its subnet broadcasts.
//!
//! Every coordination scheme rests on one rule. A node that holds a packet has a
//! [claim](claim::Claim) on it, and lets go as soon as it learns of a better one. The schemes
//! differ only in how claims travel and how long a node waits for them.

mod arrivals;
mod chains;
mod claim;
mod config;
mod coordination;
mod crowding;
mod flood;
mod flows;
mod message;
mod pressure;
mod queue;
mod relay;
mod slots;

use std::time::Duration;

pub(super) use claim::Arbiter;
use config::Config;
use flood::Flood;
use message::Message;
use relay::Relay;

use super::context::Context;
use super::knowledge::{self, Selection};
use super::machine::{Definition, Fate, Incoming, Machine};
use super::timers::earliest;
use super::wire::{Malformed, Parsed};
use super::{Address, BROADCAST, Class, DropReason, Outcome, PacketId, Payload, Settings, Setup};
use crate::Result;

pub(super) static DEFINITION: Definition = Definition {
    name: "anypath",
    code: 1,
    parameters: &[Config::TABLE, knowledge::Config::TABLE],
    start: |settings, setup| Ok(Box::new(Unicast::new(settings, setup)?)),
    describe: |body| Ok(Message::parse(body)?.to_string()),
};

struct Unicast {
    config: Config,
    originated: u32,
    relay: Relay,
    flood: Flood,
}

impl Unicast {
    fn new(settings: &Settings, setup: &Setup) -> Result<Self> {
        let config = Config::read(settings)?;
        Ok(Self {
            originated: 0,
            relay: Relay::new(config.clone(), coordination::start(&config, setup)?, setup),
            flood: Flood::new(config.clone()),
            config,
        })
    }
}

impl Machine for Unicast {
    fn selection(&self) -> Option<Selection> {
        let limit = self.config.candidates;
        Some(Selection {
            rule: self.config.algorithm,
            limit,
            largest: limit,
            chooser: self.relay.scheme().chooser(),
        })
    }

    fn max_data_header(&self) -> usize {
        message::longest(self.config.candidates, self.relay.scheme().reorders())
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        let sequence = cx.first_sequence.wrapping_add(self.originated);
        self.originated = self.originated.wrapping_add(1);
        let packet = PacketId { origin: cx.address, destination, sequence };
        cx.report(packet, &payload, Outcome::Originated);
        if cx.is_own(destination) {
            cx.deliver(packet, &payload, 0);
            cx.release(payload);
        } else if hop_limit == 0 {
            cx.discard(packet, payload, DropReason::HopLimit);
        } else if destination == BROADCAST {
            self.flood.originate(cx, packet, payload, hop_limit);
        } else {
            self.relay.originate(cx, packet, payload, hop_limit);
        }
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        match Message::parse(frame.body)? {
            Message::Data(_) | Message::Handover(_) | Message::Flood(_)
                if frame.payload.is_none() =>
            {
                return Err(Malformed);
            }
            Message::Data(data) => self.relay.receive_data(cx, frame, &data),
            Message::Handover(handover) => self.relay.receive_handover(cx, frame, &handover),
            Message::Report(report) => self.relay.receive_report(cx, frame.from, &report),
            Message::Ack(ack) if ack.packet.destination == BROADCAST => {
                self.flood.heard_from(frame.from, ack.packet);
            }
            Message::Ack(ack) => self.relay.receive_ack(cx, frame.from, &ack),
            Message::Flood(flood) => self.flood.receive(cx, frame, &flood),
        }
        Ok(())
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        self.relay.transmitted(cx, frame, fate);
    }

    fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        self.relay.unanswered(cx, neighbour);
    }

    fn has_room(&self, class: Class) -> bool {
        self.relay.has_room(class)
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.relay.expire(cx);
        self.flood.expire(cx);
    }

    fn deadline(&self) -> Option<Duration> {
        earliest(self.relay.deadline(), self.flood.deadline())
    }

    fn knowledge_changed(&mut self, cx: &mut Context<'_>) {
        self.relay.routes_changed(cx);
    }

    fn entries(&self) -> usize {
        self.relay.entries() + self.flood.entries()
    }
}
