//! NetJSON's NetworkGraph.

use serde::Deserialize;

use super::fault::{Parsed, ensure, fault, quoted};
use super::json::{self, Document, Scalar};
use super::link_set::LinkSet;

#[derive(Deserialize)]
struct Link {
    source: Scalar,
    target: Scalar,
    cost: Scalar,
}

pub(super) fn read(document: &Document) -> Parsed<LinkSet> {
    let delivery = delivery_from_cost(document.metric.as_deref().unwrap_or("null"))?;
    let mut set = document.nodes_by_id()?;
    document.each("links", document.links, |link: Link, line| {
        let ends = json::ends(&set, &link.source, &link.target)?;
        let cost = link.cost.number("the cost")?;
        ensure!(cost >= 1.0, "the cost {cost} is below a perfect link's 1");
        set.add(ends, delivery(cost), line)
    })?;
    set.keep_best();
    // Most tools list each pair of neighbours once.
    set.fill_reverse();
    Ok(set)
}

fn delivery_from_cost(metric: &str) -> Parsed<fn(f64) -> f64> {
    match metric.trim().to_ascii_lowercase().as_str() {
        // ETX is 1 / (forward × reverse delivery); the file does not say how the two differ.
        "etx" | "etx_ff" | "etx_ffeth" | "etx_float" | "etx_fpm" => Ok(|cost| 1.0 / cost.sqrt()),
        // batadv-vis reports 255 / TQ, and TQ / 255 estimates the forward delivery.
        "tq" => Ok(|cost| 1.0 / cost),
        _ => Err(fault!(
            "the metric {} does not tell delivery probabilities; ETX and TQ do",
            quoted(metric)
        )),
    }
}
