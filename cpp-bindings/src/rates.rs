//! Networks with several bit rates and their solver, for the bridge and for C.

use anypath::Result;
use anypath::network::{self, FrameCost};
use anypath::selection::{self, Limit};

use crate::guard::guard;
use crate::network::Network;
use crate::radio::Propagation;
use crate::selection::{Rule, check_node};

/// The networks that a `RateNetwork` is about to join. The bridge has no list of opaque objects.
#[derive(Default)]
pub(crate) struct RateList(Vec<(f64, network::Network)>, Option<Propagation>);

/// Nodes that can send at several bit rates, each with its own delivery probabilities. It remembers
/// the radio of the first network that it was given.
pub(crate) struct RateNetwork(pub network::RateNetwork, pub Propagation);

/// Every node's rate and candidates towards one destination.
pub(crate) struct RateSolution(pub selection::RateSolution);

pub(crate) fn new_rate_list() -> Box<RateList> {
    Box::default()
}

impl RateList {
    pub fn add(&mut self, mbps: f64, network: &Network) {
        self.0.push((mbps, network.0.clone()));
        self.1.get_or_insert_with(|| network.1.clone());
    }

    /// Empties the list.
    pub fn build(&mut self, bytes: u32, overhead_us: f64) -> Result<Box<RateNetwork>> {
        let Self(networks, radio) = std::mem::take(self);
        guard(|| {
            let joined = network::RateNetwork::new(networks, FrameCost::new(bytes, overhead_us))?;
            Ok(Box::new(RateNetwork(joined, radio.unwrap_or_default())))
        })
    }
}

impl RateNetwork {
    pub fn combined(&self) -> Box<Network> {
        Box::new(Network(self.0.combined().clone(), self.1.clone(), Vec::new()))
    }
}

pub(crate) fn solve_rates(
    network: &RateNetwork,
    destination: u32,
    rule: &Rule,
    limit: usize,
) -> Result<Box<RateSolution>> {
    guard(|| {
        let limit = Limit::new(limit)?;
        let rule = rule.resolve(&network.1, limit)?;
        Ok(Box::new(RateSolution(selection::solve_rates(&network.0, destination, &*rule, limit)?)))
    })
}

impl RateSolution {
    fn check(&self, node: u32) -> Result<u32> {
        check_node(node, self.0.node_count())
    }

    /// NaN for a node without candidates.
    pub fn rate(&self, node: u32) -> Result<f64> {
        Ok(self.0.rate(self.check(node)?).unwrap_or(f64::NAN))
    }

    pub fn candidates(&self, node: u32) -> Result<Vec<u32>> {
        Ok(self.0.candidates(self.check(node)?).to_vec())
    }

    pub fn cost_ms(&self, node: u32) -> Result<f64> {
        Ok(self.0.cost_ms(self.check(node)?))
    }
}
