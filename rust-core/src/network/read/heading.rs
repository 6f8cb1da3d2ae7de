//! What people call a column or an attribute, and which of several is the one meant.

use super::fault::{Parsed, fault, quoted};
use super::number;

/// What a column is for, and what people call it: in lower case, without spaces or punctuation.
pub(super) struct Role {
    /// The name that we write; it wins over all others.
    name: &'static str,
    /// Other names, with spaces between them.
    usual: &'static str,
    /// Names that count only where no usual one is present.
    vague: &'static str,
}

impl Role {
    pub const fn new(name: &'static str, usual: &'static str, vague: &'static str) -> Self {
        Self { name, usual, vague }
    }

    /// 0 for our name, 1 for a usual one, 2 for a vague one.
    pub fn rank(&self, heading: &Heading) -> Option<usize> {
        let holds = |names: &str| names.split_ascii_whitespace().any(|known| known == heading.name);
        [self.name, self.usual, self.vague].into_iter().position(holds)
    }

    pub fn fits_vaguely(&self, heading: &Heading) -> bool {
        self.rank(heading) == Some(2)
    }

    /// The place of the heading that fits best. Two with an equal claim are refused.
    pub fn choose(&self, headings: &[Heading]) -> Parsed<Option<usize>> {
        let claims = headings.iter().enumerate();
        let mut claims: Vec<_> =
            claims.filter_map(|(at, heading)| Some((self.rank(heading)?, at))).collect();
        claims.sort_unstable();
        match claims[..] {
            [(rank, first), (same, second), ..] if rank == same => Err(fault!(
                "both {} and {} could be the {} column; call just one of them '{2}'",
                quoted(&headings[first].typed),
                quoted(&headings[second].typed),
                self.name
            )),
            _ => Ok(claims.first().map(|claim| claim.1)),
        }
    }

    /// Every accepted name, for a message.
    pub fn names(&self) -> String {
        let others = [self.usual, self.vague].into_iter().flat_map(str::split_ascii_whitespace);
        match others.collect::<Vec<_>>().join(", ") {
            others if others.is_empty() => format!("'{}'", self.name),
            others => format!("'{}' (or {others})", self.name),
        }
    }
}

/// A column's heading: `PDR (%)` has the name `pdr` and the unit `%`.
#[derive(Debug)]
pub(super) struct Heading {
    pub typed: String,
    pub name: String,
    pub unit: String,
}

impl Heading {
    pub fn new(typed: &str) -> Self {
        let cell = typed.to_lowercase().replace('%', " % ");
        let (name, bracketed) = cell.split_once(['(', '[', '（']).unwrap_or((&cell, ""));
        let is_gap = |c: char| !c.is_alphanumeric() && c != '%';
        let mut words: Vec<_> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
        let mut unit = bracketed.trim_end_matches([')', ']', '）']).trim();
        if unit.is_empty() && words.len() > 1 {
            unit = words.pop_if(|word| number::is_unit(word)).unwrap_or_default();
            words.pop_if(|word| *word == "in");
        }
        let unit = unit.trim_start_matches("in ").to_owned();
        Self { typed: typed.to_owned(), name: words.concat(), unit }
    }

    pub fn is_percent(&self) -> bool {
        self.unit.split_whitespace().any(number::is_percent)
    }
}
