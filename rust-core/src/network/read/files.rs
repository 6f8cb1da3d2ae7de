//! Joins a file of links and a file of positions into a network.

use std::path::Path;

use super::fault::Fault;
use super::read_text;
use crate::Result;
use crate::network::{Network, NodeId, Position};
use crate::radio::Propagation;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct LinkOptions {
    pub both_ways: bool,
    pub channel: Option<u64>,
}

fn rows<T: serde::de::DeserializeOwned>(path: &Path) -> Result<Vec<T>> {
    let text = read_text(path)?;
    let rows: csv::Result<_> = csv::Reader::from_reader(text.as_bytes()).deserialize().collect();
    rows.map_err(|error| Fault::new(error.to_string()).in_file(path))
}

fn places(path: &Path) -> Result<(Vec<String>, Vec<Position>)> {
    let rows = rows::<(String, f64, f64)>(path)?;
    Ok(rows.into_iter().map(|(id, x, y)| (id, Position::new(x, y))).unzip())
}

pub(super) fn radio_network(path: &Path, radio: &dyn Propagation, min: f64) -> Result<Network> {
    let (names, positions) = places(path)?;
    Network::from_positions(positions, radio, min)?.with_names(names)
}

pub(super) fn linked_network(
    links: &Path,
    positions: Option<&Path>,
    options: LinkOptions,
    min_delivery: f64,
) -> Result<Network> {
    let (names, positions) = positions.map(places).transpose()?.unzip();
    let mut names = names.unwrap_or_default();
    let mut index = |name: String| {
        names.iter().position(|known| *known == name).unwrap_or_else(|| {
            names.push(name);
            names.len() - 1
        }) as NodeId
    };
    let mut list = Vec::new();
    for (source, target, delivery) in rows::<(String, String, f64)>(links)? {
        let (source, target) = (index(source), index(target));
        list.push((source, target, delivery));
        list.extend(options.both_ways.then_some((target, source, delivery)));
    }
    let network = Network::from_links(names.len(), list)?.without_links_below(min_delivery)?;
    match positions {
        Some(positions) => network.with_names(names)?.with_positions(positions),
        None => network.with_names(names),
    }
}
