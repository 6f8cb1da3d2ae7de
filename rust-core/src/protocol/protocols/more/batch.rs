//! A batch at its source.

use std::time::Duration;

use super::message::{LABEL_BYTES, header_bytes};
use crate::protocol::kit::{Address, DropReason, Host, PacketId, Payload};
use crate::protocol::protocols::parts::{Plan, Ticket, frame_time};

/// The brake's wait grows only after so many more frames. Credits give a short batch
/// little margin at each hop, so it often needs many tries on a sound route.
const PATIENT_TRIES: f64 = 16.0;

pub(super) struct Batch {
    pub number: u32,
    /// Each with the vector that names it alone.
    packets: Vec<(PacketId, Vec<u8>, Payload)>,
    pub hop_limit: u8,
    /// The receivers that have not acknowledged it.
    pub lacking: Vec<Address>,
    /// Whether any has.
    pub answered: bool,
    pub sent: u32,
    pub rests_until: Duration,
    pub opened_at: Duration,
    pub dies_at: Duration,
}

impl Batch {
    pub fn new(number: u32, packets: Vec<(Ticket, Payload)>, lacking: Vec<Address>) -> Self {
        let (size, hop_limit) =
            (packets.len(), packets.iter().map(|(ticket, _)| ticket.hop_limit).max());
        let label = |(at, (Ticket { packet, .. }, payload)): (usize, (Ticket, Payload))| {
            let mut vector = Vec::with_capacity(size + LABEL_BYTES);
            vector.extend((0..size).map(|other| u8::from(other == at)));
            vector.extend(packet.sequence.to_be_bytes());
            vector.extend((payload.bytes() as u16).to_be_bytes());
            (packet, vector, payload)
        };
        Self {
            number,
            packets: packets.into_iter().enumerate().map(label).collect(),
            hop_limit: hop_limit.unwrap_or(0),
            lacking,
            answered: false,
            sent: 0,
            rests_until: Duration::ZERO,
            opened_at: Duration::ZERO,
            dies_at: Duration::ZERO,
        }
    }

    pub fn len(&self) -> usize {
        self.packets.len()
    }

    pub fn longest(&self) -> u32 {
        self.packets.iter().map(|(.., payload)| payload.bytes()).max().unwrap_or(0)
    }

    pub fn packets(&self) -> impl ExactSizeIterator<Item = (&[u8], &Payload)> {
        self.packets.iter().map(|(_, vector, payload)| (&vector[..], payload))
    }

    pub fn frame_time(&self, host: &Host, plan: &Plan) -> Duration {
        frame_time(host, header_bytes(self.len(), plan.list.len()) + self.longest() as usize)
    }

    /// The frames that the source should need for it.
    pub fn due(&self, plan: &Plan) -> f64 {
        self.len() as f64 * plan.list[0].1.transmissions
    }

    /// Once the source has sent `overrun` times its due, the wait after each frame: a round trip, and
    /// in the end ever more. Without it a dead route or a lone packet would keep the channel full.
    pub fn brake(&self, host: &Host, plan: &Plan, overrun: f64) -> Duration {
        let excess = f64::from(self.sent) - overrun * self.due(plan);
        let growth = 1.0 + (excess - PATIENT_TRIES).max(0.0) / self.len() as f64;
        let round_trips = if excess < 0.0 { 0.0 } else { growth.powi(2) };
        let frames = 2.0 * plan.transmissions * round_trips;
        self.frame_time(host, plan).mul_f64(frames.min(1e6))
    }

    pub fn end(self, host: &mut Host, loss: Option<DropReason>) {
        for (packet, _, payload) in self.packets {
            match loss {
                Some(reason) => host.discard(packet, payload, reason),
                None => host.release(payload),
            }
        }
    }
}
