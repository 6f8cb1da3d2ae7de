//! A rule's decision at one node, checked.

use super::{Advert, Neighbour, Order, Rule, View, anypath_cost};
use crate::network::NodeId;
use crate::{Error, Result};

/// A rule's checked decision at one node.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice {
    pub candidates: Vec<Neighbour>,
    pub advert: Advert,
}

/// Runs a rule at one node: the step that the solver and the distributed protocol share.
/// A message calls the nodes what `name` says.
pub(crate) fn apply_naming(
    rule: &dyn Rule,
    view: &View<'_>,
    name: &dyn Fn(NodeId) -> String,
) -> Result<Choice> {
    let order = rule.order();
    if order == Order::Distance && view.distance().is_none() {
        return Err(needs_positions(rule));
    }
    let ids = rule.select(view)?;
    if ids.len() > view.limit.get() {
        let (node, count, limit) = (name(view.node), ids.len(), view.limit);
        let cause = format!("node '{node}' lists {count} candidates, but the limit is {limit}");
        return Err(Error::rule(rule.name(), cause));
    }
    let find = |id| match view.neighbours.binary_search_by_key(&id, |n| n.id) {
        Ok(at) => Some(view.neighbours[at]),
        Err(_) => view.neighbours.iter().find(|n| n.id == id).copied(),
    };
    let candidates = check_candidates(view.node, &ids, find, name)
        .map_err(|cause| Error::rule(rule.name(), cause))?;
    let cost = anypath_cost(candidates.iter().map(|c| (c.delivery, c.advert.cost)));
    let advert = Advert { etx: view.etx(), cost, metric: order.metric(view).unwrap_or(cost) };
    Ok(Choice { candidates, advert })
}

pub(super) fn needs_positions(rule: &dyn Rule) -> Error {
    Error::rule(rule.name(), "needs the positions of the nodes")
}

/// Looks each of a node's candidates up among its neighbours, or says what is wrong with the list.
pub(crate) fn check_candidates<T>(
    node: NodeId,
    candidates: &[NodeId],
    find: impl Fn(NodeId) -> Option<T>,
    name: &dyn Fn(NodeId) -> String,
) -> std::result::Result<Vec<T>, String> {
    let refuse = |id, fault| format!("node '{}' lists '{}'{fault}", name(node), name(id));
    if !candidates.is_sorted_by(|a, b| a < b) {
        let mut sorted = candidates.to_vec();
        sorted.sort_unstable();
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(refuse(pair[0], " twice"));
        }
    }
    let found = |&id| find(id).ok_or_else(|| refuse(id, ", which is not a neighbour"));
    candidates.iter().map(found).collect()
}
