//! Another protocol, with the flood beside it for its subnet broadcasts.

use std::time::Duration;

use super::dialogue::OWN_TYPES;
use super::flood::Flood;
use super::message::{self, Message};
use crate::protocol::kit::wire::Parsed;
use crate::protocol::kit::{
    Address, BROADCAST, Class, Context, Counter, Fate, Incoming, Machine, Payload, Selection,
    earliest, originate,
};
use crate::selection::Limit;

pub(super) struct WithFlood {
    pub inner: Box<dyn Machine>,
    pub flood: Flood,
    pub sequence: Counter,
}

impl Machine for WithFlood {
    fn selection(&self) -> Selection {
        self.inner.selection()
    }

    fn max_data_header(&self) -> usize {
        self.inner.max_data_header().max(message::longest(Limit::default(), false))
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        if destination != BROADCAST {
            self.inner.send(cx, destination, payload, hop_limit);
        } else if let Some((packet, payload)) =
            originate(cx, &mut self.sequence, destination, payload, hop_limit)
        {
            self.flood.originate(cx, packet, payload, hop_limit);
        }
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        if frame.body.first().is_some_and(|kind| OWN_TYPES.contains(kind)) {
            return self.inner.receive(cx, frame);
        }
        match Message::parse(frame.body)? {
            Message::Flood(flood) if frame.payload.is_some() => {
                self.flood.receive(cx, frame, &flood)
            }
            Message::Ack(ack) => self.flood.heard_from(frame.from, ack.packet),
            _ => {}
        }
        Ok(())
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        self.inner.transmitted(cx, frame, fate);
    }

    fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        self.inner.unanswered(cx, neighbour);
    }

    fn garbled(&mut self, cx: &mut Context<'_>) {
        self.inner.garbled(cx);
    }

    fn has_room(&self, class: Class) -> bool {
        self.inner.has_room(class)
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.inner.expire(cx);
        self.flood.expire(cx);
    }

    fn deadline(&self) -> Option<Duration> {
        earliest(self.inner.deadline(), self.flood.deadline())
    }

    fn joined(&mut self, cx: &mut Context<'_>, group: Address) {
        self.inner.joined(cx, group);
    }

    fn left(&mut self, cx: &mut Context<'_>, group: Address) {
        self.inner.left(cx, group);
    }

    fn knowledge_changed(&mut self, cx: &mut Context<'_>) {
        self.inner.knowledge_changed(cx);
    }

    fn table(&self, now: Duration) -> String {
        self.inner.table(now)
    }

    fn entries(&self) -> usize {
        self.inner.entries() + self.flood.entries()
    }
}
