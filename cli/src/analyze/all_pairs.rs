//! `analyze --all-pairs`.

use anyhow::Result;
use anypath::analysis::{AllPairs, all_pairs, all_pairs_at_rates};
use serde::Serialize;

use super::args::Args;
use super::preamble::{heading, write_json};
use super::subject::Subject;
use super::times::{self, Milliseconds};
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
    #[serde(flatten)]
    times: Option<Milliseconds>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rate_shares: Vec<f64>,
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
            times: None,
            rate_shares: Vec::new(),
        }
    }

    fn row(&self, rates: &[f64], with_losses: bool) -> Row {
        let mut cells = row([("pairs", Cell::count(self.pairs as usize))]);
        cells.extend(times::cells(self.times, with_losses));
        cells.extend(row([
            ("mean", Cell::number(self.mean)),
            ("etx", Cell::number(self.etx)),
            ("gain", Cell::Share(self.gain)),
            ("mean_candidates", Cell::Number(self.mean_candidates, 2)),
        ]));
        if with_losses {
            cells.extend(row([
                ("uncertain_pairs", Cell::count(self.uncertain_pairs as usize)),
                ("delivery", Cell::number(self.delivery)),
                ("transmissions", Cell::number(self.transmissions)),
            ]));
        }
        let shares = rates.iter().zip(&self.rate_shares);
        cells.extend(shares.map(|(rate, &share)| (format!("at_{rate}"), Cell::Share(Some(share)))));
        self.variant.row(cells)
    }
}

pub fn run(args: &Args, subject: &Subject) -> Result<()> {
    let rates = subject.rates();
    let radio = args.network.spec.radio()?;
    let outcomes = variant::each(args, |variant| {
        let Variant::Rule(name, limit) = variant else {
            return Err(anypath::Error::invalid("table", "serves one destination only"));
        };
        let rule = anypath::rule_named(name, &radio, limit)?;
        let bar = progress::bar(subject.network().node_count() as u64, &variant.to_string());
        let (per_hop, step) = (args.max_transmissions, || bar.inc(1));
        Ok(match subject {
            Subject::OneRate(network) => {
                Outcome::new(variant, all_pairs(network, &*rule, limit, per_hop, step)?)
            }
            Subject::Rates(network) => {
                let all = all_pairs_at_rates(network, &*rule, limit, per_hop, step)?;
                let (times, counts) = (Some((&all).into()), Outcome::new(variant, all.counts));
                Outcome { times, rate_shares: all.rate_shares, ..counts }
            }
        })
    })?;
    sheet::print(|out| match args.format {
        Format::Json => write_json(out, args, subject, &outcomes),
        Format::Csv => sheet::csv(out, outcomes.iter().map(|outcome| outcome.row(&rates, true))),
        Format::Table => {
            writeln!(out, "{}\n", heading(args, subject))?;
            let with_losses = outcomes.iter().any(|outcome| outcome.uncertain_pairs > 0);
            sheet::table(out, outcomes.iter().map(|outcome| outcome.row(&rates, with_losses)))
        }
    })
}
