//! Tells the formats apart, and joins links and positions into a network.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::fault::{Fault, Parsed, quoted};
use super::link_set::LinkSet;
use super::positions::{self, Places};
use super::rows::is_comment;
use super::{MAX_LINKS, json, k7, link_table, meshviewer, netjson, read_text, table};
use crate::Result;
use crate::network::{Network, NodeId, Position};
use crate::radio::Propagation;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct LinkOptions {
    pub both_ways: bool,
    pub channel: Option<u64>,
}

/// What tells one kind of JSON document from another.
#[derive(Deserialize)]
struct Outline {
    #[serde(rename = "type")]
    kind: Option<String>,
    metric: Option<String>,
    nodes: Option<IgnoredAny>,
    links: Option<IgnoredAny>,
}

fn read_json(text: &str) -> Parsed<LinkSet> {
    json::check_depth(text)?;
    let outline: Outline = serde_json::from_str(text).map_err(json::fault)?;
    match outline.kind.as_deref().map(str::trim) {
        Some(kind) if kind.eq_ignore_ascii_case("NetworkGraph") => {
            netjson::read(text, outline.metric.as_deref())
        }
        Some(kind) => Err(Fault::new(format!("is of type {}, not NetworkGraph", quoted(kind)))),
        None if outline.metric.is_some() => Err(Fault::new("has no \"type\": \"NetworkGraph\"")),
        None if outline.nodes.is_some() && outline.links.is_some() => meshviewer::read(text),
        None => Err(Fault::new(OTHER_JSON)),
    }
}

const OTHER_JSON: &str = "is JSON, but neither a NetJSON NetworkGraph nor a meshviewer.json";

fn read_links(text: &str, options: LinkOptions) -> Parsed<LinkSet> {
    table::check_length(text, MAX_LINKS)?;
    let mut lines = text.lines().map(str::trim).filter(|l| !l.is_empty() && !is_comment(l));
    let first = lines.next().unwrap_or_default();
    let is_list = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| "[{".contains(c));
    let mut set = if let Some(table) = k7::table(text) {
        k7::read(&table, options.channel)?
    } else if options.channel.is_some() {
        return Err(Fault::new("is not a k7 trace, so it has no channel to choose"));
    } else if first.starts_with('{') {
        read_json(text)?
    } else if first.strip_prefix('[').is_some_and(is_list) {
        return Err(Fault::new(OTHER_JSON));
    } else {
        link_table::read(text)?
    };
    if set.is_empty() {
        return Err(Fault::new("has no links"));
    }
    if options.both_ways {
        set.fill_reverse();
    }
    Ok(set)
}

fn read_places(path: &Path) -> Result<Places> {
    positions::read(&read_text(path)?).map_err(|fault| fault.in_file(path))
}

pub(super) fn radio_network(
    positions: &Path,
    radio: &dyn Propagation,
    min_delivery: f64,
) -> Result<Network> {
    let Places { names, positions } = read_places(positions)?;
    Network::from_positions(positions, radio, min_delivery)?.with_names(names.into_vec())
}

/// Nodes come in the order of the positions file or, without one, of their ids; so the order of
/// the links decides nothing.
pub(super) fn linked_network(
    links: &Path,
    positions: Option<&Path>,
    options: LinkOptions,
    min_delivery: f64,
) -> Result<Network> {
    let set = read_links(&read_text(links)?, options).map_err(|fault| fault.in_file(links))?;
    let (index, names, positions) = match positions {
        Some(path) => {
            let places = read_places(path)?;
            let index = match_nodes(&set, &places, path).map_err(|fault| fault.in_file(links))?;
            (index, places.names.into_vec(), Some(places.positions))
        }
        None => {
            let (names, index) = set.names.in_order();
            let positions = set.positions.as_ref().map(|places| renumbered(places, &index));
            (index, names, positions)
        }
    };
    let strong = set.links().filter(|link| link.2 >= min_delivery);
    let links = strong.map(|(from, to, p, _)| (index[from as usize], index[to as usize], p));
    let network = Network::from_links(names.len(), links)?.with_names(names)?;
    match positions {
        Some(positions) => network.with_positions(positions),
        None => Ok(network),
    }
}

/// Moves each node's position to its new index.
pub(super) fn renumbered(positions: &[Position], index: &[NodeId]) -> Vec<Position> {
    let mut moved = positions.to_vec();
    index.iter().zip(positions).for_each(|(&new, &place)| moved[new as usize] = place);
    moved
}

/// Each node's index among the places. Only a node without links may be missing there.
fn match_nodes(set: &LinkSet, places: &Places, path: &Path) -> Parsed<Vec<NodeId>> {
    let nodes = 0..set.names.len() as NodeId;
    let index: Vec<_> = nodes.map(|node| places.names.get(set.names.name(node))).collect();
    let ends = set.links().flat_map(|(source, target, _, line)| [(line, source), (line, target)]);
    match ends.filter(|&(_, node)| index[node as usize].is_none()).min() {
        Some((line, node)) => {
            let id = quoted(set.names.name(node));
            Err(Fault::at(line, format!("node {id} is not in {}", path.display())))
        }
        None => Ok(index.into_iter().map(Option::unwrap_or_default).collect()),
    }
}
