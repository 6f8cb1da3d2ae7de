use super::{BuiltIn, in_order_of};
use crate::Result;
use crate::network::NodeId;
use crate::selection::cost::Tally;
use crate::selection::rule::Method;
use crate::selection::ties::{Offer, below, first, rank};
use crate::selection::{Order, View};

/// Thesis algorithm 4.2: among the neighbours of lower ETX, add the one that most lowers the cost.
pub(crate) struct Oapf;

impl BuiltIn for Oapf {
    fn profile(&self) -> (&'static str, Order, Method) {
        ("oapf", Order::Etx, Method::OnePass)
    }

    fn choose(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        let nearer = Order::Etx.nearer(view).map(|(n, _)| Offer::new(n, n.advert.cost));
        let mut offers: Vec<_> = nearer.filter(|offer| offer.cost.is_finite()).collect();
        rank(&mut offers);
        let mut listed = vec![false; offers.len()];
        let mut chosen = Vec::new();
        while chosen.len() < view.limit.get() {
            let members = offers.iter().zip(&listed).filter(|(_, listed)| **listed);
            let set = members.fold(Tally::EMPTY, |set, (o, _)| set.then(o.delivery, o.cost));
            price_additions(&mut offers, &listed, set);
            match first(&offers) {
                Some(at) if below(offers[at].figure, set.cost()) => {
                    listed[at] = true;
                    chosen.push(offers[at]);
                }
                _ => break,
            }
        }
        Ok(in_order_of(&offers, &chosen))
    }
}

/// Makes each offer's figure what the set would cost with that offer in its place by rank.
fn price_additions(offers: &mut [Offer], listed: &[bool], set: Tally) {
    let mut ahead = Tally::EMPTY;
    for (offer, &listed) in offers.iter_mut().zip(listed) {
        let with_offer = ahead.then(offer.delivery, offer.cost);
        if listed {
            (ahead, offer.figure) = (with_offer, f64::INFINITY);
        } else {
            let behind = (1.0 - offer.delivery) * (set.onward - ahead.onward);
            let heard = set.heard + set.missed * offer.delivery;
            offer.figure = (1.0 + with_offer.onward + behind) / heard;
        }
    }
}
