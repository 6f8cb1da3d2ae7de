//! How the published values of many figures fared.

use std::fmt::{self, Display};

use anyhow::Result;

use super::published::{Comparison, Verdict};
use crate::output::text::csv_cell;
use crate::sweep::campaign::figure::Figure;

/// Beside the page.
pub const FILE: &str = "published.csv";
const COLUMNS: [&str; 7] = ["figure", "verdict", "subject", "published", "ours", "cause", "note"];

/// Each with its word in the file, and what is said of the values that have it.
pub const VERDICTS: [(Verdict, &str, &str); 4] = [
    (Verdict::Agrees, "agrees", "agree"),
    (Verdict::Explained, "explained", "differ with a known cause"),
    (Verdict::Unexplained, "unexplained", "differ without a known cause"),
    (Verdict::NotCompared, "not-compared", "were not compared"),
];

#[derive(Clone)]
struct Line {
    figure: String,
    verdict: Verdict,
    /// The further columns.
    cells: [String; COLUMNS.len() - 2],
}

#[derive(Default)]
pub struct Score(Vec<Line>);

impl Score {
    pub fn sum<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        Self(parts.flat_map(|part| part.0.iter().cloned()).collect())
    }

    pub(super) fn add(&mut self, figure: &str, comparisons: &[Comparison<'_>]) {
        for Comparison { subject, printed, ours, cause, note, verdict, .. } in comparisons {
            let cells = [&**subject, printed, ours.as_deref().unwrap_or_default(), cause, note];
            self.push(figure, *verdict, cells);
        }
    }

    /// Counts the values of a figure that could not be made.
    pub fn add_unseen(&mut self, figure: &Figure) {
        for published in &figure.published {
            for printed in &published.values {
                self.push(
                    &figure.name,
                    Verdict::NotCompared,
                    ["", printed, "", "", &published.note],
                );
            }
        }
    }

    fn push(&mut self, figure: &str, verdict: Verdict, cells: [&str; COLUMNS.len() - 2]) {
        let cells = cells.map(|cell| cell.split_whitespace().collect::<Vec<_>>().join(" "));
        self.0.push(Line { figure: figure.to_owned(), verdict, cells });
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The figures that have values with this verdict, and how many each has.
    pub(super) fn by_figure(&self, verdict: Verdict) -> Vec<(&str, usize)> {
        let lines: Vec<_> = self.0.iter().filter(|line| line.verdict == verdict).collect();
        let figures = lines.chunk_by(|a, b| a.figure == b.figure);
        figures.map(|lines| (&*lines[0].figure, lines.len())).collect()
    }

    pub(super) fn count(&self, verdict: Verdict) -> usize {
        self.0.iter().filter(|line| line.verdict == verdict).count()
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(COLUMNS)?;
        for Line { figure, verdict, cells } in &self.0 {
            let word = VERDICTS.iter().find(|entry| entry.0 == *verdict).map_or("", |e| e.1);
            let cells = [&**figure, word].into_iter().chain(cells.iter().map(String::as_str));
            writer.write_record(cells.map(|cell| csv_cell(cell).into_owned()))?;
        }
        Ok(writer.into_inner()?)
    }
}

impl Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = VERDICTS.map(|(verdict, _, said)| format!("{} {said}", self.count(verdict)));
        write!(f, "Published values: {}", parts.join(", "))
    }
}
