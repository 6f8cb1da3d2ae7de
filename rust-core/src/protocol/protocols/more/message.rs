//! MORE's data header, and the note that acknowledges a batch.

use crate::protocol::kit::wire::{Buf, BufMut, Malformed, Parsed, finish, joined, list};
use crate::protocol::kit::{Address, Named};
use crate::protocol::protocols::parts::{POST, describe_post};

pub(super) const DATA: u8 = 8;
/// A credit of one frame.
pub(super) const WHOLE: u16 = 256;
/// A packet's sequence number and its length. They are mixed with it, and so end the header.
pub(super) const LABEL_BYTES: usize = 6;
const LISTED_BYTES: usize = 6;

/// What the source decides, and forwarders repeat.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Orders {
    pub destination: Address,
    pub batch: u32,
    /// It rises whenever the source takes up a batch or plans anew.
    pub visit: u32,
    /// The [`mark`] of each receiver that still lacks the batch.
    pub wanted: u32,
    /// The source and then the forwarders, with their credits. Never empty.
    pub list: Vec<(Address, u16)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Data {
    pub orders: Orders,
    /// The fewest hops that any part of the mixture has taken.
    pub hops: u8,
    /// A coefficient for each packet of the batch, and then the label.
    pub vector: Vec<u8>,
}

pub(super) fn mark(receiver: Address) -> u32 {
    1 << (receiver % u32::BITS)
}

pub(super) fn header_bytes(batch: usize, listed: usize) -> usize {
    20 + LISTED_BYTES * listed + batch + LABEL_BYTES
}

/// How many nodes can be listed in a header of this size.
pub(super) fn most_listed(batch: usize, bytes: usize) -> usize {
    (bytes.saturating_sub(header_bytes(batch, 0)) / LISTED_BYTES).min(255)
}

impl Orders {
    pub fn source(&self) -> Address {
        self.list[0].0
    }

    pub fn place(&self, node: Address) -> Option<usize> {
        self.list.iter().position(|&(listed, _)| listed == node)
    }

    pub fn header(&self, hops: u8, vector: &[u8]) -> Vec<u8> {
        let mut out = vec![DATA];
        [self.destination, self.batch, self.visit, self.wanted]
            .into_iter()
            .for_each(|field| out.put_u32(field));
        out.put_slice(&[hops, self.list.len() as u8, (vector.len() - LABEL_BYTES) as u8]);
        for &(node, credit) in &self.list {
            out.put_u32(node);
            out.put_u16(credit);
        }
        out.put_slice(vector);
        out
    }
}

impl Data {
    pub fn size(&self) -> usize {
        self.vector.len() - LABEL_BYTES
    }

    pub fn parse(mut bytes: &[u8]) -> Parsed<Self> {
        let bytes = &mut bytes;
        let (kind, destination, batch) =
            (bytes.try_get_u8()?, bytes.try_get_u32()?, bytes.try_get_u32()?);
        let (visit, wanted, hops) =
            (bytes.try_get_u32()?, bytes.try_get_u32()?, bytes.try_get_u8()?);
        let (listed, size) = (usize::from(bytes.try_get_u8()?), usize::from(bytes.try_get_u8()?));
        let list = list(listed, || Ok((bytes.try_get_u32()?, bytes.try_get_u16()?)))?;
        if kind != DATA || listed == 0 || size == 0 || bytes.len() != size + LABEL_BYTES {
            return Err(Malformed);
        }
        Ok(Self {
            orders: Orders { destination, batch, visit, wanted, list },
            hops,
            vector: bytes.to_vec(),
        })
    }
}

pub(super) fn read_ack(mut note: &[u8]) -> Parsed<u32> {
    let batch = note.try_get_u32()?;
    finish(note, batch)
}

pub(super) fn describe_ack(note: &[u8]) -> Parsed<String> {
    Ok(format!("ack of batch {}", read_ack(note)?))
}

pub fn describe(body: &[u8]) -> Parsed<String> {
    if body.first() == Some(&POST) {
        return describe_post(body, describe_ack);
    }
    let data = Data::parse(body)?;
    let Orders { destination, batch, ref list, .. } = data.orders;
    let credit = |&(node, credit): &(Address, u16)| {
        format!("{} ({:.2})", Named(node), f64::from(credit) / f64::from(WHOLE))
    };
    let (source, via) = (Named(list[0].0), joined(list[1..].iter().map(credit)));
    Ok(format!(
        "mixture of {} in batch {batch} {source}>{} via [{via}]",
        data.size(),
        Named(destination)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literal_bytes() {
        let orders = Orders {
            destination: 9,
            batch: 2,
            visit: 3,
            wanted: mark(9),
            list: vec![(1, 0), (4, 205)],
        };
        let vector = vec![0x53, 0xCA, 0, 0, 0, 7, 2, 0];
        let head = [8, 0, 0, 0, 9, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 2, 0, 1, 2, 2];
        let bytes = [&head[..], &[0, 0, 0, 1, 0, 0, 0, 0, 0, 4, 0, 205], &vector].concat();
        assert_eq!((orders.header(1, &vector), header_bytes(2, 2)), (bytes.clone(), bytes.len()));
        assert_eq!(Data::parse(&bytes), Ok(Data { orders, hops: 1, vector }));
        assert_eq!(Data::parse(&bytes[..bytes.len() - 1]), Err(Malformed));
    }
}
