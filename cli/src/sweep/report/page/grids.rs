//! The tables of a figure.

use std::collections::BTreeMap;

use super::html::{element, escaped, grid};
use crate::output::sheet::counted;
use crate::sweep::report::data::{Data, Datum};
use crate::sweep::report::distribution::{Distribution, quantile_name};
use crate::sweep::report::published::{Anchor, Comparison, Verdict};

pub fn cell_count(data: &Data<'_>) -> usize {
    data.series.len().saturating_mul(data.dashes.len()).saturating_mul(data.steps.len())
}

/// The distinct reasons why a figure's values differ, numbered from 1.
pub struct Causes<'a> {
    known: Vec<&'a str>,
    unknown: usize,
}

impl<'a> Causes<'a> {
    pub fn new(comparisons: &[Comparison<'a>]) -> Self {
        let mut known = Vec::new();
        for Comparison { cause, .. } in comparisons {
            if !cause.is_empty() && !known.contains(cause) {
                known.push(*cause);
            }
        }
        let unknown = comparisons.iter().filter(|c| c.verdict == Verdict::Unexplained).count();
        Self { known, unknown }
    }

    /// For the caption.
    pub fn html(&self) -> String {
        let known = (1..).zip(&self.known).map(|(at, cause)| format!("≠ ({at}) {cause}"));
        let unknown = (self.unknown > 0)
            .then(|| format!("≠ (?) No cause is known for {}.", counted(self.unknown, "value")));
        let unknown = element("p", "unexplained", &unknown.unwrap_or_default());
        known.map(|text| element("p", "differs", &text)).chain([unknown]).collect()
    }

    /// A cell's attribute, and what stands before and after a value that differs.
    fn flag(&self, comparison: &Comparison<'_>) -> (&'static str, &'static str, String) {
        match self.known.iter().position(|&cause| cause == comparison.cause) {
            Some(at) => (" class=\"differs\"", "≠ ", format!("<sup>({})</sup>", at + 1)),
            None if comparison.verdict.differs() => {
                (" class=\"unexplained\"", "≠ ", "<sup>(?)</sup>".to_owned())
            }
            None => ("", "", String::new()),
        }
    }
}

/// A row for each series and a column for each x, with published values under ours.
pub fn table(data: &Data<'_>, comparisons: &[Comparison<'_>], causes: &Causes<'_>) -> String {
    let mut rows = BTreeMap::<_, Vec<String>>::new();
    for (at, Datum { entry, series, dashes, step, .. }) in data.data.iter().enumerate() {
        let number = data.estimate(entry.row).map(|ours| ours.to_string());
        let mut text = escaped(&number.or(entry.row.text.clone()).unwrap_or_else(|| "–".into()));
        if entry.is_partial() {
            text += &format!("<small>{} runs</small>", entry.row.samples);
        }
        let comparison = comparisons.iter().find(|c| c.anchor == Anchor::Datum(at));
        let (class, sign, mark) = comparison.map(|c| causes.flag(c)).unwrap_or_default();
        if let Some(comparison) = comparison {
            text += &format!("<small>{sign}[{}]{mark}</small>", escaped(comparison.printed));
        }
        let blank = || vec!["<td></td>".to_owned(); data.steps.len()];
        rows.entry((*series, *dashes)).or_insert_with(blank)[*step] =
            format!("<td{class}>{text}</td>");
    }
    let steps = (0..data.steps.len()).map(|step| data.step_label(step));
    let corner = if data.figure.x == "metric" { "" } else { data.x_label() };
    let row = |((series, dashes), cells): ((usize, usize), Vec<String>)| {
        let name = format!("{} {}", data.series[series], data.dashes[dashes]);
        format!("<th>{}</th>{}", escaped(name.trim()), cells.concat())
    };
    let key = if comparisons.is_empty() { "" } else { "Published values are in brackets." };
    grid(&[corner].into_iter().chain(steps).collect::<Vec<_>>(), rows.into_iter().map(row))
        + &element("p", "small", key)
}

fn difference_in_words(share: f64) -> String {
    match 1.0 + share {
        ratio @ 1e-15..0.1 => {
            let factor = 1.0 / ratio;
            format!("÷ {}", format!("{factor:.1e}").parse().unwrap_or(factor))
        }
        _ => format!("{:+.1}%", (share * 1e3).round() / 10.0 + 0.0).replace('-', "−"),
    }
}

pub fn comparison_table(comparisons: &[&Comparison<'_>], causes: &Causes<'_>) -> String {
    let row = |comparison: &&Comparison<'_>| {
        let Comparison { subject, printed, note, ours, difference, .. } = comparison;
        let (class, sign, mark) = causes.flag(comparison);
        format!(
            "<th>{}{}</th><td{class}>{sign}{}{mark}</td><td class=\"long\">{}</td><td>{}</td>",
            escaped(subject),
            element("small", "", note),
            escaped(printed),
            escaped(ours.as_deref().unwrap_or("not run")).replace(" ± ", "&nbsp;±&nbsp;"),
            difference.map(difference_in_words).unwrap_or_default()
        )
    };
    if comparisons.is_empty() {
        return String::new();
    }
    grid(&["", "Published", "Ours", "Difference"], comparisons.iter().map(row))
}

/// Each curve's samples and main quantiles.
pub fn quantile_table(curves: &[Distribution<'_>]) -> String {
    const SHARES: [f64; 3] = [0.1, 0.5, 0.9];
    let row = |curve: &Distribution<'_>| {
        let cell = |share| {
            let text = curve.quantile(share).map_or("–".to_owned(), |ours| ours.to_string());
            format!("<td class=\"long\">{text}</td>")
        };
        let (name, count) = (escaped(&curve.name), curve.values.len());
        format!("<th>{name}</th><td>{count}</td>{}", SHARES.map(cell).concat())
    };
    let [low, middle, high] = SHARES.map(quantile_name);
    grid(&["", "samples", &low, &middle, &high], curves.iter().map(row))
}
