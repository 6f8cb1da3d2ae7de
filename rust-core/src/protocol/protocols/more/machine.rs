//! One node: its own flows, its part in those of others, and the acknowledgements.

use std::time::Duration;

use super::config::{Batching, Rotation};
use super::listener::{BatchId, Listener};
use super::message::{Data, describe_ack, header_bytes, read_ack};
use super::source::Source;
use crate::Result;
use crate::protocol::kit::wire::{Malformed, Parsed};
use crate::protocol::kit::{
    Address, Admission, Bounds, Class, Context, Counter, Departure, Fate, Incoming, Lobby, Machine,
    PacketId, Payload, Values, originate,
};
use crate::protocol::protocols::parts::{
    Courier, Gate, Intake, Method, POST, Patience, Planner, Ticket,
};

/// The listed nodes for which every frame has room. Short packets leave room for more.
const RESERVED_NODES: usize = 32;

pub struct More {
    batch_size: usize,
    sequence: Counter,
    /// Only for groups.
    lobby: Option<Lobby>,
    source: Source,
    listener: Listener,
    courier: Courier,
    /// A frame's batch, and its destination if it is this node's own.
    gate: Gate<(BatchId, Option<Address>)>,
    sent_own: bool,
}

impl More {
    pub fn start(values: &Values, method: Method) -> Result<Box<dyn Machine>> {
        let (mut config, bounds, patience) =
            (Batching::read(values)?, Bounds::read(values)?, Patience::read(values)?);
        config.size = config.size.min(bounds.queue_length);
        let rotation =
            matches!(method, Method::Tree).then(|| Rotation::read(values)).transpose()?;
        let admission =
            (!matches!(method, Method::Unicast(_))).then(|| Admission::read(values)).transpose()?;
        let intake = Intake::new((config.size, config.wait), bounds.queue_length, patience.clone());
        Ok(Box::new(Self {
            batch_size: config.size,
            sequence: Counter::default(),
            lobby: admission.map(|admission| Lobby::new(admission, bounds.queue_length)),
            source: Source::new(config.clone(), rotation, intake, Planner::new(method, &bounds)),
            listener: Listener::new(config, &bounds),
            courier: Courier::new(&patience, &bounds),
            gate: Gate::new(patience.radio),
            sent_own: false,
        }))
    }

    fn admit(
        &mut self,
        cx: &mut Context<'_>,
        (packet, payload): (PacketId, Payload),
        hop_limit: u8,
    ) {
        self.source.intake.push(cx, Ticket { packet, hops: 0, hop_limit, order: 0 }, payload);
        self.source.tend(cx, packet.destination);
    }

    fn depart(&mut self, cx: &mut Context<'_>, ready: impl IntoIterator<Item = Departure>) {
        for Departure { packet, payload, hop_limit, .. } in ready {
            self.admit(cx, (packet, payload), hop_limit);
        }
        self.pump(cx);
    }

    /// Acknowledgements go first. The node's own flows and those of others then take turns.
    fn pump(&mut self, cx: &mut Context<'_>) {
        if self.courier.pump(cx) || !self.gate.is_free() {
            return;
        }
        for own in [!self.sent_own, self.sent_own] {
            let next = match own {
                true => self
                    .source
                    .next_frame(cx)
                    .map(|((to, batch), frame)| (((cx.address, batch), Some(to)), frame)),
                false => self.listener.next_frame(cx).map(|(batch, frame)| ((batch, None), frame)),
            };
            if let Some((errand, (message, mixture))) = next {
                self.sent_own = own;
                self.gate.pass(cx, message, errand);
                return cx.release(mixture);
            }
        }
    }

    fn hear_post(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let note = self
            .courier
            .receive(cx, frame, describe_ack, |host, _, payload| host.release(payload))?;
        let note = note.ok_or(Malformed)?;
        let batch = (note.to, read_ack(note.bytes)?);
        let over = match note.to == cx.address {
            true => self.source.acknowledged(cx, note.from, batch.1),
            false => self.lobby.is_none(),
        };
        if over {
            self.listener.end(cx, batch);
            if self.gate.errand().is_some_and(|(flying, _)| *flying == batch) {
                self.gate.recall(cx);
            }
        }
        Ok(())
    }

    fn hear_data(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let data = Data::parse(frame.body)?;
        // A forwarder repeats the header, which must then fit its own frames.
        if frame.payload.is_none() || frame.body.len() > cx.max_body() {
            return Err(Malformed);
        }
        let source = data.orders.source();
        if source == cx.address {
            self.source.overhear(cx, frame.from, data.orders.destination);
        } else if self.listener.hear(cx, frame, &data) {
            self.courier.send_note(cx, source, data.orders.batch.to_be_bytes().into());
        }
        Ok(())
    }
}

impl Machine for More {
    fn max_data_header(&self) -> usize {
        header_bytes(self.batch_size, RESERVED_NODES)
    }

    fn send(
        &mut self,
        cx: &mut Context<'_>,
        destination: Address,
        payload: Payload,
        hop_limit: u8,
    ) {
        let Some(own) = originate(cx, &mut self.sequence, destination, payload, hop_limit) else {
            return;
        };
        let ready = match &mut self.lobby {
            Some(lobby) => lobby.admit(cx, own, hop_limit),
            None => {
                self.admit(cx, own, hop_limit);
                None
            }
        };
        self.depart(cx, ready);
    }

    fn receive(&mut self, cx: &mut Context<'_>, frame: &mut Incoming<'_>) -> Parsed<()> {
        let heard = if frame.body.first() == Some(&POST) {
            self.hear_post(cx, frame)
        } else {
            self.hear_data(cx, frame)
        };
        self.pump(cx);
        heard
    }

    fn transmitted(&mut self, cx: &mut Context<'_>, frame: u64, fate: Fate) {
        self.courier.transmitted(cx, frame, fate);
        if let Some(((_, batch), own)) = self.gate.land(frame, fate) {
            if fate == Fate::Failed {
                cx.uncount(frame);
            }
            own.into_iter().for_each(|to| self.source.sent(cx, (to, batch)));
        }
        self.pump(cx);
    }

    fn unanswered(&mut self, cx: &mut Context<'_>, neighbour: Address) {
        self.courier.unanswered(cx, neighbour);
    }

    fn has_room(&self, _class: Class) -> bool {
        self.source.intake.has_room()
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        self.courier.expire(cx);
        self.listener.expire(cx);
        self.source.expire(cx);
        if let Some(frame) = self.gate.overdue(cx) {
            self.transmitted(cx, frame, Fate::Failed);
        }
        let ready = self.lobby.as_mut().map(|lobby| lobby.expire(cx));
        self.depart(cx, ready.into_iter().flatten());
    }

    fn deadline(&self) -> Option<Duration> {
        let lobby = self.lobby.as_ref().and_then(Lobby::deadline);
        let parts = [self.source.deadline(), self.listener.deadline(), self.courier.deadline()];
        parts.into_iter().chain([self.gate.deadline(), lobby]).flatten().min()
    }

    fn knowledge_changed(&mut self, cx: &mut Context<'_>) {
        let ready = self.lobby.as_mut().map(|lobby| lobby.review(cx));
        self.depart(cx, ready.into_iter().flatten());
    }

    fn entries(&self) -> usize {
        let lobby = self.lobby.as_ref().map_or(0, Lobby::entries);
        lobby + self.source.entries() + self.listener.entries() + self.courier.entries()
    }
}
