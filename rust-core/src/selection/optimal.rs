use super::{Neighbour, Order, Rule, View, anypath_cost};
use crate::Result;
use crate::network::NodeId;

/// The cheapest set of at most k candidates, by Dinkelbach's method over a knapsack table.
pub(crate) struct Optimal;

impl Rule for Optimal {
    fn name(&self) -> &str {
        "optimal"
    }

    fn order(&self) -> Order {
        Order::Cost
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let mut sorted: Vec<_> =
            view.neighbours.iter().filter(|n| n.advert.cost.is_finite()).collect();
        sorted.sort_by(|a, b| a.advert.cost.total_cmp(&b.advert.cost));
        let cost =
            |set: &[&Neighbour]| anypath_cost(set.iter().map(|n| (n.delivery, n.advert.cost)));
        let picks = view.limit.get().min(sorted.len());
        let mut best = sorted[..picks.min(1)].to_vec();
        loop {
            let better = largest_saving(&sorted, picks, cost(&best));
            if cost(&better) >= cost(&best) {
                return Ok(best.iter().map(|n| n.id).collect());
            }
            best = better;
        }
    }
}

fn largest_saving<'a>(sorted: &[&'a Neighbour], picks: usize, trial: f64) -> Vec<&'a Neighbour> {
    let mut saving = vec![vec![0.0; picks + 1]; sorted.len() + 1];
    for (i, n) in sorted.iter().enumerate().rev() {
        for j in 1..=picks {
            let taken =
                n.delivery * (trial - n.advert.cost) + (1.0 - n.delivery) * saving[i + 1][j - 1];
            saving[i][j] = taken.max(saving[i + 1][j]);
        }
    }
    let mut set = Vec::new();
    for (i, n) in sorted.iter().enumerate() {
        let left = picks - set.len();
        if saving[i][left] > saving[i + 1][left] {
            set.push(*n);
        }
    }
    set
}
