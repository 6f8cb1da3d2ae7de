//! Rules and the solver, for the bridge and for C.

use std::sync::Arc;

use anypath::selection::{self, Limit};
use anypath::{Error, Result};

use crate::guard::guard;
use crate::network::Network;
use crate::radio::Propagation;

/// A candidate-selection algorithm: a built-in one, or your own.
pub(crate) struct Rule(pub Kind);

pub(crate) enum Kind {
    /// Made only when it is used, since `cmpd` depends on the radio and the limit.
    BuiltIn(String),
    Own(Arc<dyn selection::Rule>),
}

/// Every node's candidates towards one destination.
pub(crate) struct Solution(pub selection::Solution);

pub(crate) fn named_rule(name: &str) -> Result<Box<Rule>> {
    let rule = Rule(Kind::BuiltIn(name.to_owned()));
    guard(|| rule.resolve(&Propagation::default(), Limit::ALL))?;
    Ok(Box::new(rule))
}

impl Rule {
    pub fn resolve(&self, radio: &Propagation, limit: Limit) -> Result<Arc<dyn selection::Rule>> {
        match &self.0 {
            Kind::BuiltIn(name) => anypath::rule_named(name, &*radio.0, limit),
            Kind::Own(rule) => Ok(rule.clone()),
        }
    }
}

pub(crate) fn solve(
    network: &Network,
    destination: u32,
    rule: &Rule,
    limit: usize,
) -> Result<Box<Solution>> {
    guard(|| {
        let limit = Limit::new(limit)?;
        let rule = rule.resolve(&network.1, limit)?;
        Ok(Box::new(Solution(selection::solve(&network.0, destination, &*rule, limit)?)))
    })
}

pub(crate) fn check_node(node: u32, node_count: usize) -> Result<u32> {
    let known = (node as usize) < node_count;
    known.then_some(node).ok_or_else(|| Error::UnknownNode(node.to_string()))
}

impl Solution {
    fn check(&self, node: u32) -> Result<u32> {
        check_node(node, self.0.node_count())
    }

    pub fn candidates(&self, node: u32) -> Result<Vec<u32>> {
        Ok(self.0.candidates(self.check(node)?).to_vec())
    }

    pub fn cost(&self, node: u32) -> Result<f64> {
        Ok(self.0.advert(self.check(node)?).cost)
    }
}
