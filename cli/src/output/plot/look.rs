//! Which colour, marker and pattern a curve gets.

use plotters::style::RGBColor;

/// Okabe and Ito's colours, less their faint yellow, then four of Paul Tol's and a brown of
/// ColorBrewer's. All three sets are made for colour-blind readers.
const PALETTE: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x882255, 0x999933,
    0x332288, 0x888888, 0x8c510a,
];
pub const COLOURS: usize = PALETTE.len();
pub const SHAPES: usize = 7;

/// The names that own each colour. No two rules share one, nor two unicast protocols, nor two
/// multicast protocols.
const OWNERS: [&[&str]; COLOURS] = [
    &["optimal", "anypath", "morp"],
    &["exor", "odmrp"],
    &["oapf", "more", "more-multicast"],
    &["dpor", "cope", "admr"],
    &["mts", "soar", "mstor"],
    &["cmpd", "core"],
    &["etx"],
    &["lcor", "geraf", "pacifier"],
    &["por", "aodv"],
    &["gor"],
    &["hops", "olsr"],
    &["reliable"],
];

pub fn colour(number: usize) -> RGBColor {
    let [_, red, green, blue] = PALETTE[number % COLOURS].to_be_bytes();
    RGBColor(red, green, blue)
}

/// The rules and protocols that have a colour of their own.
pub fn owners() -> impl Iterator<Item = &'static str> {
    OWNERS.into_iter().flatten().copied()
}

pub fn own_colour(name: &str) -> Option<usize> {
    // `gor:5` is `gor`.
    let name = name.split(':').next()?;
    OWNERS.iter().position(|owners| owners.contains(&name))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Look {
    pub colour: RGBColor,
    pub shape: usize,
    /// 0 is solid.
    pub pattern: usize,
}

/// The looks of one figure's curves, from the numbers of their colours. Curves of one colour differ
/// in their markers, and in their patterns or, where those cannot be used, in their shades.
pub fn looks(colours: &[usize], patterned: bool) -> Vec<Look> {
    let alike = |all: &[usize], own| all.iter().filter(|&&other| other == own).count();
    let mut order: Vec<_> =
        colours.iter().enumerate().map(|(at, &own)| (alike(&colours[..at], own), at)).collect();
    // The first of each colour chooses first, so that it keeps its marker from figure to figure.
    order.sort_unstable();
    let mut looks = vec![Look { colour: colour(0), shape: 0, pattern: 0 }; colours.len()];
    let mut taken = Vec::new();
    for (variant, at) in order {
        let own = colours[at];
        let uses = |&shape: &usize| {
            let users = taken.iter().filter(|&&(_, used)| used == shape);
            (users.clone().filter(|&&(other, _)| other == own).count(), users.count())
        };
        let shape = (own..own + SHAPES).map(|shape| shape % SHAPES).min_by_key(uses).unwrap_or(0);
        taken.push((own, shape));
        let shade = 0.8 * variant as f64 / (alike(colours, own) as f64 - 0.5);
        looks[at] = match patterned {
            true => Look { colour: colour(own), shape, pattern: variant },
            false => Look { colour: paler(colour(own), shade), shape, pattern: 0 },
        };
    }
    looks
}

fn paler(RGBColor(red, green, blue): RGBColor, share: f64) -> RGBColor {
    let mix = |part: u8| part + (f64::from(u8::MAX - part) * share) as u8;
    RGBColor(mix(red), mix(green), mix(blue))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use anypath::protocol::Protocol;

    use super::*;

    #[test]
    fn names_that_are_compared_own_different_colours() {
        let protocols = |multicast| {
            let of_kind = Protocol::ALL.iter().filter(|p| p.is_multicast() == multicast);
            of_kind.map(|protocol| protocol.name()).collect()
        };
        for names in [anypath::RULE_NAMES.to_vec(), protocols(false), protocols(true)] {
            let colours: Vec<_> = names.iter().filter_map(|name| own_colour(name)).collect();
            let distinct: HashSet<_> = colours.iter().collect();
            assert!(colours.len() > 2 && distinct.len() == colours.len(), "{names:?}");
        }
    }

    #[test]
    fn curves_of_one_colour_differ_twice_over() {
        let [first, second, other] = looks(&[0, 0, 1], true)[..] else { unreachable!() };
        assert_eq!(first.colour, second.colour);
        assert!(first.shape != second.shape && first.pattern != second.pattern);
        assert_eq!(other, looks(&[1], true)[0]);
        let bars = looks(&[0, 0], false);
        assert!(bars[0].colour == colour(0) && bars[1].colour != colour(0));
    }
}
