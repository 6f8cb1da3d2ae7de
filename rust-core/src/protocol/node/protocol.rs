use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::protocol::kit::{Definition, Kind, Parameter};
use crate::protocol::knowledge;
use crate::protocol::protocols::{BUILT_IN, admr, morp, odmrp, unicast};
use crate::{Error, Result};

/// The codes that no built-in protocol will ever have.
const OWN_CODES: RangeInclusive<u8> = 48..=63;

/// A routing protocol.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// Unicast opportunistic routing, named `anypath`.
    Unicast,
    /// The Multicast Opportunistic Routing Protocol of the thesis.
    Morp,
    /// The On-Demand Multicast Routing Protocol, a mesh.
    Odmrp,
    /// Adaptive Demand-Driven Multicast Routing, a tree for each source.
    Admr,
    /// Any other: a built-in one that was parsed from its name, or [your own](Self::own).
    #[non_exhaustive]
    Other(&'static Definition),
}

impl Protocol {
    /// Every built-in protocol.
    pub const ALL: &[Self] = &{
        let mut all = [Self::Unicast; BUILT_IN.len()];
        (all[1], all[2], all[3]) = (Self::Morp, Self::Odmrp, Self::Admr);
        let mut next = 4;
        while next < all.len() {
            all[next] = Self::Other(BUILT_IN[next]);
            next += 1;
        }
        all
    };

    /// A protocol of your own, unless its name, its code or one of its parameters is wrong.
    pub fn own(definition: &'static Definition) -> Result<Self> {
        let Definition { name, code, .. } = *definition;
        let cause = if name.parse::<Self>().is_ok() {
            "is the name of a built-in one".to_owned()
        } else if !OWN_CODES.contains(&code) {
            format!("has the code {code}, which is not in {OWN_CODES:?}")
        } else if let Some(cause) = Self::Other(definition).fault() {
            cause
        } else {
            return Ok(Self::Other(definition));
        };
        Err(Error::invalid("protocol", format!("'{name}' {cause}")))
    }

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::Unicast => &unicast::DEFINITION,
            Self::Morp => &morp::DEFINITION,
            Self::Odmrp => &odmrp::DEFINITION,
            Self::Admr => &admr::DEFINITION,
            Self::Other(definition) => definition,
        }
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// The name of its type in ns-3: `ns3::MoreMulticastRouting` for `more-multicast`.
    pub fn ns3_type(self) -> String {
        let capital = |word: &str| word[..1].to_uppercase() + &word[1..];
        format!("ns3::{}Routing", self.name().split('-').map(capital).collect::<String>())
    }

    /// Its number in frames.
    pub fn code(self) -> u8 {
        self.definition().code
    }

    /// Whether it carries packets to groups rather than to single nodes.
    pub fn is_multicast(self) -> bool {
        self.definition().kind == Kind::Multicast
    }

    /// Everything that can be set.
    pub fn parameters(self) -> impl Iterator<Item = &'static Parameter> {
        let definition = self.definition();
        definition.tables().iter().chain(knowledge::tables(definition)).copied().flatten()
    }

    /// Names become those of ns-3's types and attributes, and options of commands.
    fn fault(self) -> Option<String> {
        let is_word = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_lowercase())
                && word.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
        };
        if !self.name().split('-').all(is_word) {
            return Some("is not lower-case words, joined by hyphens".into());
        }
        let mut taken = BTreeSet::from(["FirstSequence", "DropShare"]);
        self.parameters().find_map(|&Parameter { name, default, ns3_default, check, .. }| {
            let is_name = name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.chars().all(|c| c.is_ascii_alphanumeric());
            let cause = match check(default).and(check(ns3_default)) {
                _ if !is_name => "is not a capital followed by letters and digits".into(),
                _ if !taken.insert(name) => "has a name that is taken".into(),
                Err(cause) => format!("has a wrong default: {cause}"),
                Ok(()) => return None,
            };
            Some(format!("has a parameter '{name}' that {cause}"))
        })
    }
}

impl FromStr for Protocol {
    type Err = Error;

    /// A built-in protocol by its name.
    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|protocol| protocol.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|protocol| protocol.name()).collect();
            Error::not_one_of("protocol", name, &names)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_one_is_sound_and_distinct() {
        let mut codes = BTreeSet::new();
        for (&protocol, definition) in Protocol::ALL.iter().zip(BUILT_IN) {
            assert_eq!((protocol.definition(), protocol.fault()), (*definition, None));
            assert_eq!(protocol.name().parse(), Ok(protocol));
            assert!(protocol.code() < *OWN_CODES.start() && codes.insert(protocol.code()));
        }
    }
}
