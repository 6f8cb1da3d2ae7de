use std::sync::atomic::{AtomicUsize, Ordering};

use anypath::analysis::Chain;
use anypath::network::{Layout, Network, NodeId};
use anypath::selection::{Limit, Order, Rule, View, anypath_cost, solve};
use anypath::{Error, Result};

use crate::support::*;

struct Mine<F>(Order, F);

impl<F: Fn(&View<'_>) -> Result<Vec<NodeId>> + Send + Sync> Rule for Mine<F> {
    fn name(&self) -> &str {
        "mine"
    }

    fn order(&self) -> Order {
        self.0
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<NodeId>> {
        self.1(view)
    }
}

/// Why a rule that gives S, A and B these lists is refused, under each order.
fn refusal_of(lists: [&[NodeId]; 3]) -> String {
    let [by_etx, by_cost] = [Order::Etx, Order::Cost].map(|order| {
        let rule = Mine(order, |view: &View<'_>| Ok(lists[view.node as usize].to_vec()));
        refusal(solve(&four_nodes(), D, &rule, at_most(2)))
    });
    assert_eq!(by_etx, by_cost);
    by_etx
}

#[test]
fn wrong_lists_are_refused_with_the_nodes_named() {
    let cause = |list| refusal_of([list, &[D], &[D]]).replace("selection rule 'mine': ", "");
    assert_eq!(cause(&[S]), "node 'S' lists 'S', which is not a neighbour");
    assert_eq!(cause(&[D, 77]), "node 'S' lists '#77', which is not a neighbour");
    assert_eq!(cause(&[A, A]), "node 'S' lists 'A' twice");
    assert_eq!(cause(&[D, A, B]), "node 'S' lists 3 candidates, but the limit is 2");
}

#[test]
fn a_loop_is_named() {
    assert_eq!(refusal_of([&[A], &[D, B], &[D, A]]), "the candidates form a loop: A -> B -> A");
}

#[test]
fn a_loop_that_only_forms_once_costs_are_known_is_named() {
    let rule = Mine(Order::Cost, |view: &View<'_>| {
        Ok(view
            .neighbours
            .iter()
            .rev()
            .filter(|n| n.advert.cost.is_finite())
            .map(|n| n.id)
            .collect())
    });
    assert!(matches!(solve(&four_nodes(), D, &rule, Limit::ALL), Err(Error::Loop(_))));
}

#[test]
fn a_rule_that_never_settles_is_refused() {
    // B answers differently every time it is asked.
    let calls = AtomicUsize::new(0);
    let rule = Mine(Order::Etx, |view: &View<'_>| {
        Ok(match view.node {
            B if calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(2) => vec![D, A],
            S => vec![B],
            _ => vec![D],
        })
    });
    let message = refusal(solve(&four_nodes(), D, &rule, Limit::ALL));
    assert_eq!(
        message,
        "selection rule 'mine': node 'B' still changes its choice after 100 rounds"
    );
}

#[test]
fn a_rule_s_own_error_comes_through() {
    let rule = Mine(Order::Etx, |_: &View<'_>| Err(Error::rule("mine", "no luck")));
    assert_eq!(
        refusal(solve(&four_nodes(), D, &rule, Limit::ALL)),
        "selection rule 'mine': no luck"
    );
}

#[test]
fn candidates_against_the_rule_s_order_are_costed_right() {
    // A has the lowest ETX, yet goes through the other two.
    let lists = [vec![B], vec![S], vec![D]];
    let rule = Mine(Order::Etx, |view: &View<'_>| Ok(lists[view.node as usize].clone()));
    let solution = solve(&four_nodes(), D, &rule, Limit::ALL).unwrap();
    assert_near(solution.advert(A).cost, 1.0 / 0.67 + 1.0 / 0.85 + 1.0 / 0.31, 1e-12);
}

#[test]
fn a_long_path_against_the_rule_s_order_settles() {
    // ETX rises with the index, and every node but the last hands packets to the next.
    let direct = (1..=1000).map(|node| (node, 0, 0.5 - f64::from(node) / 4000.0));
    let onward = (1..1000).map(|node| (node, node + 1, 0.5));
    let network = Network::from_links(1001, direct.chain(onward)).unwrap();
    let rule = Mine(Order::Etx, |view: &View<'_>| Ok(vec![(view.node + 1) % 1001]));
    assert_eq!(solve(&network, 0, &rule, Limit::ALL).unwrap().advert(1).cost, 999.0 * 2.0 + 4.0);
}

#[test]
fn the_unlimited_choice_cut_short_settles_and_is_worse_than_optimal() {
    // Figure 3 of the constrained-selection paper. A cheaper neighbour can raise this rule's cost.
    let rule = Mine(Order::Cost, |view: &View<'_>| {
        let mut set = view.neighbours.to_vec();
        set.sort_by(|a, b| a.advert.cost.total_cmp(&b.advert.cost));
        let cost = |count| anypath_cost(set[..count].iter().map(|n| (n.delivery, n.advert.cost)));
        let useful = (0..set.len().min(3)).take_while(|&at| set[at].advert.cost < cost(at));
        Ok(useful.map(|at| set[at].id).collect())
    });
    let network = laid_out(Layout::Random, 300, 2000.0, 1);
    let solution = solve(&network, 0, &rule, at_most(3)).unwrap();
    let mean = Chain::new(&network, &solution).unwrap().summary(299).unwrap().mean.unwrap();
    assert_near(mean, solution.advert(299).cost, 1e-10);
    assert!(mean > solved(&network, 0, "optimal", at_most(3)).advert(299).cost + 1.0);
}
