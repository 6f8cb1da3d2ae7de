use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// The most candidates that a node may list. As text it is a number or `all`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Limit(usize);

impl Limit {
    /// No limit.
    pub const ALL: Self = Self(usize::MAX);

    /// At most `candidates`, which must be one or more.
    pub fn new(candidates: usize) -> Result<Self> {
        match candidates {
            0 => Err(Error::invalid("candidates", "must be at least 1, or 'all'")),
            _ => Ok(Self(candidates)),
        }
    }

    /// The limit as a number; `usize::MAX` for [`Limit::ALL`].
    pub const fn get(self) -> usize {
        self.0
    }
}

impl Default for Limit {
    fn default() -> Self {
        Self(3)
    }
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "all" {
            return Ok(Self::ALL);
        }
        // Campaign managers write a whole number as "3.0".
        let count = text.strip_suffix(".0").unwrap_or(text).parse().map_err(|_| {
            Error::invalid("candidates", format!("'{text}' is neither a whole number nor 'all'"))
        })?;
        Self::new(count)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::ALL { f.pad("all") } else { self.0.fmt(f) }
    }
}
