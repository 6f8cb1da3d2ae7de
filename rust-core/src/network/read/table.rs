//! Finds a table's header, and the columns that it names.

use super::fault::{Fault, Parsed, quoted};
use super::number;
use super::rows::{Row, Rows, SAMPLE_ROWS, Separator, is_comment};

/// What a column is for, and what people call it: in lower case, without spaces or punctuation.
pub(super) struct Role {
    /// The name that we write; it wins over all others.
    pub name: &'static str,
    /// Other names, with spaces between them.
    pub usual: &'static str,
    /// Names that count only where no usual one is present.
    pub vague: &'static str,
}

impl Role {
    fn rank(&self, name: &str) -> Option<usize> {
        let holds = |names: &str| names.split_ascii_whitespace().any(|known| known == name);
        [self.name, self.usual, self.vague].into_iter().position(holds)
    }
}

/// A column's heading: `PDR (%)` has the name `pdr` and the unit `%`.
#[derive(Debug)]
pub(super) struct Heading {
    pub name: String,
    pub unit: String,
}

impl Heading {
    fn new(cell: &str) -> Self {
        let cell = cell.to_lowercase().replace('%', " % ");
        let (name, bracketed) = cell.split_once(['(', '[', '（']).unwrap_or((&cell, ""));
        let is_gap = |c: char| !c.is_alphanumeric() && c != '%';
        let mut words: Vec<_> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
        let mut unit = bracketed.trim_end_matches([')', ']', '）']).trim();
        if unit.is_empty() && words.len() > 1 {
            unit = words.pop_if(|word| number::is_unit(word)).unwrap_or_default();
            words.pop_if(|word| *word == "in");
        }
        Self { name: words.concat(), unit: unit.trim_start_matches("in ").to_owned() }
    }

    pub fn is_percent(&self) -> bool {
        self.unit.split_whitespace().any(number::is_percent)
    }
}

/// A table with a header row.
pub(super) struct Table<'a> {
    pub header: Row<'a>,
    pub headings: Vec<Heading>,
    body: Rows<'a>,
    above: Option<Row<'a>>,
}

impl<'a> Table<'a> {
    /// The table under the first row that `is_header` accepts, with whichever separator.
    pub fn find(text: &'a str, is_header: impl Fn(&Self) -> bool) -> Option<Self> {
        let guess = Separator::guess(text);
        let others = Separator::ALL.into_iter().filter(|&other| other != guess);
        let separators = std::iter::once(guess).chain(others);
        let plain = separators.flat_map(|separator| {
            let rows = Rows::new(text, separator);
            rows.sample().into_iter().map(move |header| Self::new(header, rows.clone()))
        });
        let mut found = plain.chain(Self::under_comment(text, guess)).find(is_header)?;
        found.take_units_row();
        let rows = Rows::new(text, found.separator()).sample();
        found.above = rows.into_iter().find(|row| row.line + 1 == found.header.line);
        Some(found)
    }

    /// numpy and gnuplot write the header as the last comment above the data.
    fn under_comment(text: &'a str, separator: Separator) -> Option<Self> {
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let (line, comment) = lines.take(SAMPLE_ROWS).take_while(|(_, l)| is_comment(l)).last()?;
        let names = comment.trim_start_matches(['#', '%', '/', ' ']);
        let header = Rows::from_line(names, line, separator).next()?.ok()?;
        Some(Self::new(header, Rows::new(text, separator)))
    }

    fn new(header: Row<'a>, rows: Rows<'a>) -> Self {
        let breaks = header.texts().map(|cell| cell.matches('\n').count() as u64).sum::<u64>();
        let body = rows.starting_at(header.line + breaks + 1);
        Self { headings: header.texts().map(Heading::new).collect(), header, body, above: None }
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
        self.headings.iter().any(|heading| role.rank(&heading.name).is_some())
    }

    /// The column for a role, if there is one. Two with an equal claim are refused.
    pub fn column(&self, role: &Role) -> Parsed<Option<usize>> {
        let claims = self.headings.iter().enumerate();
        let mut claims: Vec<_> =
            claims.filter_map(|(at, heading)| Some((role.rank(&heading.name)?, at))).collect();
        claims.sort_unstable();
        match claims[..] {
            [(rank, first), (same, second), ..] if rank == same => Err(self.header.fault(format!(
                "both {} and {} could be the {} column; call just one of them '{2}'",
                quoted(self.header.cell(first)),
                quoted(self.header.cell(second)),
                role.name,
            ))),
            _ => Ok(claims.first().map(|claim| claim.1)),
        }
    }

    pub fn required(&self, role: &Role) -> Parsed<usize> {
        self.column(role)?.ok_or_else(|| {
            let (header, name) = (self.header.shown(), role.name);
            self.header.fault(format!("the header {header} has no column '{name}'"))
        })
    }

