use std::time::Duration;

use crate::protocol::vocabulary::{Address, BROADCAST, Class, Frame, PacketId, Payload, Rate};

/// A message on its way out: a broadcast at the data rate on every radio, unless changed.
#[derive(Debug, Clone)]
#[must_use]
pub struct Outgoing(pub(super) Frame);

impl Outgoing {
    /// A message of these bytes. Traces and statistics call it `kind`, such as `data` or `ack`.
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
            at_once: false,
            yields: false,
            reserve: Duration::ZERO,
            short: None,
        })
    }

    /// With a packet behind it, in that packet's class.
    pub fn carrying(self, packet: PacketId, payload: &Payload) -> Self {
        let (class, payload) = (payload.class(), Some(payload.handle()));
        Self(Frame { packet: Some(packet), payload, class, ..self.0 })
    }

    /// With a [mixture](super::Host::mix) behind it, which is no one packet.
    pub fn carrying_mixture(self, mixture: &Payload) -> Self {
        Self(Frame {
            packet: None,
            payload: Some(mixture.handle()),
            class: mixture.class(),
            ..self.0
        })
    }

    /// Whether it has either.
    pub fn is_carrying(&self) -> bool {
        self.0.payload.is_some()
    }

    /// Says whether this node has transmitted the packet before.
    pub fn again(self, retransmission: bool) -> Self {
        Self(Frame { retransmission, ..self.0 })
    }

    /// At this class of bit rate.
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

    /// In this queue of the MAC.
    pub fn in_class(self, class: Class) -> Self {
        Self(Frame { class, ..self.0 })
    }

    /// At one of the MAC's rates, or with `None` at the MAC's own choice.
    pub fn at_bit_rate(self, rate: Option<usize>) -> Self {
        Self(Frame { bit_rate: rate.and_then(|rate| rate.try_into().ok()), ..self.0 })
    }

    /// On some of the radios, a bit for each.
    pub fn on(self, radios: u32) -> Self {
        Self(Frame { radios, ..self.0 })
    }

    /// As a broadcast that goes now or never, without contention. On a MAC without
    /// [instants](super::Mac::instants), this and the next three change nothing.
    pub fn at_once(self) -> Self {
        Self(Frame { at_once: true, ..self.0 })
    }

    /// At once, unless the medium is busy.
    pub fn at_once_if_idle(self) -> Self {
        Self(Frame { at_once: true, yields: true, ..self.0 })
    }

    /// Keeps this node and those that hear the frame from contending for a time after its end.
    pub fn reserving(self, reserve: Duration) -> Self {
        Self(Frame { reserve, ..self.0 })
    }

    /// As a control frame of the MAC with this many bytes in all, 14 or more. The message arrives
    /// whole, so act only on what such a frame and its timing could tell.
    pub fn short(self, bytes: u16) -> Self {
        Self(Frame { short: Some(bytes), ..self.0 })
    }
}
