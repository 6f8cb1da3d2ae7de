//! Finds a table's header, and the columns that it names.

use super::fault::{Fault, Parsed, ensure, fault};
use super::heading::{Heading, Role};
use super::number;
use super::rows::{
    Row, Rows, SAMPLE_ROWS, SPACES, each_row, filled_lines, guess_separator, is_comment,
};

pub(super) struct Table<'a> {
    /// The header or, where the headings are only a `guess`, the first row.
    pub header: Row<'a>,
    pub headings: Vec<Heading>,
    pub body: Rows<'a>,
    /// What a table without a header is read as.
    pub guess: Option<String>,
    above: Option<Row<'a>>,
}

impl<'a> Table<'a> {
    /// The table under the first row that `is_header` accepts, with whichever separator.
    pub fn find(text: &'a str, is_header: impl Fn(&Self) -> bool) -> Option<Self> {
        let guess = guess_separator(text);
        let others = ['\t', ';', ',', SPACES].into_iter().filter(|&other| other != guess);
        let separators = std::iter::once(guess).chain(others);
        let plain = separators.flat_map(|separator| {
            let rows = Rows::new(text, separator);
            rows.sample().into_iter().map(move |header| Self::new(header, rows.clone()))
        });
        let mut found = plain.chain(Self::under_comment(text, guess)).find(is_header)?;
        found.take_units_row();
        let rows = Rows::new(text, found.body.separator).sample();
        found.above = rows.into_iter().find(|row| row.line + 1 == found.header.line);
        Some(found)
    }

    /// numpy and gnuplot write the header as the last comment above the data.
    fn under_comment(text: &'a str, separator: char) -> Option<Self> {
        let comments = filled_lines(text).take(SAMPLE_ROWS).take_while(|line| is_comment(line.1));
        let (line, comment) = comments.last()?;
        let names = comment.trim_start_matches(['#', '%', '/', ' ']);
        let header = Row { line, ..Rows::new(names, separator).next()?.ok()? };
        Some(Self::new(header, Rows::new(text, separator)))
    }

    fn new(header: Row<'a>, rows: Rows<'a>) -> Self {
        let breaks = header.texts().map(|cell| cell.matches('\n').count() as u64).sum::<u64>();
        let body = rows.starting_at(header.line + breaks + 1);
        let headings = header.texts().map(Heading::new).collect();
        Self { header, headings, body, guess: None, above: None }
    }

    /// A table that starts with data. Its columns have yet to be named.
    pub fn bare(first: Row<'a>, rows: Rows<'a>, guess: String) -> Self {
        let body = rows.starting_at(first.line);
        let headings = first.texts().map(|_| Heading::new("")).collect();
        Self { header: first, headings, body, guess: Some(guess), above: None }
    }

    fn take_units_row(&mut self) {
        let mut body = self.body.clone();
        let Some(Ok(row)) = body.next() else { return };
        let unit = |cell: &str| cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
        let measures_nothing = |cell: &str| !cell.contains(|c: char| c.is_ascii_digit());
        let units = row.texts().filter(|cell| number::is_unit(&unit(cell))).count();
        let blanks = row.texts().filter(|&cell| cell.is_empty() || cell == "-").count();
        let only_units = units + blanks == row.cells.len();
        if units + blanks >= 3 && (units > 0 || only_units) && row.texts().all(measures_nothing) {
            for (heading, cell) in self.headings.iter_mut().zip(row.texts()) {
                if heading.unit.is_empty() && cell != "-" {
                    heading.unit = unit(cell);
                }
            }
            self.body = body;
        }
    }

    pub fn has(&self, role: &Role) -> bool {
        self.headings.iter().any(|heading| role.rank(heading).is_some())
    }

    /// The column for a role, if there is one. Two with an equal claim are refused.
    pub fn column(&self, role: &Role) -> Parsed<Option<usize>> {
        role.choose(&self.headings).map_err(|fault| fault.on(self.header.line))
    }

    pub fn required(&self, role: &Role) -> Parsed<usize> {
        let (line, header) = (self.header.line, self.header.shown());
        self.column(role)?
            .ok_or_else(|| fault!(line, "the header {header} has no column {}", role.names()))
    }

    /// Whether the first row is as wide as the header.
    pub fn fits_body(&self) -> bool {
        matches!(self.body.clone().next(), Some(Ok(row)) if row.cells.len() == self.headings.len())
    }

    /// Sorting a file moves its header down, and the rows above must not pass for titles.
    fn data_above(&self) -> Option<Fault> {
        let (above, below) = (self.above.as_ref()?, self.body.clone().next()?.ok()?);
        let numbers = |row: &Row| row.texts().map(number::is_number).collect::<Vec<_>>();
        let alike = numbers(above) == numbers(&below) && numbers(above).contains(&true);
        alike.then(|| fault!(above.line, "this row stands above the header"))
    }

    /// Calls `each` with every row of data. Unless they may be `ragged`, one whose cells may have
    /// slipped from their columns is refused.
    pub fn each_row(&self, ragged: bool, each: impl FnMut(&Row<'a>) -> Parsed<()>) -> Parsed<()> {
        // Joined files repeat the header.
        let is_header = |row: &Row| self.guess.is_none() && row.cells == self.header.cells;
        let rows = self.body.clone().filter(|row| !row.as_ref().is_ok_and(is_header));
        let rows = rows.map(|row| if ragged { row } else { self.aligned(row?) });
        each_row(self.data_above().map(Err).into_iter().chain(rows), each)
    }

    fn aligned(&self, mut row: Row<'a>) -> Parsed<Row<'a>> {
        let (width, separator) = (self.headings.len(), self.body.separator);
        let filled = row.texts().filter(|cell| !cell.is_empty()).count();
        if self.guess.is_none() && separator == '\t' && filled == width {
            // Any further tabs only align the cells.
            row.cells.retain(|cell| !cell.is_empty());
        }
        let (cells, line) = (row.cells.len(), row.line);
        let may_end_early = self.guess.is_none() && separator != SPACES;
        let advice = match separator {
            _ if cells == width || (cells < width && may_end_early) => return Ok(row),
            ',' if cells > width => "; a number or id with a comma in it needs quotes",
            SPACES if cells > width => "; an id with a space in it needs quotes",
            _ => "",
        };
        Err(fault!(line, "{} has {cells} cells where {width} are expected{advice}", row.shown()))
    }
}

/// Refuses a table that is too long, before any memory goes into it.
pub(super) fn check_length(text: &str, max_rows: usize) -> Parsed<()> {
    let lines = || text.as_bytes().split(|&byte| byte == b'\n');
    let most = max_rows + SAMPLE_ROWS;
    // There may be an empty line after each row, but no more.
    let excess = lines().filter(|line| !line.is_empty()).nth(most).or(lines().nth(2 * most));
    ensure!(excess.is_none(), "has more than the limit of {max_rows} rows");
    Ok(())
}
