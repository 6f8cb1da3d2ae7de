//! A user's own candidate table.

use std::path::Path;

use super::fault::{Parsed, ensure, fault, quoted};
use super::heading::Role;
use super::names::Names;
use super::rows::{Row, Rows, SPACES, each_row, guess_separator};
use super::table::{self, Table};
use super::{MAX_LINKS, number, read_text};
use crate::Result;
use crate::network::{Network, NodeId};

const NODE: Role = Role::new("node", "id nodeid", "name source src from sender");
const RANK: Role = Role::new("rank", "priority order", "");

/// Reads each node's candidates, best first, in the order of the network's nodes.
///
/// A row holds a node and its candidates, or a node, one candidate and perhaps its rank. A node
/// without a row has no candidates. Every candidate must be a node that the network links to.
pub fn read_candidates(path: impl AsRef<Path>, network: &Network) -> Result<Vec<Vec<NodeId>>> {
    let path = path.as_ref();
    read(&read_text(path)?, network).map_err(|fault| fault.in_file(path))
}

#[derive(Default)]
struct Columns {
    node: usize,
    /// `None` for all the other cells of a row.
    candidates: Option<Vec<usize>>,
    rank: Option<usize>,
}

#[derive(Clone)]
struct Entry {
    rank: f64,
    candidate: NodeId,
    line: u64,
}

fn read(text: &str, network: &Network) -> Parsed<Vec<Vec<NodeId>>> {
    table::check_length(text, MAX_LINKS)?;
    let names = Names::of(network.nodes().map(|node| network.name(node)));
    names.check_comments(text)?;
    let mut lists = vec![Vec::new(); network.node_count()];
    let is_header = |table: &Table| table.has(&NODE) && !candidate_columns(table).is_empty();
    if let Some(table) = Table::find(text, is_header) {
        // Under "node,candidates" the list may run on past the header's end.
        let closed = |columns: &Vec<_>| table.headings.len() != 2 || *columns != [1];
        let candidates = Some(candidate_columns(&table)).filter(closed);
        let ragged = candidates.is_none() || table.body.separator == SPACES;
        let columns =
            Columns { node: table.required(&NODE)?, candidates, rank: table.column(&RANK)? };
        table.each_row(ragged, |row| add_row(row, &columns, &names, network, &mut lists))?;
    } else {
        let is_title = |row: &Row| row.texts().take(2).all(|id| find(&names, id).is_err());
        let rows = Rows::new(text, guess_separator(text));
        let rows = rows.skip_while(|row| row.as_ref().is_ok_and(is_title));
        each_row(rows, |row| add_row(row, &Columns::default(), &names, network, &mut lists))?;
    }
    ensure!(!lists.iter().all(Vec::is_empty), "gives no node of the network a candidate");
    lists.into_iter().map(|list| in_order(list, &names)).collect()
}

/// The columns `candidates`, or `candidate 1`, `candidate 2` and so on, by their numbers.
fn candidate_columns(table: &Table) -> Vec<usize> {
    const STEMS: [&str; 8] =
        ["candidate", "candidates", "forwarder", "forwarders", "nexthop", "nexthops", "cand", "c"];
    let numbered = table.headings.iter().enumerate().filter_map(|(column, heading)| {
        let stem = heading.name.trim_end_matches(|c: char| c.is_ascii_digit());
        let number: Option<u32> = heading.name[stem.len()..].parse().ok();
        (STEMS.contains(&stem) && heading.name != "c").then_some((number, column))
    });
    let mut numbered: Vec<_> = numbered.collect();
    numbered.sort_unstable();
    numbered.into_iter().map(|(_, column)| column).collect()
}

/// Also finds an id written as a float, or after an apostrophe that keeps it from being a formula.
fn find(names: &Names, id: &str) -> Parsed<NodeId> {
    let found = names.get_or_whole(id).or_else(|| names.get(id.strip_prefix('\'')?));
    found.ok_or_else(|| fault!("there is no node {} in the network", quoted(id)))
}

/// A cell is one id or, failing that, a list of them.
fn nodes_in(cell: &str, names: &Names) -> Parsed<Vec<NodeId>> {
    if let Ok(node) = find(names, cell) {
        return Ok(vec![node]);
    }
    let list = cell.trim_matches(['[', ']', '{', '}', '-']);
    let marked = list.contains([',', ';', '|']);
    let ids = list.split(|c| matches!(c, ',' | ';' | '|') || (!marked && c == ' '));
    let ids = ids.map(|id| id.trim().trim_matches(['\'', '"'])).filter(|id| !id.is_empty());
    ids.map(|id| find(names, id)).collect()
}

fn add_row(
    row: &Row,
    columns: &Columns,
    names: &Names,
    network: &Network,
    lists: &mut [Vec<Entry>],
) -> Parsed<()> {
    let id = row.cell(columns.node);
    let (node, mut candidates) = (find(names, id)?, Vec::new());
    for column in columns.candidates.clone().unwrap_or_else(|| (1..row.cells.len()).collect()) {
        candidates.extend(nodes_in(row.cell(column), names)?);
    }
    let list = &mut lists[node as usize];
    if let Some(&Entry { line, .. }) = list.first() {
        // Only rows of one candidate each add up to a list.
        let adds_up = candidates.len() <= 1 && list.get(1).is_none_or(|next| next.line != line);
        ensure!(adds_up, "node {} already has candidates on line {line}", quoted(id));
    }
    for candidate in candidates {
        let (from, to) = (|| names.quoted(node), || names.quoted(candidate));
        let is_linked = network.delivery(node, candidate) > 0.0;
        ensure!(is_linked, "{} has no usable link to its candidate {}", from(), to());
        ensure!(list.iter().all(|e| e.candidate != candidate), "{} lists {} twice", from(), to());
        let rank = match columns.rank.map(|column| row.cell(column)) {
            Some(cell) => {
                number::small(cell).ok_or_else(|| fault!("{} is no rank", quoted(cell)))?
            }
            None => list.len() as f64,
        };
        list.push(Entry { rank, candidate, line: row.line });
    }
    Ok(())
}

fn in_order(mut list: Vec<Entry>, names: &Names) -> Parsed<Vec<NodeId>> {
    list.sort_by(|a, b| a.rank.total_cmp(&b.rank));
    if let Some([first, second]) = list.windows(2).find(|pair| pair[0].rank == pair[1].rank) {
        let [a, b] = [first, second].map(|entry| names.quoted(entry.candidate));
        return Err(fault!(second.line, "{a} and {b} have the same rank"));
    }
    Ok(list.into_iter().map(|entry| entry.candidate).collect())
}
