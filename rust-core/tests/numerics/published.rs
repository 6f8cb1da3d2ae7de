//! Figures that the papers print, or that were recomputed apart from this code.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anypath::analysis::all_pairs;
use anypath::network::{Layout, Network, NodeId};
use anypath::selection::{Limit, best_candidates};

use crate::support::*;

#[test]
fn thesis_figure_4_1() {
    let network = four_nodes();
    for (rule, limit, set, mean, variance) in [
        ("exor", at_most(2), &[A, B][..], 3.6404, 3.9437),
        ("oapf", at_most(2), &[D, B], 3.4642, 4.7259),
        ("lcor", at_most(2), &[D, A], 3.3687, 4.5414),
        ("mts", at_most(2), &[D, A], 3.3687, 4.5414),
        ("optimal", at_most(2), &[D, A], 3.3687, 4.5414),
        ("lcor", Limit::ALL, &[D, A, B], 3.2270, 4.2106),
        ("mts", Limit::ALL, &[D, A, B], 3.2270, 4.2106),
        ("optimal", Limit::ALL, &[D, A, B], 3.2270, 4.2106),
    ] {
        let chain = chain(&network, D, rule, limit);
        assert_eq!(chain.candidates(S).unwrap(), set, "{rule}");
        assert_near(chain.summary(S).unwrap().mean.unwrap(), mean, 5e-5);
        assert_near(chain.summary(S).unwrap().variance.unwrap(), variance, 5e-5);
        assert_eq!(chain.candidates(B).unwrap(), [D, A], "{rule}");
        assert_near(chain.summary(B).unwrap().mean.unwrap(), 2.7994, 5e-5);
    }
    let pmf = chain(&network, D, "optimal", at_most(2)).pmf(S, 3).unwrap();
    assert_all_near(&pmf, &[0.15, 0.269875, 0.2123799375], 1e-15);
}

#[test]
fn pruned_mts_is_not_always_optimal() {
    let from_0 = [(0, 1, 0.9), (0, 2, 0.5), (0, 3, 0.2), (0, 4, 0.2)];
    let others = [(1, 3, 0.2), (1, 4, 0.1), (2, 4, 0.2), (3, 4, 1.0)];
    let network = two_way(5, &[from_0, others].concat());
    for (rule, set, cost) in
        [("mts", [0, 2], 3.6667), ("optimal", [0, 3], 3.6173), ("lcor", [0, 3], 3.6173)]
    {
        let solution = solved(&network, 0, rule, at_most(2));
        assert_eq!(solution.candidates(4), set, "{rule}");
        assert_near(solution.advert(4).cost, cost, 5e-5);
    }
}

/// The mean and variance of a cell of thesis table 3.1.
fn table_3_1(layout: Layout, nodes: usize, beta: f64, limit: Limit) -> (f64, f64) {
    let positions = layout.positions(nodes, 300.0, 0).unwrap();
    let network = Network::from_positions(positions, &ns2(beta), 0.25).unwrap();
    let summary = chain(&network, nodes as NodeId - 1, "exor", limit).summary(0).unwrap();
    (summary.mean.unwrap(), summary.variance.unwrap())
}

#[test]
fn thesis_table_3_1_means() {
    let limits = [at_most(1), at_most(2), at_most(3), at_most(5), Limit::ALL];
    for (layout, nodes, beta, printed) in [
        (Layout::Line, 9, 2.7, [4.4, 3.4, 3.1, 3.0, 3.0]),
        (Layout::Line, 9, 3.0, [7.1, 5.4, 5.4, 5.4, 5.4]),
        (Layout::Line, 49, 2.7, [4.3, 3.5, 3.3, 3.2, 2.5]),
        (Layout::Line, 49, 3.0, [6.8, 5.5, 5.2, 5.1, 3.8]),
        (Layout::Grid, 9, 2.7, [5.0, 3.8, 3.6, 3.6, 3.6]),
        (Layout::Grid, 9, 3.0, [14.4, 10.5, 10.5, 10.5, 10.5]),
        (Layout::Grid, 49, 2.7, [4.3, 3.5, 3.4, 3.1, 2.6]),
        (Layout::Grid, 49, 3.0, [7.1, 5.5, 5.1, 4.9, 4.4]),
    ] {
        for (limit, printed) in limits.into_iter().zip(printed) {
            let (mean, _) = table_3_1(layout, nodes, beta, limit);
            // This one cell depends on which of several tied nodes is picked.
            let tied = (layout, nodes, beta, limit) == (Layout::Grid, 49, 2.7, at_most(3));
            let allowed = if tied { 3.265..=3.405 } else { printed - 0.1..=printed + 0.1 };
            assert!(allowed.contains(&mean), "{layout:?} {nodes} β {beta} k {limit}: {mean}");
        }
    }
}

#[test]
fn thesis_table_3_1_needs_equal_etx_ordered_by_anypath_cost() {
    let (mean, variance) = table_3_1(Layout::Grid, 9, 3.0, at_most(2));
    assert_all_near(&[mean, variance], &[10.5, 19.9], 0.05);
}

#[test]
fn thesis_table_3_1_where_there_are_no_ties() {
    for (limit, expected) in [(at_most(1), [4.262, 1.793]), (Limit::ALL, [2.502, 0.250])] {
        let (mean, variance) = table_3_1(Layout::Line, 49, 2.7, limit);
        assert_all_near(&[mean, variance], &expected, 5e-4);
    }
}

#[test]
fn the_best_limited_set_need_not_hold_the_cheapest_neighbour() {
    // The constrained-selection paper's remark, and its equation 26.
    let neighbours = [(0.3, 1.0), (0.5, 2.0)];
    let one = best_candidates(&neighbours, at_most(1)).unwrap();
    assert_eq!((one.candidates, one.cost), (vec![1], 4.0));
    let all = best_candidates(&neighbours, Limit::ALL).unwrap();
    assert_eq!(all.candidates, [0, 1]);
    assert_near(all.cost, (1.0 + 0.3 + 0.35 * 2.0) / 0.65, 1e-15);
}

#[test]
fn roofnet_means() {
    let Some(data) = std::env::var_os("ANYPATH_DATA") else {
        return eprintln!("skipped: ANYPATH_DATA is not set");
    };
    let mut file = csv::Reader::from_path(PathBuf::from(data).join("roofnet/1mbps.csv")).unwrap();
    let mut nodes = BTreeMap::new();
    let mut index = |name: String| {
        let next = nodes.len() as NodeId;
        *nodes.entry(name).or_insert(next)
    };
    let rows = file.deserialize::<(String, String, f64)>().map(Result::unwrap);
    let links: Vec<_> =
        rows.map(|(from, to, delivery)| (index(from), index(to), delivery)).collect();
    let network = Network::from_links(nodes.len(), links).unwrap();
    for (rule, limit, mean) in [
        ("optimal", at_most(1), 2.6960),
        ("optimal", at_most(2), 2.4566),
        ("optimal", at_most(3), 2.4162),
        ("optimal", at_most(4), 2.4064),
        ("optimal", Limit::ALL, 2.4013),
        ("lcor", at_most(2), 2.4566),
        ("mts", Limit::ALL, 2.4013),
        ("etx", at_most(1), 2.6960),
    ] {
        let rule = anypath::rule_named(rule, &ns2(2.7), limit).unwrap();
        let means = all_pairs(&network, &*rule, limit, None, || ()).unwrap();
        assert_eq!(means.pairs, 1369);
        assert_near(means.mean.unwrap(), mean, 5e-5);
    }
}
