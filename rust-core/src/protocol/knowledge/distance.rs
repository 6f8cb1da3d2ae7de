use bytes::{Buf, BufMut};

use crate::protocol::wire::{Malformed, Parsed};
use crate::selection::Advert;

/// One entry of the distance vector, as beacons, data and acknowledgements carry it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Distance {
    /// The destination's newest sequence number that has come along this route.
    pub sequence: u16,
    pub advert: Advert,
}

impl Distance {
    pub const BYTES: usize = 14;

    pub fn write(self, out: &mut Vec<u8>) {
        out.put_u16(self.sequence);
        for figure in [self.advert.etx, self.advert.cost, self.advert.metric] {
            out.put_f32(figure as f32);
        }
    }

    pub fn read(bytes: &mut &[u8]) -> Parsed<Self> {
        let sequence = bytes.try_get_u16()?;
        let mut figure = || match bytes.try_get_f32()? {
            value if value >= 0.0 => Ok(f64::from(value)),
            _ => Err(Malformed),
        };
        Ok(Self { sequence, advert: Advert { etx: figure()?, cost: figure()?, metric: figure()? } })
    }
}
