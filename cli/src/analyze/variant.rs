//! The ways of choosing candidates that one call compares.

use std::fmt;

use anyhow::Result;
use anypath::selection::Limit;
use serde::Serialize;
use serde::ser::SerializeMap;

use super::args::{Args, EVERY_RULE};
use crate::output::sheet::{Cell, Row, row};
use crate::output::tell;

const OWN_TABLE: &str = "table";

#[derive(Clone, Copy, PartialEq)]
pub enum Variant<'a> {
    Rule(&'a str, Limit),
    OwnTable,
}

/// The user's table first, then each algorithm with each limit, in the order given.
pub fn asked(args: &Args) -> Vec<Variant<'_>> {
    let mut variants = Vec::from_iter(args.table.as_ref().map(|_| Variant::OwnTable));
    let mut names = Vec::new();
    for name in &args.algorithm {
        if name == EVERY_RULE { names.extend(anypath::RULE_NAMES) } else { names.push(&**name) }
    }
    if names.is_empty() && variants.is_empty() {
        names.push("optimal");
    }
    let limits =
        if args.candidates.is_empty() { &[Limit::default()] } else { &args.candidates[..] };
    for name in names {
        for &limit in limits {
            if !variants.contains(&Variant::Rule(name, limit)) {
                variants.push(Variant::Rule(name, limit));
            }
        }
    }
    variants
}

/// Analyses each variant. A rule that cannot run here is left out, with a note, unless it was
/// asked for by name.
pub fn each<'a, T>(
    args: &'a Args,
    mut analyse: impl FnMut(Variant<'a>) -> anypath::Result<T>,
) -> Result<Vec<T>> {
    let mut results = Vec::new();
    for variant in asked(args) {
        let named = args.algorithm.is_empty() || args.algorithm.iter().any(|n| n == variant.name());
        match analyse(variant) {
            Err(error @ anypath::Error::Rule { .. }) if !named => {
                tell(&format!("note: left out {error}"));
            }
            result => results.push(result?),
        }
    }
    Ok(results)
}

impl Variant<'_> {
    pub fn name(&self) -> &str {
        match self {
            Self::Rule(name, _) => name,
            Self::OwnTable => OWN_TABLE,
        }
    }

    fn limit(self) -> Option<Limit> {
        match self {
            Self::Rule(_, limit) => Some(limit),
            Self::OwnTable => None,
        }
    }

    /// The first columns of a row about this variant, followed by `rest`.
    pub fn row(self, rest: Row) -> Row {
        let limit = Cell::Text(self.limit().map(|limit| limit.to_string()).unwrap_or_default());
        let mut cells = row([("algorithm", Cell::text(self.name())), ("limit", limit)]);
        cells.extend(rest);
        cells
    }
}

/// As the thesis writes it: `exor(2)`.
impl fmt::Display for Variant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())?;
        self.limit().map_or(Ok(()), |limit| write!(f, "({limit})"))
    }
}

impl Serialize for Variant<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("algorithm", self.name())?;
        let limit = self.limit().filter(|&limit| limit != Limit::ALL);
        map.serialize_entry("limit", &limit.map(Limit::get))?;
        map.end()
    }
}
