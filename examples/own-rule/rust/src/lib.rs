//! A selection rule in Rust: the strongest links that lead nearer, cheapest first.

use anypath::network::NodeId;
use anypath::selection::{Rule, View};

struct Strongest;

impl Rule for Strongest {
    fn name(&self) -> &str {
        "strongest"
    }

    fn select(&self, view: &View<'_>) -> anypath::Result<Vec<NodeId>> {
        let own = view.etx();
        let mut nearer: Vec<_> = view.neighbours.iter().filter(|n| n.advert.etx < own).collect();
        nearer.sort_by(|a, b| b.delivery.total_cmp(&a.delivery));
        nearer.truncate(view.limit.get());
        nearer.sort_by(|a, b| a.advert.cost.total_cmp(&b.advert.cost));
        Ok(nearer.iter().map(|n| n.id).collect())
    }
}

// Only C, C++ and ns-3 need this line.
anypath_export::export_rule!(strongest_in_rust, Strongest);
