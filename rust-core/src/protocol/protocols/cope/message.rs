//! COPE's header: the packets in the frame, reception reports and acknowledgements.

use crate::protocol::coordinated;
use crate::protocol::kit::wire::{Buf, BufMut, Malformed, Parsed, finish, list};
use crate::protocol::kit::{Address, Named};
use crate::protocol::protocols::parts::{Run, Ticket};

const FRAME: u8 = 8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Coded {
    pub ticket: Ticket,
    pub next: Address,
    /// Its number on the link to that node.
    pub number: u16,
    pub bytes: u16,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Header {
    /// None in a control frame.
    pub packets: Vec<Coded>,
    pub reports: Vec<Run>,
    pub acks: Vec<Run>,
}

pub(super) fn longest(packets: usize) -> usize {
    2 + packets * (Ticket::BYTES + 8) + Run::longest_block(4) + Run::longest_block(2)
}

impl Header {
    pub fn bytes(&self) -> Vec<u8> {
        let mut out = vec![FRAME, self.packets.len() as u8];
        for coded in &self.packets {
            coded.ticket.write(&mut out);
            out.put_u32(coded.next);
            out.put_u16(coded.number);
            out.put_u16(coded.bytes);
        }
        Run::write_block(&self.reports, 4, &mut out);
        Run::write_block(&self.acks, 2, &mut out);
        out
    }

    pub fn parse(mut bytes: &[u8]) -> Parsed<Self> {
        let bytes = &mut bytes;
        if bytes.try_get_u8()? != FRAME {
            return Err(Malformed);
        }
        let packets = list(bytes.try_get_u8()?.into(), || {
            let (ticket, next) = (Ticket::read(bytes)?, bytes.try_get_u32()?);
            Ok(Coded { ticket, next, number: bytes.try_get_u16()?, bytes: bytes.try_get_u16()? })
        })?;
        let (reports, acks) = (Run::read_block(4, bytes)?, Run::read_block(2, bytes)?);
        finish(bytes, Self { packets, reports, acks })
    }
}

pub(super) fn describe(body: &[u8]) -> Parsed<String> {
    let Ok(Header { packets, reports, acks }) = Header::parse(body) else {
        return coordinated::describe(body);
    };
    let named: Vec<_> = packets
        .iter()
        .map(|one| format!("{} for {}", one.ticket.packet, Named(one.next)))
        .collect();
    let what =
        if named.is_empty() { "control".into() } else { format!("data {}", named.join(" xor ")) };
    Ok(what + &Run::describe("reports", &reports) + &Run::describe("acks", &acks))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::PacketId;

    #[test]
    fn literal_bytes() {
        let ticket = Ticket { packet: PacketId::new(5, 1, 7), hops: 1, hop_limit: 64, order: 0 };
        let header = Header {
            packets: vec![Coded { ticket, next: 2, number: 258, bytes: 512 }],
            reports: vec![Run { node: 3, last: 50, before: 0x81 }],
            acks: vec![Run { node: 4, last: 50, before: 0x7F }],
        };
        let bytes = [
            &[8, 1, 0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0, 7, 1, 64, 0, 0, 0, 0, 0, 2, 1, 2, 2, 0][..],
            &[1, 0, 0, 0, 3, 0, 0, 0, 50, 0x81, 1, 0, 0, 0, 4, 0, 50, 0x7F],
        ]
        .concat();
        assert_eq!(header.bytes(), bytes);
        assert_eq!(
            (Header::parse(&bytes), Header::parse(&bytes[..43])),
            (Ok(header), Err(Malformed))
        );
    }
}
