//! NetJSON's NetworkGraph.

use serde::Deserialize;

use super::fault::{Fault, Parsed, quoted};
use super::json::{self, Scalar};
use super::link_set::LinkSet;

#[derive(Deserialize)]
struct Node {
    id: Scalar,
}

#[derive(Deserialize)]
struct Link {
    source: Scalar,
    target: Scalar,
    cost: Scalar,
}

pub(super) fn read(text: &str, metric: Option<&str>) -> Parsed<LinkSet> {
    let delivery = delivery_from_cost(metric.unwrap_or("null"))?;
    let mut set = LinkSet::default();
    json::for_each(text, "nodes", |node: Node, line| {
        set.names.add(node.id.text(), line).map(drop)
    })?;
    json::for_each(text, "links", |link: Link, line| {
        let source = link.source.node(&set.names, line)?;
        let target = link.target.node(&set.names, line)?;
        match link.cost.number("the cost", line)? {
            cost @ 1.0.. => set.add(source, target, delivery(cost), line),
            cost => Err(Fault::at(line, format!("the cost {cost} is below a perfect link's 1"))),
        }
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
        _ => Err(Fault::new(format!(
            "the metric {} does not tell delivery probabilities; ETX and TQ do",
            quoted(metric)
        ))),
    }
}