    /// Whether the first row is as wide as the header.
    pub fn fits_body(&self) -> bool {
        matches!(self.body.clone().next(), Some(Ok(row)) if row.cells.len() == self.headings.len())
    }

    pub fn separator(&self) -> Separator {
        self.body.separator
    }

    /// The rows under the header, of any width. Joined files repeat the header; that is passed over.
    pub fn ragged_rows(&self) -> impl Iterator<Item = Parsed<Row<'a>>> + Clone {
        let is_header =
            |row: &Parsed<Row>| matches!(row, Ok(row) if row.cells == self.header.cells);
        let rows = self.body.clone().filter(move |row| !is_header(row));
        self.data_above().map(Err).into_iter().chain(rows)
    }

    /// Sorting a file moves its header down, and the rows above must not pass for titles.
    fn data_above(&self) -> Option<Fault> {
        let (above, below) = (self.above.as_ref()?, self.body.clone().next()?.ok()?);
        let numbers = |row: &Row| row.texts().map(number::is_number).collect::<Vec<_>>();
        let alike = numbers(above) == numbers(&below) && numbers(above).contains(&true);
        alike.then(|| above.fault("this row stands above the header"))
    }

    /// The rows under the header. One whose cells may have slipped from their columns is refused.
    pub fn rows(&self) -> impl Iterator<Item = Parsed<Row<'a>>> + Clone {
        let (width, separator) = (self.headings.len(), self.separator());
        self.ragged_rows().map(move |row| {
            let mut row = row?;
            let filled = row.texts().filter(|cell| !cell.is_empty()).count();
            if separator == Separator::TAB && filled == width {
                // Any further tabs only align the cells.
                row.cells.retain(|cell| !cell.is_empty());
            }
            let cells = row.cells.len();
            if cells > width || (cells < width && separator == Separator::Spaces) {
                return Err(wrong_width(&row, width, separator));
            }
            Ok(row)
        })
    }
}

fn wrong_width(row: &Row, width: usize, separator: Separator) -> Fault {
    let advice = match separator {
        _ if row.cells.len() < width => "",
        Separator::Char(',') => "; a number or id with a comma in it needs quotes",
        Separator::Spaces => "; an id with a space in it needs quotes",
        Separator::Char(_) => "",
    };
    let cells = row.cells.len();
    row.fault(format!("{} has {cells} cells where {width} are expected{advice}", row.shown()))
}

/// The rows of a table without a header, from the first that `is_data` accepts. All must be equally
/// wide. Rows above it are titles, unless they could as well be data with a mistake in it.
pub(super) fn headerless<'a>(
    text: &'a str,
    expected: &str,
    is_data: impl Fn(&Row) -> bool,
) -> Parsed<impl Iterator<Item = Parsed<Row<'a>>> + Clone> {
    let rows = Rows::new(text, Separator::guess(text));
    let sample = rows.sample();
    let stray = |row: &Row| {
        row.fault(format!("{} is neither a header nor a row of {expected}", row.shown()))
    };
    let Some(start) = sample.iter().position(&is_data) else {
        let first = rows.clone().next().ok_or_else(|| Fault::new("has no rows"))?;
        return Err(stray(&first?));
    };
    let (above, data) = sample.split_at(start);
    let (first_line, width, separator) = (data[0].line, data[0].cells.len(), rows.separator);
    let could_be_data = |row: &&Row| {
        let is_id = |cell: &str| data.iter().any(|row| row.texts().take(2).any(|id| id == cell));
        let adjoins = row.line + 1 == first_line || separator != Separator::Spaces;
        // A row with another separator than the rest falls into too few cells.
        let words: Vec<_> = row
            .texts()
            .flat_map(|cell| cell.split([' ', '\t', ';', ',']))
            .take(width + 1)
            .collect();
        let misjoined = words.len() == width
            && (is_id(words[0]) || is_id(words[1]))
            && number::is_number(words[width - 1]);
        is_id(row.cell(0)) || (row.cells.len() == width && adjoins) || misjoined
    };
    if let Some(row) = above.iter().find(could_be_data) {
        return Err(stray(row));
    }
    Ok(rows.starting_at(first_line).map(move |row| match row? {
        row if row.cells.len() == width => Ok(row),
        row => Err(wrong_width(&row, width, separator)),
    }))
}

/// Refuses a table that is too long, before any memory goes into it.
pub(super) fn check_length(text: &str, max_rows: usize) -> Parsed<()> {
    let lines = || text.as_bytes().split(|&byte| byte == b'\n');
    let most = max_rows + SAMPLE_ROWS;
    // There may be an empty line after each row, but no more.
    if lines().filter(|line| !line.is_empty()).nth(most).or(lines().nth(2 * most)).is_some() {
        return Err(Fault::new(format!("has more than the limit of {max_rows} rows")));
    }
    Ok(())
}
