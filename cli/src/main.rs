//! The `anypath` command.
#![forbid(unsafe_code)]

use clap::Parser;

/// Analyse opportunistic routing, place nodes and run campaigns.
#[derive(Parser)]
#[command(name = "anypath", version)]
struct Cli {}

fn main() {
    Cli::parse();
}
