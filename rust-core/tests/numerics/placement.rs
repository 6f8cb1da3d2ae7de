use anypath::analysis::{
    GridTarget, Spacing, bounds, finite_optimum, grid_progress, max_progress, place,
};
use anypath::radio::Propagation;

use crate::support::*;

#[test]
fn maximum_progress_distances_of_the_thesis() {
    let ideal = max_progress(&ns2(2.7), 5).unwrap();
    assert_all_near(&ideal.distances, &[102.10, 149.75, 177.55, 197.32, 212.74], 0.005);
    assert_all_near(&ideal.progress, &[70.42, 102.15, 123.17, 139.04, 151.84], 0.005);
    assert_all_near(&max_progress(&ns2(3.0), 3).unwrap().distances, &[61.33, 88.37, 103.72], 0.005);
    assert_all_near(&max_progress(&ns2(3.3), 3).unwrap().distances, &[40.66, 57.62, 67.00], 0.005);
}

#[test]
fn an_exponential_radio_has_a_closed_form_at_any_scale() {
    for scale in [0.05, 100.0, 3e5] {
        let ideal = max_progress(&|metres: f64| (-metres / scale).exp(), 4).unwrap();
        let mut progress = 0.0;
        for rank in 0..4 {
            assert_near(ideal.distances[rank], progress + scale, 1e-6 * scale);
            progress += scale * (-(progress + scale) / scale).exp();
            assert_near(ideal.progress[rank], progress, 1e-9 * scale);
        }
    }
}

#[test]
fn a_measured_staircase_gives_its_highest_peak() {
    let steps = [(50.0, 0.9), (120.0, 0.38), (400.0, 0.113)];
    let radio = |metres: f64| steps.iter().find(|step| metres <= step.0).map_or(0.0, |step| step.1);
    // The peaks are 45, 45.6 and 45.2 m; then 400 m adds most.
    let ideal = max_progress(&radio, 2).unwrap();
    assert_all_near(&ideal.distances, &[120.0, 400.0], 1e-9);
    assert_all_near(&ideal.progress, &[45.6, 45.6 + 0.113 * 354.4], 1e-9);
}

#[test]
fn a_sharp_range_needs_one_candidate_at_its_edge() {
    let disc = |metres: f64| f64::from(metres <= 100.0);
    assert_all_near(&max_progress(&disc, 3).unwrap().distances, &[100.0; 3], 1e-9);
    for spacing in [Spacing::QuasiOptimal, Spacing::Half, Spacing::Quarter] {
        for (distance, hops) in [(1000.0, 10.0), (1050.0, 11.0)] {
            assert_near(place(&disc, 3, distance, spacing).unwrap().mean, hops, 1e-9);
        }
    }
    assert_eq!(finite_optimum(&disc, 2, 700.0, 70).unwrap().mean, 7.0);
}

#[test]
fn radios_without_a_best_distance_are_refused() {
    let cause = |radio: &dyn Propagation| refusal(max_progress(radio, 2));
    assert!(cause(&|_: f64| 0.5).contains("must fall faster than 1/distance"));
    assert!(
        cause(&|metres: f64| 1.0 / (1.0 + metres)).contains("must fall faster than 1/distance")
    );
    assert!(cause(&|_: f64| 0.0).contains("delivers nothing"));
    assert!(cause(&|_: f64| f64::NAN).contains("gives NaN"));
    assert!(cause(&|metres: f64| 1.0 - metres / 200.0).contains("not a probability"));
}

#[test]
fn bounds_by_hand() {
    let [one, two] = [1, 2].map(|candidates| bounds(&ns2(2.7), candidates, 300.0).unwrap());
    assert_near(one.unlimited, 2.0 - 0.0535, 5e-5);
    assert_near(one.transmissions, 300.0 / 70.42, 5e-4);
    assert_near(two.gain, 1.0 - 300.0 / 102.10 / 3.0 * 70.42 / 102.15, 1e-4);
    // p(x) + x/102.15 is highest at the end of the interval, where p(149.75) = 0.4.
    assert_near(two.transmissions, (300.0 - 149.75) / 102.15 + 2.0 - 0.4, 5e-4);
    let near = bounds(&ns2(2.7), 3, 50.0).unwrap();
    assert_near(near.transmissions, 2.0 - 0.9706, 5e-5);
}

