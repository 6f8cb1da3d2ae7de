//! Splits text into rows of cells.
//!
//! The `csv` crate does not serve here: it knows neither runs of spaces as a separator nor a space
//! before a quote, accepts a quote that is never closed, and miscounts lines after empty ones.

use std::borrow::Cow;

use super::fault::{Parsed, ensure, fault, quoted};
use super::number;

const MAX_COLUMNS: usize = 20_000;
const MAX_CELL_BYTES: usize = 65_536;
/// How many rows from the top are looked at to learn a table's form.
pub(super) const SAMPLE_ROWS: usize = 100;
/// As a separator, any run of white space.
pub(super) const SPACES: char = ' ';

/// The lines that are not blank, with their numbers.
pub(super) fn filled_lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

/// Those that are no comments either.
pub(super) fn data_lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    filled_lines(text).filter(|(_, line)| !is_comment(line))
}

/// Judges by the last lines of the sample, which are the least likely to be titles.
pub(super) fn guess_separator(text: &str) -> char {
    let lines = data_lines(text).take(SAMPLE_ROWS);
    let sample: Vec<_> = lines.map(|(_, line)| start_of(line, MAX_CELL_BYTES)).collect();
    let tail = &sample[sample.len() / 2..];
    let usual = |test: &dyn Fn(&str) -> bool| {
        2 * tail.iter().filter(|line| test(line.trim())).count() >= tail.len()
    };
    let even = |count: &dyn Fn(&str) -> usize| {
        tail.windows(2).all(|pair| count(pair[0]) == count(pair[1]))
    };
    let unquoted = |line: &str, c| line.split('"').step_by(2).any(|part| part.contains(c));
    let only_decimal_commas = |line: &str| {
        let mut with_comma = line.split_whitespace().filter(|word| word.contains(','));
        let is_decimal = |word: &str| !word.ends_with(',') && number::is_number(word);
        line.contains(char::is_whitespace) && with_comma.all(is_decimal)
    };
    if usual(&|line| unquoted(line, '\t') && !line.contains(",\t") && !line.contains(";\t")) {
        let tabs_only_align = !even(&|line| line.trim_start().matches('\t').count())
            && even(&|line| line.split_whitespace().count())
            && tail.iter().any(|line| line.contains("\t\t") || line.contains(' '));
        if tabs_only_align { SPACES } else { '\t' }
    } else if usual(&|line| unquoted(line, ';')) {
        ';'
    } else if usual(&|line| unquoted(line, ',') && !only_decimal_commas(line)) {
        ','
    } else {
        SPACES
    }
}

/// The text's first `bytes`, or just over.
fn start_of(text: &str, bytes: usize) -> &str {
    (bytes..text.len()).find_map(|end| text.get(..end)).unwrap_or(text)
}

pub(super) fn is_comment(line: &str) -> bool {
    ["#", "% ", "//", "```"].iter().any(|mark| line.trim_start_matches(' ').starts_with(mark))
}

/// The trimmed cells of one row, without the empty ones at its end.
#[derive(Debug, Clone)]
pub(super) struct Row<'a> {
    pub line: u64,
    pub cells: Vec<Cow<'a, str>>,
    /// The number of cells with those empty ones.
    pub width: usize,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell)
    }

    /// The row's start, for a message.
    pub fn shown(&self) -> String {
        quoted(&self.texts().take(8).collect::<Vec<_>>().join(", "))
    }
}

/// Calls `each` with every row, and blames that row's line for its faults.
pub(super) fn each_row<'a>(
    mut rows: impl Iterator<Item = Parsed<Row<'a>>>,
    mut each: impl FnMut(&Row<'a>) -> Parsed<()>,
) -> Parsed<()> {
    rows.try_for_each(|row| row.and_then(|row| each(&row).map_err(|fault| fault.on(row.line))))
}

/// The rows of a text that are neither empty nor comments.
#[derive(Debug, Clone)]
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: u64,
    pub separator: char,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: char) -> Self {
        Self { rest: text, line: 1, separator }
    }

    /// The first rows, up to one that cannot be split.
    pub fn sample(&self) -> Vec<Row<'a>> {
        self.clone().take(SAMPLE_ROWS).map_while(Result::ok).collect()
    }

    /// The rows that start at `line` or later.
    pub fn starting_at(mut self, line: u64) -> Self {
        while self.line < line && !self.rest.is_empty() {
            self.skip_line();
        }
        self
    }

    fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
        self.line += 1;
    }

    fn row(&mut self) -> Parsed<Row<'a>> {
        let mut row = Row { line: self.line, cells: Vec::with_capacity(4), width: 0 };
        let separator = self.separator;
        let pads = |c: char| c.is_whitespace() && c != '\n' && (c != separator || c == SPACES);
        loop {
            self.rest = self.rest.trim_start_matches(pads);
            let cell = match self.rest.strip_prefix('"') {
                Some(inside) => self.quoted_cell(inside)?,
                None => Cow::Borrowed(self.bare_cell()),
            };
            let (fits, line) = (cell.len() <= MAX_CELL_BYTES, row.line);
            ensure!(fits, line, "a cell is longer than the limit of {MAX_CELL_BYTES} bytes");
            ensure!(row.width < MAX_COLUMNS, line, "more than the limit of {MAX_COLUMNS} columns");
            row.cells.push(cell);
            row.width += 1;
            match self.rest.chars().next() {
                None | Some('\n') => break,
                Some(separator) => self.rest = &self.rest[separator.len_utf8()..],
            }
        }
        self.skip_line();
        row.cells.truncate(row.cells.iter().rposition(|c| !c.is_empty()).map_or(0, |at| at + 1));
        Ok(row)
    }

    fn bare_cell(&mut self) -> &'a str {
        let spaces = self.separator == SPACES;
        let ends = |c: char| c == '\n' || c == self.separator || (spaces && c.is_whitespace());
        let cell_end = |text: &str| {
            let text = start_of(text, MAX_CELL_BYTES + 1);
            text.find(ends).unwrap_or(text.len())
        };
        let mut end = cell_end(self.rest);
        // In "67 %" and "x (m)" the second word is no cell of its own.
        if spaces && [" %", " (", " ["].iter().any(|unit| self.rest[end..].starts_with(unit)) {
            end += 1 + cell_end(&self.rest[end + 1..]);
        }
        let (cell, rest) = self.rest.split_at(end);
        self.rest = rest;
        // One that was cut short must stay long enough to be refused.
        if cell.len() > MAX_CELL_BYTES { cell } else { cell.trim_end() }
    }

    fn quoted_cell(&mut self, inside: &'a str) -> Parsed<Cow<'a, str>> {
        let line = self.line;
        let unclosed = || fault!(line, "a quote is not closed at the end of its cell");
        let mut end = inside.find('"').ok_or_else(unclosed)?;
        while let Some(after_doubled) = inside[end..].strip_prefix("\"\"") {
            end += 2 + after_doubled.find('"').ok_or_else(unclosed)?;
        }
        let cell = &inside[..end];
        self.rest = &inside[end + 1..];
        if !self.bare_cell().is_empty() {
            return Err(unclosed());
        }
        self.line += cell.matches('\n').count() as u64;
        let cell = cell.trim();
        Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() })
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Parsed<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            if self.rest.starts_with('\n') || is_comment(self.rest) {
                self.skip_line();
                continue;
            }
            let row = self.row().inspect_err(|_| self.rest = "");
            if !row.as_ref().is_ok_and(|row| row.cells.is_empty()) {
                return Some(row);
            }
        }
        None
    }
}
