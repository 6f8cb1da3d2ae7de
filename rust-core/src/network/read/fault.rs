//! What is wrong in a text, before the file's name is added.

use std::path::Path;

use crate::Error;

pub(super) type Parsed<T> = Result<T, Fault>;

#[derive(Debug, Clone)]
pub(super) struct Fault {
    line: Option<u64>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { line: Some(line), cause: cause.into() }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::Input { file: path.display().to_string(), line: self.line, cause: self.cause }
    }
}

/// A user's text in quotes, short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let shown: String = text.chars().take(SHOWN).map(visible).collect();
    format!("'{shown}{}'", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}
