//! One node's link state, and its wire format.

use bytes::{Buf, BufMut};

use crate::network::Position;
use crate::protocol::kit::wire::{Malformed, Parsed, flag, list};
use crate::protocol::vocabulary::Address;

pub(super) const WITH_POSITION: u8 = 0x80;
pub(super) const NOT_FORWARDING: u8 = 0x10;
/// A link or a subnet.
pub(super) const ITEM_BYTES: usize = 5;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct State {
    pub origin: Address,
    pub sequence: u16,
    pub forwarding: bool,
    pub position: Option<Position>,
    /// How well the origin hears others, in 255ths.
    pub hears: Vec<(Address, u8)>,
    /// The ranges for which it takes delivery, beside its own address.
    pub subnets: Vec<(Address, u8)>,
}

pub(super) fn write_position(position: Option<Position>, out: &mut Vec<u8>) {
    for coordinate in position.iter().flat_map(|p| [p.x, p.y, p.z]) {
        out.put_f32(coordinate as f32);
    }
}

pub(super) fn read_position(flags: u8, bytes: &mut &[u8]) -> Parsed<Option<Position>> {
    if flags & WITH_POSITION == 0 {
        return Ok(None);
    }
    let mut coordinate = || bytes.try_get_f32().map(f64::from);
    let position = Position::new(coordinate()?, coordinate()?).at_height(coordinate()?);
    if position.is_finite() { Ok(Some(position)) } else { Err(Malformed) }
}

/// At most 255.
pub(super) fn write_items(items: &[(Address, u8)], out: &mut Vec<u8>) {
    out.put_u8(items.len() as u8);
    for &(address, byte) in items {
        out.put_u32(address);
        out.put_u8(byte);
    }
}

pub(super) fn read_items(bytes: &mut &[u8]) -> Parsed<Vec<(Address, u8)>> {
    list(bytes.try_get_u8()?.into(), || Ok((bytes.try_get_u32()?, bytes.try_get_u8()?)))
}

impl State {
    pub fn bytes(&self) -> usize {
        9 + self.position.map_or(0, |_| 12) + ITEM_BYTES * (self.hears.len() + self.subnets.len())
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.put_u32(self.origin);
        out.put_u16(self.sequence);
        out.put_u8(
            flag(self.position.is_some(), WITH_POSITION) | flag(!self.forwarding, NOT_FORWARDING),
        );
        write_position(self.position, out);
        write_items(&self.hears, out);
        write_items(&self.subnets, out);
    }

    pub fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        let (origin, sequence, flags) =
            (bytes.try_get_u32()?, bytes.try_get_u16()?, bytes.try_get_u8()?);
        let position = read_position(flags, bytes)?;
        let (hears, subnets) = (read_items(bytes)?, read_items(bytes)?);
        let forwarding = flags & NOT_FORWARDING == 0;
        let sound = subnets.iter().all(|&(_, length)| length <= 32);
        sound
            .then_some(Self { origin, sequence, forwarding, position, hears, subnets })
            .ok_or(Malformed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literal_bytes() {
        let (hears, subnets) = (vec![(4, 128)], vec![(0x0A01_0000, 16)]);
        let state =
            State { origin: 9, sequence: 258, forwarding: false, position: None, hears, subnets };
        let (mut out, bytes) =
            (Vec::new(), [0, 0, 0, 9, 1, 2, 0x10, 1, 0, 0, 0, 4, 128, 1, 10, 1, 0, 0, 16]);
        state.write(&mut out);
        assert_eq!((&out[..], state.bytes()), (&bytes[..], bytes.len()));
        assert_eq!(
            (State::read(&mut &bytes[..]), State::read(&mut &bytes[..18])),
            (Ok(state), Err(Malformed))
        );
    }
}
