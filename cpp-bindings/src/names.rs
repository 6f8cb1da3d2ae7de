//! C names its choices by text, which unlike an enum's number can be checked.

use anypath::{Error, Result};

/// The value that a table lists under a name.
pub(crate) fn look_up<'a, T>(what: &str, table: &'a [(&str, T)], name: &str) -> Result<&'a T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, value)| value).ok_or_else(|| {
        let known: Vec<_> = table.iter().map(|(known, _)| *known).collect();
        let cause = match known.is_empty() {
            true => format!("there is none, so no '{name}'"),
            false => format!("'{name}' is not one of {}", known.join(", ")),
        };
        Error::invalid(what, cause)
    })
}
