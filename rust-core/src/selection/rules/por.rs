use super::{BuiltIn, ranked_nearer};
use crate::Result;
use crate::network::NodeId;
use crate::selection::rule::Method;

use crate::selection::{Order, View};

/// The k neighbours nearest to the destination, whatever their links.
pub(crate) struct Por;

impl BuiltIn for Por {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("por", Order::Distance, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let nearer = ranked_nearer(Order::Distance, view);
        Ok(nearer.iter().take(view.limit.get()).map(|offer| offer.id).collect())
    }
}
