use super::{Bounds, Leases};
use crate::protocol::context::Host;
use crate::protocol::{Address, PacketId, Payload};

/// Hands each packet to a member's application once.
///
/// It keeps a bit for each packet, in words of 64 consecutive numbers. No number is compared with
/// another, so reordering, a wrapping counter and a source that restarts at a random number need no
/// care.
#[derive(Debug)]
pub(crate) struct Deliveries(Leases<(Address, Address, u32), u64>);

impl Deliveries {
    pub fn new(bounds: &Bounds) -> Self {
        Self(Leases::new(bounds.delivery_memory, bounds.cache_size()))
    }

    pub fn offer(&mut self, host: &mut Host, packet: PacketId, payload: &Payload, hops: u8) {
        let PacketId { origin, destination: group, sequence } = packet;
        if !host.is_member(group) || origin == host.address {
            return;
        }
        let word = self.0.renew(host.now, (origin, group, sequence / u64::BITS), || 0);
        let bit = 1 << (sequence % u64::BITS);
        if *word & bit == 0 {
            *word |= bit;
            host.deliver(packet, payload, hops);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
