//! What travels with a packet from hop to hop.

use std::time::Duration;

use crate::protocol::kit::wire::{Buf, BufMut, Parsed, read_packet, write_packet};
use crate::protocol::kit::{
    Address, Bounds, Counter, DropReason, Host, Leases, PacketId, Payload, originate,
};

/// After this much silence a flow's order starts again from 1.
pub const ORDER_LIFE: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ticket {
    pub packet: PacketId,
    /// Those that it has taken so far.
    pub hops: u8,
    pub hop_limit: u8,
    /// Its place among its flow's ordered packets, an odd number; zero if it may overtake.
    pub order: u16,
}

impl Ticket {
    pub const BYTES: usize = 16;

    pub fn one_hop_on(self) -> Self {
        Self { hops: self.hops.saturating_add(1), ..self }
    }

    /// Why this node does not relay the packet, if it does not. Ask once.
    pub fn refusal(self, host: &mut Host) -> Option<DropReason> {
        (self.hops >= self.hop_limit).then_some(DropReason::HopLimit).or_else(|| host.refusal())
    }

    pub fn write(self, out: &mut Vec<u8>) {
        write_packet(self.packet, out);
        out.put_slice(&[self.hops, self.hop_limit]);
        out.put_u16(self.order);
    }

    pub fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        let (packet, hops) = (read_packet(bytes)?, bytes.try_get_u8()?);
        Ok(Self { packet, hops, hop_limit: bytes.try_get_u8()?, order: bytes.try_get_u16()? })
    }
}

/// Numbers the application's packets.
pub struct Tickets {
    sequence: Counter,
    orders: Leases<Address, u16>,
}

impl Tickets {
    pub fn new(bounds: &Bounds) -> Self {
        Self { sequence: Counter::default(), orders: Leases::new(ORDER_LIFE, bounds.table_size) }
    }

    /// Returns the packet if it is to leave the node.
    pub fn issue(
        &mut self,
        host: &mut Host,
        to: Address,
        payload: Payload,
        hop_limit: u8,
    ) -> Option<(Ticket, Payload)> {
        let (packet, payload) = originate(host, &mut self.sequence, to, payload, hop_limit)?;
        let mut order = 0;
        if payload.is_ordered() {
            let last = self.orders.renew(host.now, to, || u16::MAX);
            *last = last.wrapping_add(2);
            order = *last;
        }
        Some((Ticket { packet, hops: 0, hop_limit, order }, payload))
    }

    pub fn entries(&self) -> usize {
        self.orders.len()
    }
}
