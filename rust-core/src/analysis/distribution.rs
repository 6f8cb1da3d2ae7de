//! The distribution of the number of transmissions (thesis equation 3.8).

use super::Chain;
use super::chain::Hop;
use crate::error::{count_within, probability};
use crate::network::NodeId;
use crate::{Error, Result};

/// The most that the length times the links that a packet can cross may come to.
const MAX_STEPS: f64 = 2e9;
/// The most probabilities held at once: 400 MB.
const MAX_HELD: usize = 50_000_000;
/// What a sum of probabilities may fall short by through rounding.
const ROUNDING: f64 = 1e-12;
/// Probabilities below this count as zero, since arithmetic on subnormal numbers is very slow.
const NEGLIGIBLE: f64 = 1e-280;

impl Chain {
    /// The most terms of a distribution.
    pub const MAX_PMF_LENGTH: usize = 1_000_000;

    /// The probabilities of delivery with exactly 1, 2, … `length` transmissions. Over all counts
    /// they add up to the delivery probability, except at the destination, which needs none.
    pub fn pmf(&self, source: NodeId, length: usize) -> Result<Vec<f64>> {
        count_within("distribution length", length, 0, Self::MAX_PMF_LENGTH)?;
        let nodes = self.downstream(self.index(source)?);
        self.check_work(&nodes, length)?;
        // For each node, the probability that the packet gets there with 0, 1, … transmissions.
        let mut arrivals = vec![Vec::new(); self.node_count()];
        arrivals[source as usize] = vec![0.0; length + 1];
        arrivals[source as usize][0] = 1.0;
        for node in nodes.into_iter().filter(|&node| node != self.destination as usize) {
            let taken = self.departures(self.hops[node], &std::mem::take(&mut arrivals[node]));
            for (taker, weight) in self.takers(node) {
                arrivals[taker].resize(length + 1, 0.0);
                arrivals[taker][1..].iter_mut().zip(&taken).for_each(|(sum, p)| *sum += weight * p);
            }
        }
        let mut pmf = std::mem::take(&mut arrivals[self.destination as usize]);
        pmf.resize(length + 1, 0.0);
        Ok(pmf.split_off(1))
    }

    /// The [`pmf`](Self::pmf), up to where at most `tail` of probability is left of it, or up to
    /// `max_length` terms if that comes first.
    pub fn pmf_until(&self, source: NodeId, tail: f64, max_length: usize) -> Result<Vec<f64>> {
        count_within("distribution length", max_length, 0, Self::MAX_PMF_LENGTH)?;
        let wanted = self.summary(source)?.delivery - probability("tail", tail)?;
        Ok(self.pmf_reaching(source, wanted, max_length)?.0)
    }

    /// The fewest transmissions within which a packet is delivered with at least this probability;
    /// `None` if that many packets are never delivered.
    pub fn quantile(&self, source: NodeId, level: f64) -> Result<Option<usize>> {
        if !(level > 0.0 && level < 1.0) {
            return Err(Error::invalid("quantile", format!("{level} is not above 0 and below 1")));
        }
        if level * (1.0 - ROUNDING) > self.summary(source)?.delivery {
            return Ok(None);
        }
        match self.pmf_reaching(source, level, Self::MAX_PMF_LENGTH)? {
            (pmf, true) => Ok(Some(pmf.len())),
            (pmf, false) => {
                let cause = format!("{level} lies beyond {} transmissions", pmf.len());
                Err(Error::invalid("quantile", cause))
            }
        }
    }

    /// The shortest pmf that adds up to `wanted`, and whether `max_length` terms were enough.
    fn pmf_reaching(
        &self,
        source: NodeId,
        wanted: f64,
        max_length: usize,
    ) -> Result<(Vec<f64>, bool)> {
        if source == self.destination || wanted <= 0.0 {
            return Ok((Vec::new(), true));
        }
        let typical = self.summary(source)?.transmissions_if_delivered.unwrap_or(0.0);
        let mut length = (1.25 * typical + 32.0) as usize;
        loop {
            let mut pmf = self.pmf(source, length.min(max_length))?;
            let mut sum = 0.0;
            let last = pmf.iter().position(|p| {
                sum += p;
                sum >= wanted * (1.0 - ROUNDING)
            });
            if last.is_some() || length >= max_length {
                pmf.truncate(last.map_or(max_length, |last| last + 1));
                return Ok((pmf, last.is_some()));
            }
            length *= 2;
        }
    }

    /// From when a packet arrives at a node, the probability that frame 1, 2, … takes it away.
    fn departures(&self, hop: Hop, arrivals: &[f64]) -> Vec<f64> {
        let decay = |p: f64| if p < NEGLIGIBLE { 0.0 } else { p * hop.missed };
        let window = self.max_transmissions.map_or(usize::MAX, |frames| frames as usize);
        let mut waiting = Vec::with_capacity(arrivals.len());
        // A packet waits for one window at most. Summing block by block lets the old ones expire
        // without a subtraction, whose rounding would swamp the tail.
        let mut earlier: Vec<f64> = Vec::new();
        for block in arrivals.chunks(window) {
            let (mut recent, mut age) = (0.0, 1.0);
            for (at, arrival) in block.iter().enumerate() {
                (recent, age) = (decay(recent) + arrival, decay(age));
                waiting.push(hop.heard * (recent + age * earlier.get(at + 1).unwrap_or(&0.0)));
            }
            if waiting.len() < arrivals.len() {
                earlier.clear();
                earlier.extend_from_slice(block);
                let (mut sum, mut age) = (0.0, 1.0);
                for slot in earlier.iter_mut().rev() {
                    (sum, age) = (sum + age * *slot, decay(age));
                    *slot = sum;
                }
            }
        }
        waiting
    }

    fn check_work(&self, nodes: &[usize], length: usize) -> Result<()> {
        let mut reached = vec![false; self.node_count()];
        let (mut links, mut held, mut most_held) = (0usize, 1, 1);
        for &node in nodes {
            for (taker, _) in self.takers(node) {
                links += 1;
                held += usize::from(!std::mem::replace(&mut reached[taker], true));
            }
            most_held = most_held.max(held);
            held -= 1;
        }
        let longest = (MAX_HELD / most_held).min((MAX_STEPS / links as f64) as usize);
        if length > longest {
            let cause = format!("{length} is more than the {longest} that this many routes allow");
            return Err(Error::invalid("distribution length", cause));
        }
        Ok(())
    }
}
