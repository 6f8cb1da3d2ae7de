//! What stands for a payload's bytes: a fingerprint, which is mixed and decoded as they would be.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::protocol::combine;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Content {
    /// A packet's number, and a hash of that and its size.
    print: [u8; 16],
    pub bytes: u32,
}

impl Content {
    pub fn of_packet(number: u64, bytes: u32) -> Self {
        // Twice, so that it is far from linear and no mixture passes for a packet.
        let hash = FxBuildHasher.hash_one(FxBuildHasher.hash_one((!number, bytes)));
        Self { print: (u128::from(hash) << 64 | u128::from(number)).to_le_bytes(), bytes }
    }

    pub fn sum(parts: &[(u8, Self)], bytes: u32) -> Self {
        let mut print = [0; _];
        combine(
            parts.iter().map(|(coefficient, part)| (*coefficient, &part.print[..])),
            &mut print,
        );
        Self { print, bytes }
    }

    /// The number of the packet that it is, whole and with nothing mixed in.
    pub fn packet(self) -> Option<u64> {
        let number = u128::from_le_bytes(self.print) as u64;
        (self == Self::of_packet(number, self.bytes)).then_some(number)
    }
}
