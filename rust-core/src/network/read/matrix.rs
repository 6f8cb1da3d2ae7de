//! A square matrix of delivery probabilities: a row for each source, a column for each target.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Parsed, ensure, fault, quoted};
use super::headerless::column_numbers;
use super::link_set::LinkSet;
use super::number::{is_fraction, is_number, probability};
use super::rows::{Row, Rows, SPACES, each_row, guess_separator};
use crate::network::NodeId;

/// How a matrix is labelled.
enum Shape {
    /// Not at all; it has so many columns.
    Bare(usize),
    Above,
    /// Above and to the left. `notes` are the places in a row that hold remarks, from the left.
    Both {
        labels: Vec<String>,
        notes: Vec<usize>,
    },
}

/// The links of a matrix, or `None` if the text does not look like one.
pub(super) fn read(text: &str) -> Parsed<Option<LinkSet>> {
    let rows = Rows::new(text, guess_separator(text));
    let sample = rows.sample();
    let whole_file = rows.clone().nth(sample.len()).is_none();
    let is_title = |row: &&Row| {
        !row.texts().any(is_fraction) && row.texts().filter(|cell| is_number(cell)).count() < 2
    };
    let titles = sample.iter().take_while(is_title).count();
    let mut starts = 0..sample.len().min(titles + 1);
    let found = starts.find_map(|at| Some((&sample[at], shape(&sample[at..], whole_file)?)));
    found.map(|(top, shape)| collect(rows, top, shape)).transpose()
}

fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "—", "na", "n/a", "nan"].iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

fn is_value(cell: &str) -> bool {
    is_blank(cell) || probability(cell, false).is_ok()
}

fn is_numeric(cell: &str) -> bool {
    is_blank(cell) || is_number(cell)
}

/// The shape of a matrix that starts with these rows, which may be only the first of many.
fn shape(rows: &[Row], whole_file: bool) -> Option<Shape> {
    let (top, below) = rows.split_first()?;
    if top.cells.len() < 2 || below.is_empty() || is_numbered_list(top, below) {
        return None;
    }
    let fit = |rows: usize, size: usize| rows == size || (!whole_file && rows < size);
    let all_values = |rows: &[Row]| rows.iter().all(|row| row.texts().all(is_value));
    let widest = rows.iter().map(|row| row.cells.len()).max()?;
    // `,0,1` heads a matrix of two nodes, though its cells are all probabilities.
    if fit(rows.len(), widest) && all_values(rows) && top.cells != ["", "0", "1"] {
        return Some(Shape::Bare(widest));
    }
    if !top.texts().any(is_fraction) {
        let heads: FxHashSet<_> = below.iter().map(|row| row.cell(0).to_lowercase()).collect();
        let has_row = |label: &str| heads.contains(&label.to_lowercase());
        // R writes no corner cell.
        let cornerless = has_row(top.cell(0)) && widest > top.cells.len();
        let (mut labels, mut notes) = (Vec::new(), Vec::new());
        for (column, label) in (1..).zip(&top.cells[usize::from(!cornerless)..]) {
            if !has_row(label) && holds_notes(below, column) {
                notes.push(column);
            } else {
                labels.push(label.to_string());
            }
        }
        let named = labels.iter().filter(|label| has_row(label)).count();
        let three_numbers = widest == 3 && is_number(top.cell(0));
        let exact = named == below.len() && fit(named, labels.len()) && !three_numbers;
        // Under a row that cannot be a link, a matrix with a mistake in it is still a matrix.
        let no_link = top.cell(0).is_empty() || !top.texts().any(is_number);
        let first = without(below[0].clone(), &notes);
        let near = no_link && 2 * named > below.len() && is_numeric(first.cell(1));
        let cornered = top.cell(0).is_empty()
            && !below[0].cell(0).is_empty()
            && below[0].texts().skip(1).all(is_value);
        if labels.len() >= 2 && (exact || near || cornered) {
            return Some(Shape::Both { labels, notes });
        }
        if fit(below.len(), top.cells.len()) && all_values(below) {
            return Some(Shape::Above);
        }
    }
    let fraction_for_id = rows.iter().any(|row| row.texts().take(2).any(is_fraction));
    (fraction_for_id && top.texts().all(is_numeric)).then_some(Shape::Bare(widest))
}

