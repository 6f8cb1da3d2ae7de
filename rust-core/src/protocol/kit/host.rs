//! A node as its protocol and its knowledge both see it.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::time::Duration;

use rand::RngExt;

use super::envelope::{ENVELOPE_BYTES, Envelope};
use super::load::Load;
use super::outgoing::Outgoing;
use super::pricing::Pricing;
use super::rates::Rates;
use super::setup::Setup;
use super::slots::Slots;
use crate::Error;
use crate::network::Position;
use crate::protocol::vocabulary::{
    Action, Address, BROADCAST, DropReason, Frame, Mac, Outcome, PacketId, Payload, Rate, Timing,
    in_subnets, is_group,
};
use crate::random::{self, Random};

/// An ample answer at the network layer.
const ANSWER_BYTES: usize = 37;
/// 802.11's acknowledgement.
const SHORTEST_FRAME: u16 = 14;

/// What a protocol can read of its node, and cannot change.
#[derive(Debug)]
#[non_exhaustive]
pub struct Situation {
    /// The time of the present event.
    pub now: Duration,
    /// The address by which other nodes know it.
    pub address: Address,
    /// Where it is, if it has been told.
    pub position: Option<Position>,
    /// How long its broadcasts take.
    pub timing: Timing,
    /// What its MAC can do.
    pub mac: Mac,
    /// How long its link unicasts take.
    pub rates: Rates,
    /// Where sequence numbers start: at random, so that a restarted node's packets are not taken
    /// for old ones.
    pub first_sequence: u32,
    /// Whether it relays the packets of others.
    pub forwarding: bool,
}

impl Situation {
    /// The time between a frame and an answer that goes [at once](Outgoing::at_once); none on a MAC
    /// that keeps its own gaps.
    pub fn sifs(&self) -> Duration {
        self.mac.instants.map_or(Duration::ZERO, |instants| instants.sifs)
    }

    /// The time to allow for one answer: a SIFS and a [short](Outgoing::short) frame of this size,
    /// or on a MAC without instants the slot of an ordinary acknowledgement.
    pub fn turn(&self, rate: Rate, bytes: u16) -> Duration {
        match self.mac.instants {
            Some(instants) => instants.sifs + instants.airtime(rate, bytes),
            None => Slots::new(&self.timing, 0, ANSWER_BYTES, 0).ack,
        }
    }
}

/// A node's [`Situation`], and all that it can do.
#[derive(Debug)]
pub struct Host {
    pub(crate) situation: Situation,
    pub(crate) subnets: Vec<(Address, u8)>,
    /// What it is a gateway to, and what it knows to be inside the mesh.
    pub(crate) prefixes: Vec<(Address, u8)>,
    pub(crate) mesh_subnets: Vec<(Address, u8)>,
    pub(crate) drop_share: f64,
    pub(crate) groups: BTreeSet<Address>,
    pub(crate) pricing: Pricing,
    /// The counter in the latest frame's envelope.
    pub(crate) counter: u16,
    pub(crate) actions: Vec<Action>,
    pub(crate) failure: Option<Error>,
    random: Random,
    mtu: usize,
    all_radios: u32,
    code: u8,
    pub(super) frames_sent: u64,
    pub(super) combinations: u32,
    /// A nested protocol is acting, whose frames the outer one has yet to pass on.
    pub(super) nested: bool,
    /// The frame that last raised the counter.
    last_counted: u64,
    busy_until: Duration,
    streaming_until: Duration,
}

impl Deref for Host {
    type Target = Situation;

    fn deref(&self) -> &Situation {
        &self.situation
    }
}

impl Host {
    pub(crate) fn new(code: u8, setup: &Setup, pricing: Pricing, now: Duration) -> Self {
        let mut random = random::seeded(setup.seed);
        let situation = Situation {
            now,
            address: setup.address,
            position: None,
            timing: setup.timing,
            mac: setup.mac.clone(),
            rates: Rates::new(&setup.mac, &setup.timing, &pricing),
            first_sequence: setup.first_sequence.unwrap_or_else(|| random.random()),
            forwarding: true,
        };
        Self {
            situation,
            subnets: Vec::new(),
            prefixes: Vec::new(),
            mesh_subnets: Vec::new(),
            drop_share: 0.0,
            groups: BTreeSet::new(),
            pricing,
            counter: random.random(),
            actions: Vec::new(),
            failure: None,
            random,
            mtu: setup.mtu.min(u16::MAX.into()),
            all_radios: u32::MAX >> (32 - setup.radios),
            code,
            frames_sent: 0,
            combinations: 0,
            nested: false,
            last_counted: 0,
            busy_until: Duration::ZERO,
            streaming_until: Duration::ZERO,
        }
    }

    /// Whether an address is this node's, or lies in a network behind it.
    pub fn is_own(&self, address: Address) -> bool {
        address == self.address || address != BROADCAST && in_subnets(&self.subnets, address)
    }

    /// Whether the application has joined a group.
    pub fn is_member(&self, group: Address) -> bool {
        self.groups.contains(&group)
    }

    /// Whether a packet for this node, group or broadcast address is for the application.
    pub fn takes_delivery(&self, destination: Address) -> bool {
        match is_group(destination) {
            true => self.is_member(destination),
            false => destination == BROADCAST || self.is_own(destination),
        }
    }

    /// What the protocol has [said](Self::expect_load) of the load.
    pub fn load(&self) -> Load {
        match (self.now < self.busy_until, self.now < self.streaming_until) {
            (false, _) => Load::Idle,
            (true, false) => Load::Crowded,
            (true, true) => Load::Streaming,
        }
    }

    /// Whether the load is more than [`Load::Idle`].
    pub fn is_busy(&self) -> bool {
        self.load() != Load::Idle
    }

