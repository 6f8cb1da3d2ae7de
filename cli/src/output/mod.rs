//! What the subcommands share for writing to terminals, pipes and files.
//!
//! Write to standard output with `write!`, never `println!`, which panics on a closed pipe.

pub mod file;
pub mod plot;
pub mod progress;
pub mod sheet;
pub mod text;

use std::io::{self, Write};

/// Whether the error only means that a reader such as `head` has seen enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let kind = |cause: &(dyn std::error::Error + 'static)| {
        if let Some(csv::ErrorKind::Io(error)) = cause.downcast_ref().map(csv::Error::kind) {
            return Some(error.kind());
        }
        let json = cause.downcast_ref().and_then(serde_json::Error::io_error_kind);
        json.or(cause.downcast_ref().map(io::Error::kind))
    };
    error.chain().any(|cause| kind(cause) == Some(io::ErrorKind::BrokenPipe))
}

/// Writes a message for the user to standard error.
pub fn tell(message: &str) {
    for line in message.lines() {
        // With standard error gone there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{}", text::printable(line));
    }
}
