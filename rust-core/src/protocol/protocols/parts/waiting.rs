//! A packet in the queue of a node that codes across flows.

use std::sync::Arc;

use super::loan::let_go;
use super::patience::Patience;
use super::pool::Provenance;
use super::ticket::Ticket;
use crate::protocol::kit::{Context, DropReason, Host, Outcome, Outgoing, PacketId, Payload};

pub struct Waiting {
    pub ticket: Ticket,
    /// The pool may share it.
    pub payload: Arc<Payload>,
    pub came: Provenance,
    /// Its frames so far.
    pub sent: u32,
}

impl Waiting {
    pub fn new(ticket: Ticket, payload: Payload, came: Provenance) -> Self {
        Self { ticket, payload: Arc::new(payload), came, sent: 0 }
    }

    /// What the pool's guesses go by.
    pub fn history(&self) -> (PacketId, Provenance) {
        (self.ticket.packet, self.came)
    }

    /// Why it should wait no longer.
    pub fn lapse(
        &self,
        cx: &Context<'_>,
        patience: &Patience,
        has_route: bool,
    ) -> Option<DropReason> {
        if cx.now >= self.came.at + patience.max_age {
            return Some(DropReason::Expired);
        }
        (!has_route && !patience.awaits_route(cx, self.came.at)).then_some(DropReason::NoRoute)
    }

    pub fn end(self, host: &mut Host, outcome: Option<Outcome>) {
        if let Some(outcome) = outcome {
            host.report(self.ticket.packet, &self.payload, outcome);
        }
        let_go(host, self.payload);
    }

    pub fn discard(self, host: &mut Host, reason: DropReason) {
        self.end(host, Some(Outcome::Dropped(reason)));
    }

    /// A frame with the XOR of these packets, and the mixture to release once it has been passed on.
    pub fn frame(
        host: &mut Host,
        header: Vec<u8>,
        packets: &[&Self],
    ) -> (Outgoing, Option<Payload>) {
        let again = !packets.is_empty() && packets.iter().all(|one| one.sent > 0);
        let (message, mixture) = match packets {
            [] => (Outgoing::new("control", header), None),
            [one] => {
                (Outgoing::new("data", header).carrying(one.ticket.packet, &one.payload), None)
            }
            all => {
                let mixture = host.mix(&Vec::from_iter(all.iter().map(|one| (1, &*one.payload))));
                (Outgoing::new("coded", header).carrying_mixture(&mixture), Some(mixture))
            }
        };
        (message.again(again), mixture)
    }
}