/// pandas numbers the three columns of a list of links as it does those of a matrix.
fn is_numbered_list(top: &Row, below: &[Row]) -> bool {
    let start = usize::from(top.cell(0).is_empty());
    let square = below.len() == 3 && below.iter().all(|row| row.texts().skip(start).all(is_value));
    let has_ids = |row: &Row| !row.texts().skip(start).take(2).any(is_fraction);
    column_numbers(top) == Some(3) && !square && below.iter().all(has_ids)
}

/// Whether a column has some text, and no number that could be a delivery with its row missing.
fn holds_notes(rows: &[Row], column: usize) -> bool {
    let mut cells = rows.iter().map(|row| row.cell(column));
    !cells.clone().any(is_number) && !cells.all(is_blank)
}

fn without<'a>(mut row: Row<'a>, columns: &[usize]) -> Row<'a> {
    for &column in columns.iter().rev() {
        if column < row.cells.len() {
            row.cells.remove(column);
        }
        row.width -= usize::from(column < row.width);
    }
    row
}

fn collect(rows: Rows, top: &Row, shape: Shape) -> Parsed<LinkSet> {
    let (headed, labelled) =
        (!matches!(shape, Shape::Bare(_)), matches!(shape, Shape::Both { .. }));
    let (labels, notes) = match shape {
        Shape::Bare(size) => ((0..size).map(|column| column.to_string()).collect(), Vec::new()),
        Shape::Above => (top.texts().map(str::to_owned).collect(), Vec::new()),
        Shape::Both { labels, notes } => (labels, notes),
    };
    let guess = (!labelled).then(|| "a matrix with a row for each source".into());
    let mut set = LinkSet { guess, ..LinkSet::default() };
    // `None` where several labels differ by case alone.
    let mut in_any_case = FxHashMap::default();
    for id in &labels {
        if let Some(node) = set.names.get(id) {
            return Err(set.names.listed_twice(node, "").on(top.line));
        }
        let node = set.names.add(id, top.line).map_err(|fault| fault.on(top.line))?;
        in_any_case.entry(id.to_lowercase()).and_modify(|one| *one = None).or_insert(Some(node));
    }
    let (size, spaces) = (labels.len(), rows.separator == SPACES);
    let percent = labelled && top.cell(0).contains('%');
    let (mut seen, mut in_turn) = (vec![false; size], 0..size as NodeId);
    let body = rows.starting_at(top.line + u64::from(headed)).map(|row| Ok(without(row?, &notes)));
    each_row(body, |row| {
        let id = row.cell(0);
        let source = if labelled {
            let column = set.names.get(id).or_else(|| {
                // Headers are what gets capitalised, so the row has the id as it is used elsewhere.
                (*in_any_case.get(&id.to_lowercase())?).inspect(|&node| set.names.respell(node, id))
            });
            column.ok_or_else(|| fault!("the matrix has a row but no column {}", quoted(id)))?
        } else {
            in_turn
                .next()
                .ok_or_else(|| fault!("the matrix has more rows than its {size} columns"))?
        };
        ensure!(!seen[source as usize], "the matrix has a second row {}", quoted(id));
        seen[source as usize] = true;
        let values = &row.cells[usize::from(labelled)..];
        // Empty cells at the end count, where the separator can show them.
        let written = if spaces { values.len() } else { row.width - usize::from(labelled) };
        let fits = (values.len()..=written).contains(&size);
        ensure!(fits, "this row of the matrix has {} values, not {size}", values.len());
        for (target, cell) in (0..).zip(values).filter(|(_, cell)| !is_blank(cell)) {
            let delivery = probability(cell, percent)?;
            if delivery > 0.0 {
                set.add((source, target), delivery, row.line)?;
            }
        }
        Ok(())
    })?;
    match seen.iter().position(|seen| !seen).map(|node| set.names.quoted(node as NodeId)) {
        None => Ok(set),
        Some(id) => Err(fault!(top.line, "the matrix is not square: {id} has no row")),
    }
}
