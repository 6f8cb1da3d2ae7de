//! Payloads that are made of others, over GF(2⁸) with the polynomial 0x11D.

use fec_rs::galois::mul_slice_xor;

use super::packet::PacketId;

/// A payload for the caller to make with [`combine`], and to lend to the node like any other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Combination {
    /// The handle that the node has chosen for it. Its highest bit is set, so under a protocol that
    /// codes, keep that bit of your own handles clear.
    pub payload: u64,
    /// Its size.
    pub bytes: u32,
    /// A coefficient and a payload's handle for each part.
    pub parts: Vec<(u8, u64)>,
    /// The application packet that it equals, if this is a decoding; none for a mixture.
    pub packet: Option<PacketId>,
}

/// Sets `sum` to the sum of the parts, each times its coefficient. A part that is shorter is padded
/// with zeros, and one that is longer is cut. With coefficients of 1 this is XOR.
///
/// ```
/// let mut sum = [0; 2];
/// anypath::protocol::combine([(0x02, &[0x80, 0x01][..]), (0x01, &[0x0D])], &mut sum);
/// assert_eq!(sum, [0x10, 0x02]);
/// ```
pub fn combine<'a>(parts: impl IntoIterator<Item = (u8, &'a [u8])>, sum: &mut [u8]) {
    sum.fill(0);
    for (coefficient, part) in parts {
        let shared = part.len().min(sum.len());
        mul_slice_xor(coefficient, &part[..shared], &mut sum[..shared]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_shifting(a: u8, b: u8) -> u8 {
        let product =
            (0..8).filter(|bit| b >> bit & 1 == 1).fold(0, |sum, bit| sum ^ u16::from(a) << bit);
        let reduce = |rest: u16, bit: u16| {
            if rest >> bit & 1 == 1 { rest ^ 0x11D << (bit - 8) } else { rest }
        };
        (8..16).rev().fold(product, reduce) as u8
    }

    #[test]
    fn every_product_is_right_in_every_lane_and_in_the_tail() {
        assert_eq!(
            [(0x02, 0x80), (0x53, 0xCA), (0x53, 0x8C)].map(|(a, b)| by_shifting(a, b)),
            [0x1D, 0x8F, 1]
        );
        let bytes: Vec<u8> = (0..=255).cycle().take(600).collect();
        for coefficient in 0..=255 {
            for part in (0..40)
                .flat_map(|start| [&bytes[start..start + 256 + start], &bytes[start..2 * start]])
            {
                let mut sum = vec![7; part.len()];
                combine([(coefficient, part)], &mut sum);
                assert!(
                    sum.iter().zip(part).all(|(&sum, &byte)| sum == by_shifting(coefficient, byte))
                );
            }
        }
    }
}
