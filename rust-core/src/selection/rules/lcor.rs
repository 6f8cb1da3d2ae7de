use super::BuiltIn;
use crate::network::{Network, NodeId};
use crate::selection::cost::Tally;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, below, rank};
use crate::selection::{Limit, Order, View};
use crate::{Error, Result};

/// The most subsets of one node's neighbours, and of all nodes' for all destinations.
const MAX_SUBSETS_AT_A_NODE: f64 = 5e7;
const MAX_SUBSETS: f64 = 2e9;

/// A later set must be cheaper by this share, so that rounding does not overrule the tie rule.
const ROUNDING: f64 = 1e-14;

/// Thesis algorithm 4.3: try every subset of at most k neighbours. The reference for `optimal`.
pub(crate) struct Lcor;

impl BuiltIn for Lcor {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("lcor", Order::Cost, Method::Exhaustive)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let routed = view.neighbours.iter().filter(|n| n.advert.cost.is_finite());
        let mut offers: Vec<_> = routed.map(|n| Offer::new(n, n.advert.cost)).collect();
        count_subsets(offers.len(), view.limit, || view.node.to_string())?;
        rank(&mut offers);
        let mut search = Search { set: Vec::new(), best: Vec::new(), to_beat: f64::INFINITY };
        search.extend(Tally::EMPTY, &offers, view.limit.get());
        Ok(search.best)
    }
}

struct Search {
    set: Vec<NodeId>,
    best: Vec<NodeId>,
    to_beat: f64,
}

impl Search {
    /// Tries the current set with every choice of up to `room` of the `later` offers behind it.
    fn extend(&mut self, tally: Tally, later: &[Offer], room: usize) {
        for (at, offer) in later.iter().enumerate() {
            let longer = tally.then(offer.delivery, offer.cost);
            self.set.push(offer.id);
            if longer.cost() < self.to_beat && below(offer.cost, longer.cost()) {
                self.to_beat = longer.cost() * (1.0 - ROUNDING);
                self.best.clone_from(&self.set);
            }
            if room > 1 {
                self.extend(longer, &later[at + 1..], room - 1);
            }
            self.set.pop();
        }
    }
}

/// Refuses a network whose search would take minutes or more.
pub(in crate::selection) fn check_network(
    network: &Network,
    limit: Limit,
    destinations: usize,
) -> Result<()> {
    let mut subsets = 0.0;
    for node in network.nodes() {
        subsets += count_subsets(network.outgoing(node).len(), limit, || network.describe(node))?;
    }
    if subsets * destinations as f64 > MAX_SUBSETS {
        return Err(hopeless(format!("there are more than {MAX_SUBSETS} subsets to search")));
    }
    Ok(())
}

fn count_subsets(neighbours: usize, limit: Limit, name: impl Fn() -> String) -> Result<f64> {
    let (mut of_this_size, mut subsets) = (1.0, 0.0);
    for size in 1..=neighbours.min(limit.get()) {
        of_this_size *= (neighbours + 1 - size) as f64 / size as f64;
        subsets += of_this_size;
        if subsets > MAX_SUBSETS_AT_A_NODE {
            return Err(hopeless(format!(
                "the {neighbours} neighbours of node '{}' have more than \
                 {MAX_SUBSETS_AT_A_NODE} subsets to search",
                name()
            )));
        }
    }
    Ok(subsets)
}

fn hopeless(cause: String) -> Error {
    Error::rule("lcor", format!("{cause}; 'optimal' finds the same costs without searching"))
}
