//! The options of `analyze`.

use std::ffi::OsStr;
use std::path::PathBuf;

use anypath::selection::Limit;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgGroup, Command, ValueHint, value_parser};

use super::subject::RateArgs;
use crate::network_args::NetworkArgs;
use crate::output::sheet::Format;

pub const EVERY_RULE: &str = "all";

#[derive(clap::Args)]
#[command(group(ArgGroup::new("scope").required(true).args(["dest", "all_pairs", "members"])))]
#[command(after_help = "Example:
  anypath analyze --layout grid --nodes 25 --diagonal 400 --source 0 --dest 24 \\
      --algorithm exor,optimal --plot grid.svg")]
pub struct Args {
    /// The destination
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub(super) dest: Option<String>,
    /// Also give the distribution of transmissions from this node, and who sends them
    #[arg(long, value_name = "ID", allow_negative_numbers = true, conflicts_with = "all_pairs")]
    pub(super) source: Option<String>,
    /// Average over every connected pair of source and destination
    #[arg(long)]
    pub(super) all_pairs: bool,
    /// Give the least cost of reaching all these nodes from --source, beside four other schemes
    #[arg(long, value_name = "ID,...", allow_negative_numbers = true, requires = "source")]
    #[arg(conflicts_with_all = ["table", "max_transmissions", "quantiles", "moments", "pmf"])]
    #[arg(conflicts_with_all = ["plot", "rate"])]
    pub(super) members: Vec<String>,
    /// How candidates are chosen; a list compares several [default: optimal]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = AlgorithmNames)]
    pub(super) algorithm: Vec<String>,
    /// The most candidates for each node; a list compares several [default: 3]
    #[arg(long, value_name = "K|all", value_delimiter = ',')]
    pub(super) candidates: Vec<Limit>,
    /// Analyse your own candidates: rows of a node and its candidates, best first
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "all_pairs")]
    pub(super) table: Option<PathBuf>,
    /// Drop a packet after this many transmissions at one hop [default: no limit]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub(super) max_transmissions: Option<u32>,
    /// The levels at which to give quantiles of the distribution
    #[arg(long, value_name = "P", value_delimiter = ',', value_parser = quantile_level)]
    #[arg(default_value = "0.5,0.9,0.99", requires = "source")]
    pub(super) quantiles: Vec<f64>,
    /// How many factorial moments of the distribution JSON gives
    #[arg(long, value_name = "N", default_value_t = 4, requires = "source")]
    pub(super) moments: usize,
    /// List the distribution, and not the nodes, in a table or CSV
    #[arg(long, requires = "source")]
    pub(super) pmf: bool,
    /// A table for people, or JSON or CSV for programs
    #[arg(long, value_enum, default_value_t = Format::Table)]
    pub(super) format: Format,
    /// Draw the candidates and, with --source, the distribution
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with = "all_pairs")]
    pub(super) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(super) network: NetworkArgs,
    #[command(flatten)]
    pub(super) rates: RateArgs,
}

fn quantile_level(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|p| *p > 0.0 && *p < 1.0).ok_or("must be above 0 and below 1")
}

/// The rules' names, `all`, and `gor` with a ratio, which the core checks.
#[derive(Clone)]
struct AlgorithmNames;

impl AlgorithmNames {
    fn plain() -> impl Iterator<Item = &'static str> {
        anypath::RULE_NAMES.iter().copied().chain([EVERY_RULE])
    }
}

impl TypedValueParser for AlgorithmNames {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        argument: Option<&Arg>,
        text: &OsStr,
    ) -> Result<String, clap::Error> {
        match text.to_str().filter(|name| name.starts_with("gor:")) {
            Some(name) => Ok(name.to_owned()),
            None => PossibleValuesParser::new(Self::plain()).parse_ref(command, argument, text),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Self::plain().map(PossibleValue::new)))
    }
}
