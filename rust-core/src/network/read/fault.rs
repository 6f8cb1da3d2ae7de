//! What is wrong in a text, before the file's name is added.

use std::path::Path;

use crate::Error;

pub(super) type Parsed<T> = Result<T, Fault>;

#[derive(Debug, Clone)]
pub(super) struct Fault {
    pub line: Option<u64>,
    pub cause: String,
}

impl Fault {
    /// Blames this line, unless one is blamed already.
    pub fn on(self, line: u64) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error::Input { file: path.display().to_string(), line: self.line, cause: self.cause }
    }
}

/// A fault with a formatted cause. Whatever walks the rows adds the line, unless that comes first.
macro_rules! fault {
    ($cause:literal $(, $value:expr)*) => {
        super::fault::Fault { line: None, cause: format!($cause $(, $value)*) }
    };
    ($line:expr, $($cause:tt)+) => { super::fault::fault!($($cause)+).on($line) };
}

/// Returns such a fault unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($fault:tt)+) => {
        let true = ($holds) else { return Err(super::fault::fault!($($fault)+)) };
    };
}

pub(super) use {ensure, fault};

/// A user's text in quotes, short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let shown: String = text.chars().take(SHOWN).map(visible).collect();
    format!("'{shown}{}'", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}
