//! Freifunk's meshviewer.json.

use serde::Deserialize;

use super::fault::{Parsed, ensure, fault, quoted};
use super::globe::{self, Fix};
use super::json::{self, Document, Scalar};
use super::link_set::LinkSet;

#[derive(Deserialize)]
struct Node {
    node_id: Scalar,
    location: Option<Location>,
}

#[derive(Deserialize)]
struct Location {
    latitude: Option<Scalar>,
    longitude: Option<Scalar>,
}

#[derive(Deserialize)]
struct Link {
    #[serde(rename = "type")]
    kind: Scalar,
    source: Scalar,
    target: Scalar,
    source_tq: Option<Scalar>,
    target_tq: Option<Scalar>,
}

fn fix(location: Location) -> Option<Fix> {
    let degrees = |value: Option<Scalar>| value?.text().parse().ok();
    Some([degrees(location.latitude)?, degrees(location.longitude)?, 0.0]).filter(globe::is_valid)
}

pub(super) fn read(document: &Document) -> Parsed<LinkSet> {
    let (mut set, mut fixes) = (LinkSet::default(), Vec::new());
    document.each("nodes", document.nodes, |node: Node, line| {
        // Files merged from several domains repeat nodes.
        if set.names.add(node.node_id.text(), line)? as usize == fixes.len() {
            fixes.push(node.location.and_then(fix));
        }
        Ok(())
    })?;
    set.positions = fixes.into_iter().collect::<Option<Vec<_>>>().map(|f| globe::to_metres(&f));
    document.each("links", document.links, |link, line| add_link(&mut set, link, line))?;
    ensure!(!set.links.is_empty(), "has no wifi link with a quality above zero");
    set.keep_best();
    Ok(set)
}

fn add_link(set: &mut LinkSet, link: Link, line: u64) -> Parsed<()> {
    let is_among = |kinds: &[&str]| kinds.iter().any(|k| link.kind.text().eq_ignore_ascii_case(k));
    if !is_among(&["wifi", "wireless"]) {
        if !is_among(&["vpn", "tunnel", "other", "cable", "wired"]) {
            let kind = quoted(link.kind.text());
            set.guess =
                Some(format!("a meshviewer.json, without the links of unknown type {kind}"));
        }
        return Ok(());
    }
    let (a, b) = json::ends(set, &link.source, &link.target)?;
    for (name, tq, ends) in
        [("source_tq", link.source_tq, (a, b)), ("target_tq", link.target_tq, (b, a))]
    {
        match tq.ok_or_else(|| fault!("{name} is missing"))?.number(name)? {
            // What an end that has not reported the link gets.
            0.0 => {}
            delivery @ 0.0..=1.0 => set.add(ends, delivery, line)?,
            other => return Err(fault!("{name} {other} is not between 0 and 1")),
        }
    }
    Ok(())
}
