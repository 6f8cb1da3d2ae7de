//! The six bytes before every message: format version, protocol, the header's whole length, and
//! the sender's frame counter.

use bytes::{Buf, BufMut};

use super::Protocol;
use super::knowledge::Beacon;
use super::wire::{Malformed, Parsed};

/// The envelope's whole size.
pub(super) const OVERHEAD: usize = 6;

const VERSION: u8 = 1;
const BEACON: u8 = 0x80;
const UNCOUNTED: u8 = 0x40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Envelope {
    pub protocol: Protocol,
    /// The message is for the protocol's link discovery.
    pub beacon: bool,
    /// Counts the frames that every neighbour could have heard, so that gaps show losses. A frame
    /// that travels otherwise, at another rate or by retries that are not marked, has none.
    pub counter: Option<u16>,
}

impl Envelope {
    pub fn wrap(self, body: &[u8]) -> Vec<u8> {
        let length = OVERHEAD + body.len();
        let mut header = Vec::with_capacity(length);
        header.put_u8(VERSION);
        let flags = if self.beacon { BEACON } else { 0 } | self.counter.map_or(UNCOUNTED, |_| 0);
        header.put_u8(self.protocol.definition().code | flags);
        header.put_u16(u16::try_from(length).expect("every message has a bounded size"));
        header.put_u16(self.counter.unwrap_or(0));
        header.put_slice(body);
        header
    }

    pub fn open(header: &[u8]) -> Parsed<(Self, &[u8])> {
        let mut bytes = header;
        let (protocol, flags, length) = read_prefix(&mut bytes)?;
        let counter = Some(bytes.try_get_u16()?).filter(|_| flags & UNCOUNTED == 0);
        let envelope = Self { protocol, beacon: flags & BEACON != 0, counter };
        if length == header.len() { Ok((envelope, bytes)) } else { Err(Malformed) }
    }
}

fn read_prefix(bytes: &mut &[u8]) -> Parsed<(Protocol, u8, usize)> {
    let (version, code) = (bytes.try_get_u8()?, bytes.try_get_u8()?);
    let length = usize::from(bytes.try_get_u16()?);
    let flags = code & (BEACON | UNCOUNTED);
    match Protocol::ALL.iter().find(|protocol| protocol.definition().code == code & !flags) {
        Some(&protocol) if version == VERSION && length >= OVERHEAD => {
            Ok((protocol, flags, length))
        }
        _ => Err(Malformed),
    }
}

/// The protocol and the length of the header with which a frame begins, if it is one of ours.
/// The frame's first four bytes are enough.
pub fn header_length(mut frame: &[u8]) -> Option<(Protocol, usize)> {
    read_prefix(&mut frame).ok().map(|(protocol, _, length)| (protocol, length))
}

/// A header as one line for people to read.
pub fn describe_header(header: &[u8]) -> String {
    let describe = |(envelope, body): (Envelope, &[u8])| {
        let definition = envelope.protocol.definition();
        let message = match envelope.beacon {
            true => Beacon::parse(body)?.to_string(),
            false => (definition.describe)(body)?,
        };
        Ok(format!("{} {message}", definition.name))
    };
    Envelope::open(header).and_then(describe).unwrap_or_else(|Malformed| "malformed".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literal_bytes() {
        let envelope = Envelope { protocol: Protocol::Unicast, beacon: true, counter: Some(258) };
        let bytes = [1, 0x81, 0, 8, 1, 2, 0xAA, 0xBB];
        assert_eq!(envelope.wrap(&[0xAA, 0xBB]), bytes);
        assert_eq!(Envelope::open(&bytes), Ok((envelope, &bytes[6..])));
        assert_eq!(header_length(&bytes[..4]), Some((Protocol::Unicast, 8)));

        let uncounted = Envelope { protocol: Protocol::Morp, beacon: false, counter: None };
        assert_eq!(uncounted.wrap(&[]), [1, 0x42, 0, 6, 0, 0]);
        assert_eq!(Envelope::open(&[1, 0x42, 0, 6, 0, 0]), Ok((uncounted, &[][..])));
    }

    #[test]
    fn other_versions_protocols_and_lengths_are_refused() {
        for bytes in
            [&[2, 1, 0, 6, 0, 0][..], &[1, 99, 0, 6, 0, 0], &[1, 1, 0, 7, 0, 0], &[1, 1, 0, 4]]
        {
            assert_eq!(Envelope::open(bytes), Err(Malformed));
        }
    }
}
