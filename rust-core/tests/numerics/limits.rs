//! Requests beyond a stated limit, or with a senseless argument, are refused.

use anypath::analysis::{
    Chain, GridTarget, Spacing, all_pairs, bounds, finite_optimum, grid_progress, max_progress,
    place,
};
use anypath::network::{Layout, Network, Position};
use anypath::selection::{Limit, best_candidates};

use crate::support::*;

#[test]
fn too_many_nodes_or_links() {
    assert_eq!(
        refusal(Network::from_links(10_000_001, [])),
        "nodes: 10000001 is not between 0 and 10000000"
    );
    assert!(refusal(Layout::Grid.positions(usize::MAX, 300.0, 0)).starts_with("nodes: "));
    assert!(refusal(Network::from_links(2, std::iter::repeat((0, 1, 0.5)))).starts_with("links: "));
    let crowd = vec![Position::new(0.0, 0.0); 200_000];
    assert_eq!(
        refusal(Network::from_positions(crowd, &ns2(2.7), 0.1)),
        "links: more than 100000000; spread the nodes out, or raise min-delivery"
    );
}

#[test]
fn hopeless_lcor_points_to_optimal() {
    let network = laid_out(Layout::Random, 100, 300.0, 1);
    let advice = "subsets to search; 'optimal' finds the same costs without searching";
    let one_node = refusal(try_solve(&network, 0, "lcor", Limit::ALL));
    assert!(
        one_node.contains("neighbours of node '0'") && one_node.ends_with(advice),
        "{one_node}"
    );
    let lcor = anypath::rule_named("lcor", &ns2(2.7), at_most(4)).unwrap();
    assert!(refusal(all_pairs(&network, &*lcor, at_most(4), None, || ())).ends_with(advice));
}

#[test]
fn mts_has_no_hopeless_size() {
    let network = laid_out(Layout::Random, 100, 300.0, 1);
    assert_eq!(solved(&network, 99, "mts", at_most(30)).candidates(0).len(), 30);
}

#[test]
fn chain_arguments() {
    let network = Network::from_links(2, [(0, 1, 1e-9)]).unwrap();
    let chain = chain(&network, 1, "optimal", Limit::ALL);
    assert_eq!(
        refusal(chain.factorial_moments(0, 101)),
        "moment order: 101 is not between 1 and 100"
    );
    assert_eq!(refusal(chain.factorial_moments(0, 100)), "moment order: moment 31 is beyond 1e308");
    assert!(refusal(chain.pmf(0, usize::MAX)).ends_with("is not between 0 and 1000000"));
    assert_eq!(refusal(chain.quantile(0, 0.5)), "quantile: 0.5 lies beyond 1000000 transmissions");
    for level in [0.0, 1.0, f64::NAN] {
        assert!(refusal(chain.quantile(0, level)).ends_with("is not above 0 and below 1"));
    }
    assert!(chain.pmf_until(0, f64::NAN, 10).is_err());
    assert_eq!(refusal(chain.with_max_transmissions(0)), "max-transmissions: must be at least 1");
}

#[test]
fn a_long_distribution_over_many_routes() {
    let network = laid_out(Layout::Random, 400, 300.0, 1);
    let message = refusal(chain(&network, 399, "optimal", Limit::ALL).pmf(0, 1_000_000));
    assert!(message.starts_with("distribution length: 1000000 is more than the "), "{message}");
}

#[test]
fn nodes_that_do_not_exist() {
    let network = four_nodes();
    let chain = chain(&network, D, "optimal", Limit::ALL);
    for message in [
        refusal(try_solve(&network, 4, "optimal", Limit::ALL)),
        refusal(Chain::from_table(&network, 4, &[vec![], vec![], vec![], vec![]])),
        refusal(chain.summary(4)),
        refusal(chain.candidates(4)),
        refusal(chain.flow(4)),
        refusal(chain.pmf(4, 1)),
        refusal(chain.pmf_until(4, 0.1, 1)),
        refusal(chain.quantile(4, 0.5)),
        refusal(chain.factorial_moments(4, 1)),
    ] {
        assert_eq!(message, "there is no node '4' in the network");
    }
    assert!(Chain::new(&two_way(2, &[]), &solved(&network, D, "etx", Limit::ALL)).is_err());
}

#[test]
fn one_node_s_neighbours() {
    for wrong in [(f64::NAN, 1.0), (1.5, 1.0), (0.5, f64::NAN), (0.5, -1.0)] {
        assert!(best_candidates(&[wrong], Limit::ALL).is_err(), "{wrong:?}");
    }
    let none = best_candidates(&[(0.0, 1.0), (0.5, f64::INFINITY)], at_most(1)).unwrap();
    assert_eq!((none.candidates, none.cost), (vec![], f64::INFINITY));
}

#[test]
fn placement_arguments() {
    let radio = ns2(2.7);
    assert_eq!(refusal(max_progress(&radio, 1001)), "candidates: 1001 is not between 1 and 1000");
    assert!(bounds(&radio, 0, 300.0).is_err() && bounds(&radio, 2, f64::NAN).is_err());
    assert_eq!(
        refusal(place(&radio, 10, 1e300, Spacing::QuasiOptimal)),
        "distance: needs more than 200000 nodes with this spacing and 10 candidates"
    );
    assert_eq!(
        refusal(finite_optimum(&radio, 2, 300.0, 10_001)),
        "steps: 10001 is not between 1 and 10000"
    );
    assert!(
        refusal(finite_optimum(&|m: f64| f64::from(m < 10.0), 2, 300.0, 3))
            .contains("does not reach")
    );
    assert!(
        refusal(grid_progress(&radio, 2, 301, 50.0, 0.1, GridTarget::Corner))
            .starts_with("grid side")
    );
}
