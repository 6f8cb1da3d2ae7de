use super::Limit;
use crate::network::{NodeId, Position};
use crate::{Error, Result};

/// What a node tells its neighbours about one destination. Each figure is zero at the
/// destination, and infinite where there is no route.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Advert {
    /// The expected transmissions along the best single path.
    pub etx: f64,
    /// The expected transmissions through the node's candidates.
    pub cost: f64,
    /// The node's place in the rule's [`Order`]; lower is nearer the destination.
    pub metric: f64,
}

impl Advert {
    pub(crate) const DESTINATION: Self = Self { etx: 0.0, cost: 0.0, metric: 0.0 };
    pub(crate) const UNREACHABLE: Self =
        Self { etx: f64::INFINITY, cost: f64::INFINITY, metric: f64::INFINITY };
}

/// A node that can hear the one that is choosing.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index in the solver, its address in a protocol.
    pub id: NodeId,
    /// The probability that it receives one frame.
    pub delivery: f64,
    /// What it advertises about the destination.
    pub advert: Advert,
    /// Where it is, if known.
    pub position: Option<Position>,
}

/// All that a node knows when it chooses its candidates for one destination.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct View<'a> {
    /// The node that is choosing.
    pub node: NodeId,
    /// Its neighbours, by id.
    pub neighbours: &'a [Neighbour],
    /// The most candidates it may choose.
    pub limit: Limit,
    /// Where it is, if known.
    pub position: Option<Position>,
    /// Where the destination is, if known.
    pub destination_position: Option<Position>,
}

impl View<'_> {
    /// The node's own single-path cost.
    pub fn etx(&self) -> f64 {
        let through = |n: &Neighbour| 1.0 / n.delivery + n.advert.etx;
        self.neighbours.iter().map(through).fold(f64::INFINITY, f64::min)
    }
}

/// The figure by which a rule tells nearer nodes from farther ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The single-path cost.
    Etx,
    /// The any-path cost.
    Cost,
    /// The distance to the destination. The rule then needs positions.
    Distance,
}

/// A candidate-selection algorithm, as one node's decision.
pub trait Rule: Send + Sync {
    /// The name by which messages refer to it.
    fn name(&self) -> &str;

    /// The order in which nodes choose. Candidates must come earlier in it than the node.
    fn order(&self) -> Order {
        Order::Etx
    }

    /// The ids of the candidates, best first; none where the node has no way forward.
    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>>;
}

/// The expected transmissions from a node through these `(delivery, cost)` candidates, best first
/// (thesis equation C.1).
pub fn anypath_cost(candidates: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let (mut heard, mut onward) = (0.0, 0.0);
    for (delivery, cost) in candidates {
        let share = (1.0 - heard) * delivery;
        if share > 0.0 {
            onward += share * cost;
            heard += share;
        }
    }
    (1.0 + onward) / heard
}

/// A rule's checked decision at one node.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice {
    pub candidates: Vec<Neighbour>,
    pub advert: Advert,
}

/// Runs a rule at one node: the step that the solver and the distributed protocol share.
pub(crate) fn apply(rule: &dyn Rule, view: &View<'_>) -> Result<Choice> {
    let refuse = |cause: String| Error::rule(rule.name(), cause);
    let distance = view.position.zip(view.destination_position).map(|(a, b)| a.distance(b));
    if rule.order() == Order::Distance && distance.is_none() {
        return Err(refuse("needs the positions of the nodes".into()));
    }
    let mut candidates: Vec<Neighbour> = Vec::new();
    for id in rule.select(view)? {
        let neighbour = view.neighbours.iter().find(|neighbour| neighbour.id == id);
        candidates.push(*neighbour.ok_or_else(|| refuse(format!("{id} is not a neighbour")))?);
    }
    let etx = view.etx();
    let cost = anypath_cost(candidates.iter().map(|c| (c.delivery, c.advert.cost)));
    let metric = match rule.order() {
        Order::Etx => etx,
        Order::Cost => cost,
        Order::Distance => distance.unwrap_or(f64::INFINITY),
    };
    Ok(Choice { candidates, advert: Advert { etx, cost, metric } })
}
