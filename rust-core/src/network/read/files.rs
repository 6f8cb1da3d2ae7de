//! Tells the formats apart, and joins links and positions into a network.

use std::path::Path;

use super::extent::Extent;
use super::fault::{Parsed, ensure, fault, quoted};
use super::json::Document;
use super::link_set::LinkSet;
use super::rows::data_lines;
use super::{
    MAX_LINKS, foreign, k7, link_table, meshviewer, netjson, networkx, positions, read_text, table,
};
use crate::Result;
use crate::network::{Network, NodeId, Position};
use crate::radio::Propagation;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct LinkOptions {
    pub both_ways: bool,
    pub channel: Option<u64>,
}

fn read_json(text: &str) -> Parsed<LinkSet> {
    let document = Document::parse(text)?;
    let Document { nodes, links, edges, directed, .. } = document;
    if let Some(kind) = document.kind.as_deref().map(str::trim) {
        let is_graph = kind.eq_ignore_ascii_case("NetworkGraph");
        ensure!(is_graph, "is of type {}, not NetworkGraph", quoted(kind));
        return netjson::read(&document);
    }
    ensure!(document.metric.is_none(), "has no \"type\": \"NetworkGraph\"");
    ensure!(nodes.and(links.or(edges)).is_some(), "{OTHER_JSON}");
    let is_map = links.is_some() && directed.is_none() && text.contains("\"node_id\"");
    if is_map { meshviewer::read(&document) } else { networkx::node_link(&document) }
}

const OTHER_JSON: &str =
    "is JSON, but neither a NetJSON NetworkGraph, NetworkX's node-link data nor a meshviewer.json";

fn read_links(text: &str, options: LinkOptions) -> Parsed<LinkSet> {
    table::check_length(text, MAX_LINKS)?;
    let first = data_lines(text).next().map_or("", |(_, line)| line.trim());
    let is_list = |rest: &str| rest.trim_start().chars().next().is_none_or(|c| "[{".contains(c));
    let mut set = if let Some(table) = k7::table(text) {
        k7::read(text, &table, options.channel)?
    } else if options.channel.is_some() {
        return Err(fault!("is not a k7 trace, so it has no channel to choose"));
    } else if first.starts_with('{') {
        read_json(text)?
    } else if first.strip_prefix('[').is_some_and(is_list) {
        return Err(fault!("{OTHER_JSON}"));
    } else if networkx::edge(first).is_some() {
        networkx::edge_list(text)?
    } else {
        link_table::read(text)?
    };
    ensure!(!set.links.is_empty(), "has no links");
    if options.both_ways {
        set.fill_reverse();
    }
    Ok(set)
}

/// Reads a file, and adds to `guesses` what it was taken for if that was open.
fn read_file(
    path: &Path,
    guesses: &mut Vec<String>,
    read: impl FnOnce(&str) -> Parsed<LinkSet>,
) -> Result<LinkSet> {
    let text = read_text(path)?;
    // Other formats are looked for only after a refusal, so that no table is mistaken for one.
    let set = read(&text).map_err(|f| foreign::recognise(&text).unwrap_or(f).in_file(path))?;
    guesses.extend(set.guess.iter().map(|guess| format!("{}: read as {guess}", path.display())));
    Ok(set)
}

/// Adds to each guess what came of it, so that a wrong one shows.
fn with_notes(network: Network, guesses: &[String]) -> (Network, Vec<String>) {
    let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let mut facts =
        vec![counted(network.node_count(), "node"), counted(network.link_count(), "link")];
    facts.extend(network.positions().map(|places| Extent::of(places).to_string()));
    (network, guesses.iter().map(|guess| format!("{guess}: {}", facts.join(", "))).collect())
}

pub(super) fn radio_network(
    path: &Path,
    radio: &dyn Propagation,
    min_delivery: f64,
) -> Result<(Network, Vec<String>)> {
    let mut guesses = Vec::new();
    let set = read_file(path, &mut guesses, |text| positions::read(text, false))?;
    let network = Network::from_positions(set.positions.unwrap_or_default(), radio, min_delivery)?;
    Ok(with_notes(network.with_names(set.names.ids)?, &guesses))
}

/// Nodes come in the order of the positions file or, without one, of their ids; so the order of
/// the links decides nothing.
pub(super) fn linked_network(
    links: &Path,
    positions: Option<&Path>,
    options: LinkOptions,
    min_delivery: f64,
) -> Result<(Network, Vec<String>)> {
    let mut guesses = Vec::new();
    let set = read_file(links, &mut guesses, |text| read_links(text, options))?;
    let (index, names, positions) = if let Some(path) = positions {
        let places = read_file(path, &mut guesses, |text| positions::read(text, true))?;
        let index = match_nodes(&set, &places, path).map_err(|fault| fault.in_file(links))?;
        (index, places.names.ids, places.positions)
    } else {
        let (names, index) = set.names.in_order();
        let positions = set.positions.map(|places| renumbered(&places, &index));
        (index, names, positions)
    };
    let strong = set.links.iter().filter(|link| link.delivery >= min_delivery);
    let links = strong.map(|l| (index[l.ends.0 as usize], index[l.ends.1 as usize], l.delivery));
    let mut network = Network::from_links(names.len(), links)?.with_names(names)?;
    if let Some(positions) = positions {
        network = network.with_positions(positions)?;
    }
    Ok(with_notes(network, &guesses))
}

/// Moves each node's position to its new index.
pub(super) fn renumbered(positions: &[Position], index: &[NodeId]) -> Vec<Position> {
    let mut moved = positions.to_vec();
    index.iter().zip(positions).for_each(|(&new, &place)| moved[new as usize] = place);
    moved
}

/// Each node's index among the places. Only a node without links may be missing there.
fn match_nodes(set: &LinkSet, places: &LinkSet, path: &Path) -> Parsed<Vec<NodeId>> {
    let index: Vec<_> = set.names.ids.iter().map(|id| places.names.get_or_whole(id)).collect();
    let ends = set.links.iter().flat_map(|l| [(l.line, l.ends.0), (l.line, l.ends.1)]);
    if let Some((line, node)) = ends.filter(|&(_, node)| index[node as usize].is_none()).min() {
        return Err(fault!(line, "node {} is not in {}", set.names.quoted(node), path.display()));
    }
    Ok(index.into_iter().map(Option::unwrap_or_default).collect())
}