    /// Says that until then the medium counts as busy, or one flow as a stream. On a busy medium a
    /// lost link unicast is not held against its link.
    pub fn expect_load(&mut self, busy: bool, streaming: bool, until: Duration) {
        if busy {
            self.busy_until = until;
        }
        if streaming {
            self.streaming_until = until;
        }
    }

    /// The most bytes of message and payload that fit in one frame.
    pub fn max_body(&self) -> usize {
        self.mtu.saturating_sub(ENVELOPE_BYTES)
    }

    /// A uniform random number from 0 up to 1, from the node's seed.
    pub fn random(&mut self) -> f64 {
        self.random.random()
    }

    /// A uniform random time up to `most`.
    pub fn jitter(&mut self, most: Duration) -> Duration {
        most.mul_f64(self.random())
    }

    /// Transmits a message, and returns the frame's id.
    pub fn transmit(&mut self, message: Outgoing) -> u64 {
        self.emit(message, false)
    }

    pub(crate) fn transmit_beacon(&mut self, kind: &'static str, body: Vec<u8>) {
        self.emit(Outgoing::new(kind, body), true);
    }

    fn emit(&mut self, Outgoing(mut frame): Outgoing, beacon: bool) -> u64 {
        self.frames_sent += 1;
        if self.mac.instants.is_none() {
            (frame.at_once, frame.yields) = (false, false);
            (frame.reserve, frame.short) = (Duration::ZERO, None);
        }
        if self.nested {
            self.actions.push(Action::Transmit(Frame { id: self.frames_sent, ..frame }));
            return self.frames_sent;
        }
        if let Some(cause) = self.objection(&frame) {
            self.fail(Error::invalid(format!("the message '{}'", frame.kind), cause));
            return self.frames_sent;
        }
        let radios = frame.radios & self.all_radios;
        // Collisions on a busy medium would be taken for a weak link, and one lost aggregate for a
        // broken one.
        let fair_trial = !self.is_busy() && self.mac.aggregate_frames <= 1;
        let like_broadcast = frame.confirmed && self.rates.is_broadcast_rate() && fair_trial;
        let to_all = frame.to == BROADCAST && frame.rate == Rate::Data && frame.bit_rate.is_none();
        // An answer goes when the link has just worked, and a short frame has no room for a counter.
        let counted = (to_all || like_broadcast) && !frame.at_once && frame.short.is_none();
        if counted && radios == self.all_radios {
            (self.counter, self.last_counted) = (self.counter.wrapping_add(1), self.frames_sent);
        }
        let counter = counted.then_some(self.counter);
        let envelope = Envelope { code: self.code, beacon, counter };
        let header = envelope.wrap(&frame.header);
        self.actions.push(Action::Transmit(Frame {
            id: self.frames_sent,
            header,
            radios,
            ..frame
        }));
        self.frames_sent
    }

    fn objection(&self, frame: &Frame) -> Option<&'static str> {
        if ENVELOPE_BYTES + frame.header.len() > u16::MAX.into() {
            Some("is too long for any frame")
        } else if frame.confirmed && !(self.mac.link_unicast && frame.to != BROADCAST) {
            Some(
                "cannot be confirmed: that needs one neighbour, and a MAC that offers link unicast",
            )
        } else if frame.bit_rate.is_some_and(|rate| usize::from(rate) >= self.rates.count()) {
            Some("names a bit rate that the MAC lacks")
        } else if (frame.at_once || frame.short.is_some()) && frame.to != BROADCAST {
            Some("cannot be short or go at once: that is for broadcasts")
        } else if frame.short.is_some_and(|bytes| bytes < SHORTEST_FRAME || frame.payload.is_some())
        {
            Some("cannot be short: that needs 14 bytes or more, and no packet")
        } else {
            None
        }
    }

    /// Takes a frame back from the MAC, if that can.
    pub fn cancel(&mut self, frame: u64) {
        if self.mac.cancelling {
            self.actions.push(Action::Cancel(frame));
        }
    }

    /// A frame never went on the air, so neighbours must not take it for lost.
    pub fn uncount(&mut self, frame: u64) {
        if self.last_counted == frame {
            (self.counter, self.last_counted) = (self.counter.wrapping_sub(1), 0);
        }
    }

    /// Hands a packet to the application. The loan goes on.
    pub fn deliver(&mut self, packet: PacketId, payload: &Payload, hops: u8) {
        self.actions.push(Action::Deliver { payload: payload.handle(), packet, hops });
    }

    /// Tells traces and statistics what became of a packet here.
    pub fn report(&mut self, packet: PacketId, payload: &Payload, outcome: Outcome) {
        self.actions.push(Action::Report { payload: payload.handle(), packet, outcome });
    }

    /// Ends a loan. Every payload that a protocol takes must come here once.
    pub fn release(&mut self, payload: Payload) {
        self.actions.push(Action::Release(payload.handle()));
    }

    /// Reports a drop and releases the payload.
    pub fn discard(&mut self, packet: PacketId, payload: Payload, reason: DropReason) {
        self.report(packet, &payload, Outcome::Dropped(reason));
        self.release(payload);
    }

    /// Ask this once before relaying another node's packet. It gives the reason to drop the packet
    /// instead, if the node does not forward or misbehaves. The kit's queues ask for you.
    pub fn refusal(&mut self) -> Option<DropReason> {
        if !self.forwarding {
            return Some(DropReason::NotForwarding);
        }
        // A node that behaves draws no number.
        (self.drop_share > 0.0 && self.random() < self.drop_share)
            .then_some(DropReason::Misbehaving)
    }

    /// Makes the current event end in an error: for a user's mistake, never for a bad frame.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }
}
