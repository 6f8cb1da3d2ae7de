//! CORE's header: the packets in the frame with their candidates, reports, and known claims.

use std::cmp::Reverse;

use crate::protocol::coordinated;
use crate::protocol::kit::wire::{
    Buf, BufMut, Malformed, Parsed, finish, joined, list, read_packet, write_packet,
};
use crate::protocol::kit::{Address, Named, PacketId};
use crate::protocol::protocols::parts::{Run, Ticket};

const FRAME: u8 = 8;
pub(super) const MOST_ACKS: usize = 8;

/// A node's hold on a packet; the greater wins. That is the one after more hops, and then the one
/// that waited fewer slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Claim {
    pub hops: u8,
    pub slot: Reverse<u8>,
    pub holder: Address,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Coded {
    pub ticket: Ticket,
    /// The slots that its sender waited.
    pub slot: u8,
    pub bytes: u16,
    pub candidates: Vec<Address>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Header {
    /// None in a control frame.
    pub packets: Vec<Coded>,
    pub reports: Vec<Run>,
    pub acks: Vec<(PacketId, Claim)>,
}

pub(super) fn longest(packets: usize, candidates: usize) -> usize {
    3 + packets * (Ticket::BYTES + 4 + 4 * candidates) + Run::longest_block(4) + MOST_ACKS * 18
}

impl Header {
    pub fn bytes(&self) -> Vec<u8> {
        let mut out = vec![FRAME, self.packets.len() as u8];
        for coded in &self.packets {
            coded.ticket.write(&mut out);
            out.put_u16(coded.bytes);
            out.put_slice(&[coded.slot, coded.candidates.len() as u8]);
            coded.candidates.iter().for_each(|&node| out.put_u32(node));
        }
        Run::write_block(&self.reports, 4, &mut out);
        out.put_u8(self.acks.len() as u8);
        for &(packet, Claim { hops, slot, holder }) in &self.acks {
            write_packet(packet, &mut out);
            out.put_slice(&[hops, slot.0]);
            out.put_u32(holder);
        }
        out
    }

    pub fn parse(mut rest: &[u8]) -> Parsed<Self> {
        let rest = &mut rest;
        if rest.try_get_u8()? != FRAME {
            return Err(Malformed);
        }
        let packets = list(rest.try_get_u8()?.into(), || {
            let (ticket, bytes, slot) =
                (Ticket::read(rest)?, rest.try_get_u16()?, rest.try_get_u8()?);
            let candidates = list(rest.try_get_u8()?.into(), || Ok(rest.try_get_u32()?))?;
            Ok(Coded { ticket, slot, bytes, candidates })
        })?;
        let reports = Run::read_block(4, rest)?;
        let acks = list(rest.try_get_u8()?.into(), || {
            let (packet, hops, slot) =
                (read_packet(rest)?, rest.try_get_u8()?, Reverse(rest.try_get_u8()?));
            Ok((packet, Claim { hops, slot, holder: rest.try_get_u32()? }))
        })?;
        finish(rest, Self { packets, reports, acks })
    }
}

pub(super) fn describe(body: &[u8]) -> Parsed<String> {
    let Ok(Header { packets, reports, acks }) = Header::parse(body) else {
        return coordinated::describe(body);
    };
    let name = |one: &Coded| {
        format!(
            "{} in slot {} via [{}]",
            one.ticket.packet,
            one.slot,
            joined(one.candidates.iter().map(|&node| Named(node)))
        )
    };
    let named: Vec<_> = packets.iter().map(name).collect();
    let what =
        if named.is_empty() { "control".into() } else { format!("data {}", named.join(" xor ")) };
    let acks = if acks.is_empty() {
        String::new()
    } else {
        format!(" acks [{}]", joined(acks.iter().map(|(packet, _)| packet)))
    };
    Ok(what + &Run::describe("reports", &reports) + &acks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literal_bytes() {
        let ticket = Ticket { packet: PacketId::new(5, 1, 7), hops: 1, hop_limit: 64, order: 0 };
        let header = Header {
            packets: vec![Coded { ticket, slot: 9, bytes: 512, candidates: vec![2] }],
            reports: Vec::new(),
            acks: vec![(PacketId::new(1, 5, 3), Claim { hops: 2, slot: Reverse(4), holder: 6 })],
        };
        let bytes = [
            &[8, 1, 0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0, 7, 1, 64, 0, 0, 2, 0, 9, 1, 0, 0, 0, 2][..],
            &[0, 1, 0, 0, 0, 1, 0, 0, 0, 5, 0, 0, 0, 3, 2, 4, 0, 0, 0, 6],
        ]
        .concat();
        assert_eq!(header.bytes(), bytes);
        assert_eq!(
            (Header::parse(&bytes), Header::parse(&bytes[..45])),
            (Ok(header), Err(Malformed))
        );
    }
}
