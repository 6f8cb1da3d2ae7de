//! The `anypath` command.
#![forbid(unsafe_code)]

mod analyze;
mod network_args;
mod output;
mod place;
mod reproduce;
mod sweep;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

/// Analyse opportunistic routing, place nodes and run campaigns.
#[derive(Parser)]
#[command(name = "anypath", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Choose candidates on a network, and predict what they cost
    Analyze(Box<analyze::Args>),
    /// Find where candidates should stand, and what a line or a grid of them achieves
    Place(Box<place::Args>),
    /// Run a campaign file on this machine or on Slurm, and write its tables and plots
    Sweep(Box<sweep::Args>),
    /// Make the tables and figures of the papers
    Reproduce(Box<reproduce::Args>),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Analyze(args) => analyze::run(&args),
        Command::Place(args) => place::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Reproduce(args) => reproduce::run(&args),
        Command::Completions { shell } => {
            // clap_complete panics when a write fails, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "anypath", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell(&format!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
