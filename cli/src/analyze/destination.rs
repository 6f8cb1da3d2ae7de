//! The figures of `analyze --dest`.

use std::borrow::Cow;

use anyhow::Result;
use anypath::analysis::{Chain, Flow, Summary};
use anypath::network::{Network, NodeId, read_candidates};
use anypath::selection::{RateSolution, solve, solve_rates};

use super::args::Args;
use super::subject::Subject;
use super::times::Milliseconds;
use super::variant::{self, Variant};
use crate::network_args::find_node;
use crate::output::{progress, tell};

/// The distribution is given until this much probability is left, or for this many terms.
const PMF_TAIL: f64 = 1e-12;
const PMF_TERMS: usize = 100_000;

pub struct Report<'a> {
    pub subject: &'a Subject,
    pub network: &'a Network,
    pub dest: NodeId,
    pub source: Option<NodeId>,
    pub outcomes: Vec<Outcome<'a>>,
}

/// What one way of choosing candidates leads to.
pub struct Outcome<'a> {
    pub variant: Variant<'a>,
    chain: Chain,
    rates: Option<RateSolution>,
    pub journey: Option<Journey>,
}

/// What becomes of a packet from the source.
pub struct Journey {
    pub summary: Summary,
    pub times: Option<Milliseconds>,
    pub flow: Flow,
    /// `None` where it is too costly to compute.
    pub pmf: Option<Vec<f64>>,
    /// Each level, and the transmissions that reach it.
    pub quantiles: Vec<(f64, Option<usize>)>,
    pub factorial_moments: Option<Vec<f64>>,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a Args, subject: &'a Subject, dest: &str) -> Result<Self> {
        let network = subject.network();
        let dest = find_node(network, "dest", dest)?;
        let source = args.source.as_ref().map(|id| find_node(network, "source", id)).transpose()?;
        let mut notes = Vec::new();
        let outcomes = variant::each(args, |variant| {
            progress::while_busy(&variant.to_string(), || {
                let (chain, rates) = choose(args, subject, dest, variant)?;
                let mut note = |note: String| notes.push(format!("note: {variant}: {note}"));
                let journey = source.map(|source| Journey::new(args, &chain, source, &mut note));
                Ok(Outcome { variant, journey: journey.transpose()?, chain, rates })
            })
        })?;
        notes.iter().for_each(|note| tell(note));
        Ok(Self { subject, network, dest, source, outcomes })
    }

    pub fn candidate_names(&self, outcome: &Outcome, node: NodeId) -> Vec<Cow<'a, str>> {
        outcome.candidates(node).iter().map(|&other| self.network.name(other)).collect()
    }

    /// The outcomes with what they mean for the source; none without one.
    pub fn journeys(&self) -> impl Iterator<Item = (Variant<'a>, &Journey)> + Clone {
        self.outcomes.iter().filter_map(|each| Some((each.variant, each.journey.as_ref()?)))
    }
}

fn choose(
    args: &Args,
    subject: &Subject,
    dest: NodeId,
    variant: Variant,
) -> anypath::Result<(Chain, Option<RateSolution>)> {
    let (network, mut rates) = (subject.network(), None);
    let chain = match (variant, &args.table) {
        (Variant::Rule(name, limit), _) => {
            let rule = anypath::rule_named(name, &args.network.spec.radio()?, limit)?;
            match subject {
                Subject::OneRate(_) => Chain::new(network, &solve(network, dest, &*rule, limit)?)?,
                Subject::Rates(all) => {
                    Chain::at_rates(all, rates.insert(solve_rates(all, dest, &*rule, limit)?))?
                }
            }
        }
        (Variant::OwnTable, path) => {
            let path = path.clone().unwrap_or_default();
            Chain::from_table(network, dest, &read_candidates(&path, network)?).map_err(
                |error| anypath::Error::invalid(path.display().to_string(), error.to_string()),
            )?
        }
    };
    match args.max_transmissions {
        Some(per_hop) => Ok((chain.with_max_transmissions(per_hop)?, rates)),
        None => Ok((chain, rates)),
    }
}

impl Outcome<'_> {
    pub fn candidates(&self, node: NodeId) -> &[NodeId] {
        self.chain.candidates(node).expect("the chain has the network's nodes")
    }

    pub fn summary(&self, node: NodeId) -> Summary {
        self.chain.summary(node).expect("the chain has the network's nodes")
    }

    pub fn times(&self, node: NodeId) -> Option<Milliseconds> {
        self.chain.times(node).expect("the chain has the network's nodes").map(Into::into)
    }

    /// `None` without `--rate`, and `Some(None)` for a node that does not send.
    pub fn rate(&self, node: NodeId) -> Option<Option<f64>> {
        self.rates.as_ref().map(|rates| rates.rate(node))
    }
}

impl Journey {
    fn new(
        args: &Args,
        chain: &Chain,
        source: NodeId,
        note: &mut impl FnMut(String),
    ) -> anypath::Result<Self> {
        let summary = chain.summary(source)?;
        if summary.delivery == 0.0 {
            note("no packet from the source reaches the destination".into());
        }
        // The mean and variance are worth having even where the distribution is out of reach.
        let pmf = chain.pmf_until(source, PMF_TAIL, PMF_TERMS);
        let pmf = pmf.map_err(|error| note(error.to_string())).ok();
        if pmf.as_ref().is_some_and(|pmf| pmf.len() == PMF_TERMS) {
            note(format!("the distribution is cut off at {PMF_TERMS} transmissions"));
        }
        let mut quantile = |level| {
            (level, chain.quantile(source, level).map_err(|e| note(e.to_string())).ok().flatten())
        };
        Ok(Self {
            summary,
            times: chain.times(source)?.map(Into::into),
            flow: chain.flow(source)?,
            pmf,
            quantiles: args.quantiles.iter().map(|&level| quantile(level)).collect(),
            factorial_moments: chain.factorial_moments(source, args.moments)?,
        })
    }

    pub fn pmf(&self) -> &[f64] {
        self.pmf.as_deref().unwrap_or_default()
    }

    /// The terms that hold all but `tail` of the packets that are delivered.
    pub fn pmf_length(&self, tail: f64) -> usize {
        let mut left = self.summary.delivery;
        let needed = self.pmf().iter().take_while(|&&probability| {
            let before = left;
            left -= probability;
            before > tail * self.summary.delivery
        });
        needed.count()
    }
}
