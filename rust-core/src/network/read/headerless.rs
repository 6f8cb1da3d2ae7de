//! A table whose columns have no names.

use std::borrow::Cow;

use super::fault::{Parsed, fault};
use super::heading::Heading;
use super::number;
use super::rows::{Row, Rows, SPACES, guess_separator};
use super::table::Table;

/// The table from the first row that `is_data` accepts, and its first column of data, which is 1
/// after the index that pandas adds. Rows above it are titles, unless they could as well be data
/// with a mistake in it. `columns` and a header's `names` are for the refusal.
pub(super) fn find<'a>(
    text: &'a str,
    columns: &str,
    names: &str,
    is_data: impl Fn(&[Cow<str>]) -> bool,
) -> Parsed<(Table<'a>, usize)> {
    let mut rows = Rows::new(text, guess_separator(text));
    let mut sample = rows.sample();
    let numbered = numbered_header(&sample, rows.separator);
    let header = numbered.and_then(|at| sample.drain(..=at).next_back());
    let start = usize::from(header.as_ref().is_some_and(|row| row.cell(0).is_empty()));
    let neither = format!("is neither a header nor a row of {columns}; a header has {names}");
    let stray = |row: &Row| Err(fault!(row.line, "{} {neither}", row.shown()));
    let Some(at) = sample.iter().position(|row| is_data(&row.cells[start..])) else {
        return stray(&rows.next().ok_or(fault!("has no rows"))??);
    };
    let (above, data) = sample.split_at(at);
    let is_stray = |row: &&Row| header.is_some() || could_be_data(row, data, rows.separator);
    if let Some(row) = above.iter().find(is_stray) {
        return stray(row);
    }
    let guess = match (header, column_numbers(&data[0])) {
        (Some(header), _) => format!(" under the column numbers on line {}", header.line),
        (None, Some(_)) => {
            format!(", with line {} as data and not as column numbers", data[0].line)
        }
        (None, None) => ", without a header".into(),
    };
    Ok((Table::bare(data[0].clone(), rows, guess), start))
}

/// Names the columns from `start` on, and starts the guess with those names.
pub(super) fn name_columns(table: &mut Table, start: usize, names: &[&str]) {
    for (heading, name) in table.headings[start..].iter_mut().zip(names) {
        *heading = Heading::new(name);
    }
    if let (Some(guess), [others @ .., last]) = (&mut table.guess, names) {
        guess.insert_str(0, &format!("{} and {last}", others.join(", ")));
    }
}

/// How many columns the row numbers from 0, as pandas heads those without names.
pub(super) fn column_numbers(row: &Row) -> Option<usize> {
    let corner = row.cell(0).is_empty();
    let cells = &row.cells[usize::from(corner)..];
    // Without a corner, floats are data.
    let is = |cell: &str, at: u32| {
        cell.parse() == Ok(f64::from(at)) && (corner || number::is_digits(cell))
    };
    let counts = cells.iter().zip(0..).all(|(cell, at)| is(cell, at));
    (counts && cells.len() >= 2).then_some(cells.len())
}

/// `0,1,2` may be data too. It is a header if it has a corner, or stands out from some column.
fn numbered_header(sample: &[Row], separator: char) -> Option<usize> {
    let at = sample.iter().position(|row| row.texts().any(number::is_number))?;
    let (top, below) = (&sample[at], &sample[at + 1..]);
    let is_whole = |cell: &str| number::is_digits(cell.trim_start_matches('-'));
    let stands_out = |column| !below.iter().any(|row| is_whole(row.cell(column)));
    let is_header = top.cell(0).is_empty() || (0..column_numbers(top)?).any(stands_out);
    let fits = below.first()?.cells.len() == top.cells.len() && separator != SPACES;
    column_numbers(top).and((is_header && fits).then_some(at))
}

fn could_be_data(row: &Row, data: &[Row], separator: char) -> bool {
    let width = data[0].cells.len();
    let is_id = |cell: &str| data.iter().any(|row| row.texts().take(2).any(|id| id == cell));
    let adjoins = row.line + 1 == data[0].line || separator != SPACES;
    // A row with another separator than the rest falls into too few cells.
    let words: Vec<_> =
        row.texts().flat_map(|cell| cell.split([' ', '\t', ';', ','])).take(width + 1).collect();
    let misjoined = words.len() == width
        && (is_id(words[0]) || is_id(words[1]))
        && number::is_number(words[width - 1]);
    is_id(row.cell(0)) || (row.cells.len() == width && adjoins) || misjoined
}
