//! The innovative mixtures that a node has of one batch.

use super::message::{Data, LABEL_BYTES, Orders};
use crate::protocol::combine;
use crate::protocol::kit::{Basis, Deliveries, Host, Outgoing, PacketId, Payload};

pub(super) struct Holding {
    basis: Basis,
    mixtures: Vec<(Vec<u8>, Payload)>,
    hops: u8,
    /// The node has yet to decode it for its application.
    pub receiving: bool,
}

/// A frame with a fresh mixture of these, each under its vector.
pub(super) fn mix<'a>(
    host: &mut Host,
    orders: &Orders,
    hops: u8,
    held: impl ExactSizeIterator<Item = (&'a [u8], &'a Payload)>,
) -> (Outgoing, Payload) {
    let coefficients = host.coefficients(held.len());
    let (vectors, parts): (Vec<_>, Vec<_>) = coefficients
        .into_iter()
        .zip(held)
        .map(|(factor, (vector, load))| ((factor, vector), (factor, load)))
        .unzip();
    let mut vector = vec![0; vectors.first().map_or(LABEL_BYTES, |(_, vector)| vector.len())];
    combine(vectors, &mut vector);
    let mixture = host.mix(&parts);
    (Outgoing::new("data", orders.header(hops, &vector)).carrying_mixture(&mixture), mixture)
}

impl Holding {
    pub fn new(size: usize) -> Self {
        Self { basis: Basis::new(size), mixtures: Vec::new(), hops: u8::MAX, receiving: false }
    }

    pub fn len(&self) -> usize {
        self.mixtures.len()
    }

    pub fn is_full(&self) -> bool {
        self.basis.is_full()
    }

    /// Takes the payload if it is innovative.
    pub fn offer(&mut self, data: &Data, payload: &mut Option<Payload>) {
        if let Some(payload) = payload.take_if(|_| self.basis.insert(&data.vector[..data.size()])) {
            self.hops = self.hops.min(data.hops.saturating_add(1));
            self.mixtures.push((data.vector.clone(), payload));
        }
    }

    pub fn mix(&self, host: &mut Host, orders: &Orders) -> (Outgoing, Payload) {
        mix(host, orders, self.hops, self.mixtures.iter().map(|(vector, load)| (&vector[..], load)))
    }

    /// Delivers the packets of a full holding, in their order.
    pub fn decode(&self, host: &mut Host, orders: &Orders, deliveries: &mut Deliveries) {
        let size = self.basis.size();
        for recipe in (0..size).filter_map(|packet| self.basis.recipe(packet)) {
            let (terms, mut label) =
                (|| recipe.iter().copied().zip(&self.mixtures), [0; LABEL_BYTES]);
            combine(terms().map(|(factor, (vector, _))| (factor, &vector[size..])), &mut label);
            let [sequence @ .., high, low] = label;
            let packet =
                PacketId::new(orders.source(), orders.destination, u32::from_be_bytes(sequence));
            let parts: Vec<_> = terms().map(|(factor, (_, load))| (factor, load)).collect();
            let payload = host.decode(&parts, packet, u16::from_be_bytes([high, low]).into());
            deliveries.offer(host, packet, &payload, self.hops);
            host.release(payload);
        }
    }

    pub fn release(self, host: &mut Host) {
        self.mixtures.into_iter().for_each(|(_, payload)| host.release(payload));
    }
}