#[test]
fn the_quasi_optimal_network_of_thesis_figure_6_6() {
    let placed = place(&ns2(2.7), 3, 270.0, Spacing::QuasiOptimal).unwrap();
    let places: Vec<_> = placed.positions.iter().map(|at| at.x).collect();
    assert_all_near(&places, &[0.0, 102.10, 149.75, 177.55, 204.20, 251.85, 270.0], 0.015);
    let lists: [&[_]; 7] = [&[3, 2, 1], &[6, 5, 4], &[6, 5, 4], &[6, 5, 4], &[6, 5], &[6], &[]];
    assert_eq!(placed.candidates, lists);
    assert_eq!(placed.distances, places[1..4]);
}

#[test]
fn node_counts_of_thesis_section_6_7() {
    let nodes = |spacing| place(&ns2(3.3), 10, 300.0, spacing).unwrap().positions;
    assert_eq!([nodes(Spacing::Quarter).len(), nodes(Spacing::Half).len()], [27, 15]);
    // 690 sums of the ten distances are below 300 m. The thesis reports 665 nodes, which is what
    // is left if those within a millimetre of each other count as one.
    let mut exact = nodes(Spacing::QuasiOptimal);
    assert_eq!(exact.len(), 691);
    exact.dedup_by(|later, earlier| later.x - earlier.x <= 1e-3);
    assert_eq!(exact.len(), 665);
}

#[test]
fn the_finite_optimum_lies_between_the_bound_and_every_placement() {
    let radio = ns2(2.7);
    for distance in [40.0, 130.0, 300.0, 470.0] {
        let single_path = finite_optimum(&radio, 1, distance, 240).unwrap().mean;
        for candidates in [1, 2, 3, 5] {
            let best = finite_optimum(&radio, candidates, distance, 240).unwrap().mean;
            let bound = bounds(&radio, candidates, distance).unwrap();
            assert!(bound.transmissions <= best, "{distance} m, {candidates}");
            assert!(1.0 - best / single_path <= bound.gain, "{distance} m, {candidates}");
            for spacing in [Spacing::QuasiOptimal, Spacing::Half, Spacing::Quarter] {
                // The optimum is only among 240 places, which costs it a little.
                let placed = place(&radio, candidates, distance, spacing).unwrap().mean;
                assert!(best <= placed + 1e-4, "{distance} m, {candidates}, {spacing:?}");
            }
        }
    }
}

#[test]
fn one_candidate_is_best_at_equal_hops() {
    let best = finite_optimum(&ns2(2.7), 1, 300.0, 300).unwrap();
    assert_all_near(
        &best.positions.iter().map(|at| at.x).collect::<Vec<_>>(),
        &[0.0, 100.0, 200.0, 300.0],
        1e-9,
    );
    assert_near(best.mean, 3.0 / 0.7039, 5e-4);
}

#[test]
fn the_finite_optimum_tends_to_the_maximum_progress_distances() {
    let best = finite_optimum(&ns2(2.7), 2, 1500.0, 750).unwrap();
    assert_all_near(&best.distances, &[102.10, 149.75], 2.0);
}

#[test]
fn progress_on_the_grid_of_thesis_section_6_9() {
    // The thesis reports 102 and 97 m; these were recomputed apart from this code.
    let progress =
        |spacing| grid_progress(&ns2(2.7), 2, 20, spacing, 0.1, GridTarget::Corner).unwrap();
    assert_all_near(&[progress(36.0).unwrap(), progress(51.0).unwrap()], &[98.5, 96.2], 0.05);
    assert_eq!(progress(300.0), None);
}

#[test]
fn the_far_side_is_an_average() {
    // Links run only along the sides, so the far nodes are one and two hops away.
    let radio = |metres: f64| 0.5 * f64::from(metres <= 110.0);
    let progress = grid_progress(&radio, 1, 2, 100.0, 0.1, GridTarget::FarSide).unwrap().unwrap();
    assert_near(progress, (100.0 / 2.0 + 100.0 * 2f64.sqrt() / 4.0) / 2.0, 1e-9);
}
