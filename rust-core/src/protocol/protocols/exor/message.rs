//! ExOR's header, and the note in which a destination tells the source what it has.

use crate::protocol::coordinated;
use crate::protocol::kit::wire::{Buf, BufMut, Malformed, Parsed, finish, joined, list};
use crate::protocol::kit::{Address, Named};
use crate::protocol::protocols::parts::{POST, Ticket, describe_post};

const FRAGMENT: u8 = 8;

/// One frame of a node's turn.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Header {
    pub batch: u32,
    /// The destination, the forwarders from best to worst, and the source.
    pub list: Vec<Address>,
    /// The sender's place in the list.
    pub sender: u8,
    /// This frame's place in the turn, and the turn's frames.
    pub fragment: (u8, u8),
    /// For each packet of the batch, the place of the best node known to hold it.
    pub map: Vec<u8>,
    /// The packet behind the header, and its place in the batch.
    pub packet: Option<(u8, Ticket)>,
}

fn entry_bits(listed: usize) -> usize {
    listed.next_power_of_two().ilog2() as usize
}

pub(super) fn header_bytes(batch: usize, listed: usize) -> usize {
    10 + 4 * listed + (batch * entry_bits(listed)).div_ceil(8) + 1 + Ticket::BYTES
}

/// Values of so many bits each, the first in the highest bits.
fn pack(values: &[u8], bits: usize, out: &mut Vec<u8>) {
    let start = out.len();
    out.resize(start + (values.len() * bits).div_ceil(8), 0);
    for at in 0..values.len() * bits {
        out[start + at / 8] |= (values[at / bits] >> (bits - 1 - at % bits) & 1) << (7 - at % 8);
    }
}

fn unpack(count: usize, bits: usize, bytes: &mut &[u8]) -> Parsed<Vec<u8>> {
    let packed = bytes.split_off(..(count * bits).div_ceil(8)).ok_or(Malformed)?;
    let value = |entry: usize| {
        (entry * bits..(entry + 1) * bits)
            .fold(0, |value, at| value << 1 | packed[at / 8] >> (7 - at % 8) & 1)
    };
    Ok((0..count).map(value).collect())
}

impl Header {
    pub fn bytes(&self) -> Vec<u8> {
        let mut out = vec![FRAGMENT];
        out.put_u32(self.batch);
        out.put_slice(&[
            self.map.len() as u8,
            self.list.len() as u8,
            self.sender,
            self.fragment.0,
            self.fragment.1,
        ]);
        self.list.iter().for_each(|&node| out.put_u32(node));
        pack(&self.map, entry_bits(self.list.len()), &mut out);
        if let Some((number, ticket)) = self.packet {
            out.put_u8(number);
            ticket.write(&mut out);
        }
        out
    }

    pub fn parse(mut bytes: &[u8]) -> Parsed<Self> {
        let (bytes, mut fixed) = (&mut bytes, [0; 5]);
        let (kind, batch) = (bytes.try_get_u8()?, bytes.try_get_u32()?);
        bytes.try_copy_to_slice(&mut fixed)?;
        let [size, listed, sender, frame, frames] = fixed;
        let list = list(listed.into(), || Ok(bytes.try_get_u32()?))?;
        let map = unpack(size.into(), entry_bits(list.len()), bytes)?;
        let packet =
            if bytes.is_empty() { None } else { Some((bytes.try_get_u8()?, Ticket::read(bytes)?)) };
        let sound = kind == FRAGMENT
            && listed >= 2
            && frame < frames
            && map.iter().chain([&sender]).all(|&place| place < listed)
            && packet.map_or(0, |(number, _)| number) < size;
        let header = Self { batch, list, sender, fragment: (frame, frames), map, packet };
        finish(bytes, sound.then_some(header).ok_or(Malformed)?)
    }
}

/// The batch, its size, and a bit for each packet that the destination has.
pub(super) fn receipt(batch: u32, map: &[u8]) -> Vec<u8> {
    let mut out = batch.to_be_bytes().to_vec();
    out.put_u8(map.len() as u8);
    pack(&Vec::from_iter(map.iter().map(|&holder| u8::from(holder == 0))), 1, &mut out);
    out
}

pub(super) fn read_receipt(mut note: &[u8]) -> Parsed<(u32, Vec<bool>)> {
    let (batch, size) = (note.try_get_u32()?, note.try_get_u8()?);
    let held = unpack(size.into(), 1, &mut note)?.into_iter().map(|bit| bit == 1).collect();
    finish(note, (batch, held))
}

pub(super) fn describe_receipt(note: &[u8]) -> Parsed<String> {
    let (batch, held) = read_receipt(note)?;
    Ok(format!(
        "receipt for {} of {} in batch {batch}",
        held.iter().filter(|&&has| has).count(),
        held.len()
    ))
}

pub(super) fn describe(body: &[u8]) -> Parsed<String> {
    match body.first() {
        Some(&POST) => return describe_post(body, describe_receipt),
        Some(&FRAGMENT) => {}
        _ => return coordinated::describe(body),
    }
    let Header { batch, list, fragment: (frame, frames), map, packet, .. } = Header::parse(body)?;
    let what = packet
        .map_or("map".into(), |(number, ticket)| format!("data {} as {number}", ticket.packet));
    let map: String =
        map.iter().map(|&place| char::from_digit(place.into(), 36).unwrap_or('+')).collect();
    let list = joined(list.into_iter().map(Named));
    Ok(format!("{what} of batch {batch}, {} of {frames}, via [{list}] held by {map}", frame + 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::PacketId;

    #[test]
    fn literal_bytes_with_entries_of_three_bits() {
        let ticket = Ticket { packet: PacketId::new(5, 1, 7), hops: 1, hop_limit: 64, order: 3 };
        let (list, map) = (vec![1, 2, 3, 4, 5], vec![4, 0, 3]);
        let header = Header {
            batch: 258,
            list,
            sender: 3,
            fragment: (0, 1),
            map,
            packet: Some((2, ticket)),
        };
        let bytes = [
            &[8, 0, 0, 1, 2, 3, 5, 3, 0, 1][..],
            &[0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0, 5, 0b1000_0001, 0b1000_0000],
            &[2, 0, 0, 0, 5, 0, 0, 0, 1, 0, 0, 0, 7, 1, 64, 0, 3],
        ]
        .concat();
        assert_eq!((header.bytes(), header_bytes(3, 5)), (bytes.clone(), bytes.len()));
        assert_eq!(
            (Header::parse(&bytes), Header::parse(&bytes[..31])),
            (Ok(header), Err(Malformed))
        );
        assert_eq!(receipt(258, &[4, 0, 0]), [0, 0, 1, 2, 3, 0b0110_0000]);
        assert_eq!(read_receipt(&[0, 0, 1, 2, 3, 0b0110_0000]), Ok((258, vec![false, true, true])));
    }
}
