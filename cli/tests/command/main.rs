//! The command, run as a user runs it.

mod analyze;
mod drawing;
mod groups;
mod input;
mod maps;
mod output;
mod place;
mod rates;
mod reproduce;
mod sweep;

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const FIGURE: &str = "analyze --links figure-4.1.csv --dest D";

/// The command with these words, and then these whole arguments, in the folder of example inputs.
fn command(words: &str, more: &[&Path]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_anypath"));
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/inputs"));
    command.args(words.split_whitespace()).args(more);
    command
}

fn printed(words: &str, more: &[&Path]) -> String {
    let Output { status, stdout, stderr } = command(words, more).output().unwrap();
    assert!(status.success(), "{words}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn json(words: &str, more: &[&Path]) -> Value {
    let words = words.replacen(' ', " --format=json ", 1);
    serde_json::from_str(&printed(&words, more)).unwrap()
}

/// The message of a call that must fail in good order and print no result.
fn refusal(words: &str, more: &[&Path]) -> String {
    let Output { status, stdout, stderr } = command(words, more).output().unwrap();
    assert!(matches!(status.code(), Some(1 | 2)) && stdout.is_empty(), "{words}: {status}");
    String::from_utf8(stderr).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value} is not {expected}");
}
