//! NetworkX's edge lists and node-link JSON, whose links have named attributes.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::fault::{Parsed, fault, quoted};
use super::heading::Heading;
use super::json::{self, Document, Scalar};
use super::link_set::LinkSet;
use super::link_table::{DELIVERY, taken_for_delivery};
use super::number;
use super::rows::data_lines;

#[derive(Deserialize)]
struct Link {
    source: Scalar,
    target: Scalar,
    #[serde(flatten)]
    attributes: BTreeMap<String, Value>,
}

/// A link's delivery. Its attribute must be the `chosen` one, which the first link sets.
fn delivery(attributes: &[(&str, impl AsRef<str>)], chosen: &mut Option<Heading>) -> Parsed<f64> {
    let mut headings: Vec<_> = attributes.iter().map(|pair| Heading::new(pair.0)).collect();
    let missing = || fault!("the link has no attribute {}", DELIVERY.names());
    let at = DELIVERY.choose(&headings)?.ok_or_else(missing)?;
    let (first, (name, value)) = (chosen.get_or_insert(headings.swap_remove(at)), &attributes[at]);
    if first.typed != *name {
        let [here, there] = [name, &*first.typed].map(quoted);
        return Err(fault!("this link's delivery is {here}, but the first link's is {there}"));
    }
    number::probability(value.as_ref(), first.is_percent())
}

pub(super) fn node_link(document: &Document) -> Parsed<LinkSet> {
    let (mut set, mut chosen) = (document.nodes_by_id()?, None);
    // The name depends on NetworkX's version.
    let name = if document.links.is_some() { "links" } else { "edges" };
    document.each(name, document.links.or(document.edges), |link: Link, line| {
        let ends = json::ends(&set, &link.source, &link.target)?;
        let text =
            |value: &Value| value.as_str().map_or_else(|| value.to_string(), |s| s.trim().into());
        let attributes: Vec<_> = link.attributes.iter().map(|(k, v)| (&**k, text(v))).collect();
        set.add(ends, delivery(&attributes, &mut chosen)?, line)
    })?;
    set.keep_best();
    let is_directed = document.directed == Some(true);
    if !is_directed {
        set.fill_reverse();
    }
    let format = if is_directed { "a directed graph" } else { "an undirected graph" };
    let doubtful = chosen.filter(|name| document.directed.is_none() || DELIVERY.fits_vaguely(name));
    set.guess = doubtful.map(|name| taken_for_delivery(format, &name));
    Ok(set)
}

/// Lines such as `a b {'weight': 0.5}`.
pub(super) fn edge_list(text: &str) -> Parsed<LinkSet> {
    let (mut set, mut chosen) = (LinkSet::default(), None);
    let mut add = |line, row| {
        let stray = || fault!("{} is not two ids and their attributes in braces", quoted(row));
        let (ids, attributes) = edge(row).ok_or_else(stray)?;
        let ends = set.add_ends(ids, line)?;
        set.add(ends, delivery(&entries(attributes), &mut chosen)?, line)
    };
    data_lines(text).try_for_each(|(line, row)| add(line, row).map_err(|fault| fault.on(line)))?;
    // The file does not say whether its graph was directed.
    set.guess = chosen.map(|name| taken_for_delivery("directed edges", &name));
    set.checked(text)
}

/// A line's two ids, and what stands between its braces.
pub(super) fn edge(line: &str) -> Option<([&str; 2], &str)> {
    let (ends, attributes) = line.trim().strip_suffix('}')?.split_once('{')?;
    let ends = ends.trim_end_matches(' ');
    let separator = ends.chars().next_back().filter(|c| ",;\t".contains(*c)).unwrap_or(' ');
    let ids: Vec<_> = ends.split(separator).map(str::trim).filter(|id| !id.is_empty()).collect();
    Some((ids.try_into().ok()?, attributes))
}

/// The keys and values of a dictionary as Python prints it.
fn entries(dictionary: &str) -> Vec<(&str, &str)> {
    let (mut depth, mut quote, mut escaped) = (0, None, false);
    let ends_entry = |c: char| {
        match (quote, c) {
            _ if escaped => escaped = false,
            (Some(_), '\\') => escaped = true,
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            (None, _) => return c == ',' && depth == 0,
        }
        false
    };
    let pairs = dictionary.split(ends_entry).filter_map(|entry| entry.split_once(':'));
    pairs.map(|(key, value)| (plain(key), plain(value))).collect()
}

/// A value without its quotes, or the `np.float64(…)` that numpy 2 prints around it.
fn plain(value: &str) -> &str {
    let value = value.trim();
    let wrapped =
        value.strip_prefix("np.").and_then(|call| call.strip_suffix(')')?.split_once('('));
    wrapped.map_or(value, |(_, inside)| inside).trim_matches(['\'', '"'])
}
