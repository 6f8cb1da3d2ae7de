//! What stands before the results: the line above tables, and the outer keys of JSON.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use super::args::Args;
use super::subject::Subject;
use super::variant;
use crate::output::sheet::{self, counted};

pub fn heading(args: &Args, subject: &Subject) -> String {
    let network = subject.network();
    let (nodes, mut links) = (network.node_count(), counted(network.link_count(), "link"));
    let rates: Vec<_> = subject.rates().iter().map(f64::to_string).collect();
    if !rates.is_empty() {
        let frame = args.rates.frame();
        let (rates, bytes) = (rates.join(", "), counted(frame.bytes as usize, "byte"));
        links += &format!(" at {rates} Mbit/s, frames of {bytes} and {} us", frame.overhead_us);
    }
    let retries = args
        .max_transmissions
        .map(|most| format!(", at most {} a hop", counted(most as usize, "transmission")));
    format!("{}, {links}{}", counted(nodes, "node"), retries.unwrap_or_default())
}

/// The keys of a single result stand in the document itself; several stand under `results`.
pub fn write_json<T: Serialize>(
    out: &mut dyn Write,
    args: &Args,
    subject: &Subject,
    results: &[T],
) -> Result<()> {
    #[derive(Serialize)]
    struct Document<'a, T> {
        node_count: usize,
        link_count: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        dest: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        source: Option<&'a str>,
        max_transmissions: Option<u32>,
        #[serde(flatten)]
        rates: Option<Rates>,
        #[serde(flatten)]
        single: Option<&'a T>,
        #[serde(skip_serializing_if = "Option::is_none")]
        results: Option<&'a [T]>,
    }
    #[derive(Serialize)]
    struct Rates {
        rates: Vec<f64>,
        bytes: u32,
        overhead_us: f64,
    }
    let (network, frame) = (subject.network(), args.rates.frame());
    let rates =
        Rates { rates: subject.rates(), bytes: frame.bytes, overhead_us: frame.overhead_us };
    let compares = variant::asked(args).len() > 1;
    let document = Document {
        node_count: network.node_count(),
        link_count: network.link_count(),
        dest: args.dest.as_deref(),
        source: args.source.as_deref(),
        max_transmissions: args.max_transmissions,
        rates: Some(rates).filter(|given| !given.rates.is_empty()),
        single: results.first().filter(|_| !compares),
        results: compares.then_some(results),
    };
    sheet::json(out, document)
}
