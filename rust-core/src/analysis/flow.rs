use super::Chain;
use crate::Result;
use crate::network::NodeId;

/// Where the work is done for one packet from a source.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// For each node, the probability that the packet passes through it or ends there.
    pub visits: Vec<f64>,
    /// For each node, the frames that it is expected to send.
    pub transmissions: Vec<f64>,
    /// The share of all hops that end at the first candidate, the second, and so on.
    pub rank_shares: Vec<f64>,
}

impl Chain {
    /// How a packet from a source loads each node and each candidate rank.
    pub fn flow(&self, source: NodeId) -> Result<Flow> {
        let source = self.index(source)?;
        let mut visits = vec![0.0; self.node_count()];
        let mut transmissions = visits.clone();
        let mut rank_shares: Vec<f64> = Vec::new();
        visits[source] = 1.0;
        for node in self.downstream(source) {
            let hop = self.hops[node];
            transmissions[node] = visits[node] * hop.frames(self.max_transmissions);
            let taken = visits[node] * hop.success(self.max_transmissions);
            for (rank, (taker, weight)) in self.takers(node).enumerate() {
                visits[taker] += taken * weight;
                rank_shares.resize(rank_shares.len().max(rank + 1), 0.0);
                rank_shares[rank] += taken * weight;
            }
        }
        let hops: f64 = rank_shares.iter().sum();
        rank_shares.iter_mut().for_each(|share| *share /= hops);
        Ok(Flow { visits, transmissions, rank_shares })
    }
}
