use super::{Limit, Order};
use crate::Result;
use crate::network::{NodeId, Position};

/// What a node tells its neighbours about one destination. Each figure is zero at the
/// destination, and infinite where there is no route.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Advert {
    /// The expected transmissions along the best single path.
    pub etx: f64,
    /// The expected transmissions through the node's candidates; infinite if they can strand a packet.
    pub cost: f64,
    /// The node's place in the rule's [`Order`]; lower is nearer the destination.
    /// [`Order::Distance`] gives the distance even where there is no route.
    pub metric: f64,
}

impl Advert {
    pub(crate) const DESTINATION: Self = Self { etx: 0.0, cost: 0.0, metric: 0.0 };
    pub(crate) const UNREACHABLE: Self =
        Self { etx: f64::INFINITY, cost: f64::INFINITY, metric: f64::INFINITY };

    /// An advert with these figures, as for a test of your own rule.
    pub fn new(etx: f64, cost: f64, metric: f64) -> Self {
        Self { etx, cost, metric }
    }

    /// Whether this is the destination's own advert.
    pub fn is_destination(&self) -> bool {
        self.etx == 0.0
    }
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

impl Neighbour {
    /// A neighbour whose position is not known.
    pub fn new(id: NodeId, delivery: f64, advert: Advert) -> Self {
        Self { id, delivery, advert, position: None }
    }
}

/// All that a node knows when it chooses its candidates for one destination.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct View<'a> {
    /// The node that is choosing.
    pub node: NodeId,
    /// All its neighbours, by id: farther ones and those without a route too.
    pub neighbours: &'a [Neighbour],
    /// The most candidates it may choose.
    pub limit: Limit,
    /// Where it is, if known.
    pub position: Option<Position>,
    /// Where the destination is, if known.
    pub destination_position: Option<Position>,
}

impl<'a> View<'a> {
    /// A view without positions, as for a test of your own rule.
    pub fn new(node: NodeId, neighbours: &'a [Neighbour], limit: Limit) -> Self {
        Self { node, neighbours, limit, position: None, destination_position: None }
    }

    /// The node's own single-path cost.
    pub fn etx(&self) -> f64 {
        let through = |n: &Neighbour| Order::Etx.through(n.delivery, n.advert.etx);
        self.neighbours.iter().map(through).fold(f64::INFINITY, f64::min)
    }

    /// The node's own distance to the destination, if both positions are known.
    pub fn distance(&self) -> Option<f64> {
        Some(self.position?.distance(self.destination_position?))
    }
}

/// A candidate-selection algorithm, as one node's decision.
///
/// A rule may be asked about one node several times, and must give the same answer to the same
/// view. This one takes the strongest links that lead nearer:
///
/// ```
/// use anypath::network::{Network, NodeId};
/// use anypath::selection::{Limit, Rule, View, solve};
///
/// struct Strongest;
///
/// impl Rule for Strongest {
///     fn name(&self) -> &str {
///         "strongest"
///     }
///
///     fn select(&self, view: &View<'_>) -> anypath::Result<Vec<NodeId>> {
///         let own = view.etx();
///         let mut nearer: Vec<_> = view.neighbours.iter().filter(|n| n.advert.etx < own).collect();
///         nearer.sort_by(|a, b| b.delivery.total_cmp(&a.delivery));
///         nearer.truncate(view.limit.get());
///         nearer.sort_by(|a, b| a.advert.cost.total_cmp(&b.advert.cost));
///         Ok(nearer.iter().map(|n| n.id).collect())
///     }
/// }
///
/// let network = Network::from_links(3, [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.2)])?;
/// let solution = solve(&network, 2, &Strongest, Limit::new(2)?)?;
/// assert_eq!(solution.candidates(0), [2, 1]);
/// # Ok::<(), anypath::Error>(())
/// ```
pub trait Rule: Send + Sync {
    /// The name by which messages refer to it.
    fn name(&self) -> &str;

    /// The order in which nodes choose. Candidates that come earlier in it cannot form a loop.
    fn order(&self) -> Order {
        Order::Etx
    }

    /// The ids of the candidates, best first; none where the node has no way forward.
    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>>;

    /// Only this crate can name the type, so only its own rules can override this.
    #[doc(hidden)]
    fn method(&self) -> Method {
        Method::FixedPoint
    }
}

/// How the solver may run a rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Ask every node until nothing changes, and check for loops.
    FixedPoint,
    /// The same, after checking that there are not too many subsets to search.
    Exhaustive,
    /// Ask every node once, in order: the rule looks only at nearer neighbours.
    OnePass,
    /// The rule is `optimal`, which has a solver of its own.
    Optimal,
}

/// Whether a rule is the built-in `optimal`, whatever name it goes by.
pub(crate) fn is_optimal(rule: &dyn Rule) -> bool {
    rule.method() == Method::Optimal
}
