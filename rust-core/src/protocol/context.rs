//! A machine's means of acting, for the length of one event.

use std::collections::BTreeSet;
use std::ops::{Deref, DerefMut};
use std::time::Duration;

use rand::RngExt;

use super::envelope::{Envelope, OVERHEAD};
use super::event::in_subnets;
use super::knowledge::Knowledge;
use super::load::{Gauge, Load};
use super::rates::Rates;
use super::{
    Action, Address, BROADCAST, Class, DropReason, Frame, Mac, Outcome, PacketId, Payload,
    Protocol, Rate, Timing,
};
use crate::Error;
use crate::network::Position;
use crate::random::Random;

/// A message on its way out: a broadcast at the data rate on every radio, unless changed.
pub(crate) struct Outgoing(Frame);

impl Outgoing {
    pub fn new(kind: &'static str, body: Vec<u8>) -> Self {
        Self(Frame {
            id: 0,
            kind,
            to: BROADCAST,
            radios: u32::MAX,
            rate: Rate::Data,
            header: body,
            payload: None,
            packet: None,
            retransmission: false,
            class: Class::default(),
            confirmed: false,
            bit_rate: None,
        })
    }

    pub fn carrying(self, packet: PacketId, payload: &Payload) -> Self {
        let (class, payload) = (payload.class(), Some(payload.handle()));
        Self(Frame { packet: Some(packet), payload, class, ..self.0 })
    }

    pub fn again(self, retransmission: bool) -> Self {
        Self(Frame { retransmission, ..self.0 })
    }

    pub fn at(self, rate: Rate) -> Self {
        Self(Frame { rate, ..self.0 })
    }

    /// As a link-layer unicast, which other nodes do not see.
    pub fn to(self, to: Address) -> Self {
        Self(Frame { to, ..self.0 })
    }

    /// As a link-layer unicast whose outcome the MAC reports.
    pub fn confirmed_by(self, to: Address) -> Self {
        Self(Frame { to, confirmed: true, ..self.0 })
    }

    pub fn in_class(self, class: Class) -> Self {
        Self(Frame { class, ..self.0 })
    }

    pub fn at_bit_rate(self, rate: Option<usize>) -> Self {
        Self(Frame { bit_rate: rate.and_then(|rate| rate.try_into().ok()), ..self.0 })
    }

    pub fn on(self, radios: u32) -> Self {
        Self(Frame { radios, ..self.0 })
    }
}

/// The node as its protocol and its knowledge both see it.
pub(crate) struct Host {
    pub now: Duration,
    pub address: Address,
    pub subnets: Vec<(Address, u8)>,
    pub groups: BTreeSet<Address>,
    pub position: Option<Position>,
    pub timing: Timing,
    pub mac: Mac,
    pub rates: Rates,
    pub gauge: Gauge,
    pub random: Random,
    /// Where sequence numbers start: at random, so that a restarted node's packets are not taken
    /// for old ones.
    pub first_sequence: u32,
    /// The counter in the latest frame's envelope.
    pub counter: u16,
    pub(super) mtu: usize,
    pub(super) all_radios: u32,
    pub(super) protocol: Protocol,
    pub(super) frames_sent: u64,
    /// The frame that last raised the counter.
    pub(super) last_counted: u64,
    pub(super) actions: Vec<Action>,
    pub(super) failure: Option<Error>,
}

impl Host {
    pub fn is_own(&self, address: Address) -> bool {
        address == self.address || address != BROADCAST && in_subnets(&self.subnets, address)
    }

    pub fn load(&self) -> Load {
        self.gauge.read(self.now)
    }

    pub fn is_busy(&self) -> bool {
        self.load() != Load::Idle
    }

    pub fn is_member(&self, group: Address) -> bool {
        self.groups.contains(&group)
    }

    /// The most bytes of message and payload that fit in one frame.
    pub fn max_body(&self) -> usize {
        self.mtu.saturating_sub(OVERHEAD)
    }

    /// A uniform random time up to `most`.
    pub fn jitter(&mut self, most: Duration) -> Duration {
        most.mul_f64(self.random.random())
    }

    /// Transmits a message, and returns the frame's id.
    pub fn transmit(&mut self, message: Outgoing) -> u64 {
        self.emit(message, false)
    }

    pub fn transmit_beacon(&mut self, body: Vec<u8>) {
        self.emit(Outgoing::new("beacon", body), true);
    }

    fn emit(&mut self, Outgoing(frame): Outgoing, beacon: bool) -> u64 {
        self.frames_sent += 1;
        let radios = frame.radios & self.all_radios;
        // Collisions on a busy medium would be taken for a weak link, and one lost aggregate for a
        // broken one.
        let fair_trial = !self.is_busy() && self.mac.aggregate_frames <= 1;
        let like_broadcast = frame.confirmed && self.rates.is_broadcast_rate() && fair_trial;
        let to_all = frame.to == BROADCAST && frame.rate == Rate::Data && frame.bit_rate.is_none();
        let counted = to_all || like_broadcast;
        if counted && radios == self.all_radios {
            (self.counter, self.last_counted) = (self.counter.wrapping_add(1), self.frames_sent);
        }
        let counter = counted.then_some(self.counter);
        let envelope = Envelope { protocol: self.protocol, beacon, counter };
        let header = envelope.wrap(&frame.header);
        self.actions.push(Action::Transmit(Frame {
            id: self.frames_sent,
            header,
            radios,
            ..frame
        }));
        self.frames_sent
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

    pub fn deliver(&mut self, packet: PacketId, payload: &Payload, hops: u8) {
        self.actions.push(Action::Deliver { payload: payload.handle(), packet, hops });
    }

    pub fn report(&mut self, packet: PacketId, payload: &Payload, outcome: Outcome) {
        self.actions.push(Action::Report { payload: payload.handle(), packet, outcome });
    }

    pub fn release(&mut self, payload: Payload) {
        self.actions.push(Action::Release(payload.handle()));
    }

    /// Reports a drop and releases the payload.
    pub fn discard(&mut self, packet: PacketId, payload: Payload, reason: DropReason) {
        self.report(packet, &payload, Outcome::Dropped(reason));
        self.release(payload);
    }

    /// Makes the current event end in an error: for a user's mistake, never for a bad frame.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }
}

/// The [`Host`] together with what it knows of the network.
pub(crate) struct Context<'a> {
    pub host: &'a mut Host,
    pub knowledge: &'a mut dyn Knowledge,
}

impl Deref for Context<'_> {
    type Target = Host;

    fn deref(&self) -> &Host {
        self.host
    }
}

impl DerefMut for Context<'_> {
    fn deref_mut(&mut self) -> &mut Host {
        self.host
    }
}
