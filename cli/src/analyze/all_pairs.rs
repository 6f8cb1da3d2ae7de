//! `analyze --all-pairs`.

use anyhow::Result;
use anypath::analysis::{AllPairs, all_pairs};
use anypath::network::Network;
use serde::Serialize;

use super::Args;
use super::variant::{self, Variant};
use crate::output::progress;
use crate::output::sheet::{self, Cell, Format, Row, row};

#[derive(Serialize)]
struct Outcome<'a> {
    #[serde(flatten)]
    variant: Variant<'a>,
    pairs: u64,
    uncertain_pairs: u64,
    mean: Option<f64>,
    etx: Option<f64>,
    gain: Option<f64>,
    delivery: Option<f64>,
    transmissions: Option<f64>,
    mean_candidates: Option<f64>,
}

impl<'a> Outcome<'a> {
    fn new(variant: Variant<'a>, all: AllPairs) -> Self {
        let AllPairs { pairs, uncertain_pairs, mean, etx, gain, delivery, transmissions, .. } = all;
        let mean_candidates = all.candidates;
        Self {
            variant,
            pairs,
            uncertain_pairs,
            mean,
            etx,
            gain,
            delivery,
            transmissions,
            mean_candidates,
        }
    }

    fn row(&self, with_losses: bool) -> Row {
        let mut cells = row([
            ("pairs", Cell::count(self.pairs as usize)),
            ("mean", Cell::number(self.mean)),
            ("etx", Cell::number(self.etx)),
            ("gain", Cell::Share(self.gain)),
            ("mean_candidates", Cell::Number(self.mean_candidates, 2)),
        ]);
        if with_losses {
            cells.extend(row([
                ("uncertain_pairs", Cell::count(self.uncertain_pairs as usize)),
                ("delivery", Cell::number(self.delivery)),
                ("transmissions", Cell::number(self.transmissions)),
            ]));
        }
        self.variant.row(cells)
    }
}

pub fn run(args: &Args, network: &Network) -> Result<()> {
    let radio = args.network.spec.radio()?;
    let outcomes = variant::each(args, |variant| {
        let Variant::Rule(name, limit) = variant else {
            return Err(anypath::Error::invalid("table", "serves one destination only"));
        };
        let rule = anypath::rule_named(name, &radio, limit)?;
        let bar = progress::bar(network.node_count() as u64, &variant.to_string());
        let all = all_pairs(network, &*rule, limit, args.max_transmissions, || bar.inc(1))?;
        Ok(Outcome::new(variant, all))
    })?;
    sheet::print(|out| match args.format {
        Format::Json => super::write_json(out, args, network, &outcomes),
        Format::Csv => sheet::csv(out, outcomes.iter().map(|outcome| outcome.row(true))),
        Format::Table => {
            writeln!(out, "{}\n", super::heading(args, network))?;
            let with_losses = outcomes.iter().any(|outcome| outcome.uncertain_pairs > 0);
            sheet::table(out, outcomes.iter().map(|outcome| outcome.row(with_losses)))
        }
    })
}
