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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Envelope {
    pub protocol: Protocol,
    /// The message is for the protocol's link discovery.
    pub beacon: bool,
    /// Counts the frames that every neighbour could have heard, so that gaps show losses.
    pub counter: u16,
}

impl Envelope {
    pub fn wrap(self, body: &[u8]) -> Vec<u8> {
        let length = OVERHEAD + body.len();
        let mut header = Vec::with_capacity(length);
        header.put_u8(VERSION);
        header.put_u8(self.protocol.definition().code | if self.beacon { BEACON } else { 0 });
        header.put_u16(u16::try_from(length).expect("every message has a bounded size"));
        header.put_u16(self.counter);
        header.put_slice(body);
        header
    }

    pub fn open(header: &[u8]) -> Parsed<(Self, &[u8])> {
        let mut bytes = header;
        let (protocol, beacon, length) = read_prefix(&mut bytes)?;
        let envelope = Self { protocol, beacon, counter: bytes.try_get_u16()? };
        if length == header.len() { Ok((envelope, bytes)) } else { Err(Malformed) }
    }
}

fn read_prefix(bytes: &mut &[u8]) -> Parsed<(Protocol, bool, usize)> {
    let (version, code) = (bytes.try_get_u8()?, bytes.try_get_u8()?);
    let length = usize::from(bytes.try_get_u16()?);
    match Protocol::ALL.iter().find(|protocol| protocol.definition().code == code & !BEACON) {
        Some(&protocol) if version == VERSION && length >= OVERHEAD => {
            Ok((protocol, code & BEACON != 0, length))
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
        let envelope = Envelope { protocol: Protocol::Unicast, beacon: true, counter: 258 };
        let bytes = [1, 0x81, 0, 8, 1, 2, 0xAA, 0xBB];
        assert_eq!(envelope.wrap(&[0xAA, 0xBB]), bytes);
        assert_eq!(Envelope::open(&bytes), Ok((envelope, &bytes[6..])));
        assert_eq!(header_length(&bytes[..4]), Some((Protocol::Unicast, 8)));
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
