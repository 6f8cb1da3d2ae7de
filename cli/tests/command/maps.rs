//! What the plots of `analyze` and `place` look like.

use crate::drawing::{Drawing, Point, distance};
use crate::printed;

const LINE: &str = "analyze --layout line --nodes 9 --diagonal 400 --dest 8";
const GRID: &str = "analyze --layout grid --nodes 25 --diagonal 400 --dest 24";
/// The radius of a dot.
const DOT: f64 = 4.0;

fn plot(words: &str) -> Drawing {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    printed(&format!("{words} --plot"), &[&path]);
    Drawing::read(&path)
}

fn dots(plot: &Drawing) -> Vec<Point> {
    let filled = plot.all("circle").into_iter().filter(|circle| circle.get("fill") != "none");
    filled.map(|circle| (circle.pixels("cx"), circle.pixels("cy"))).collect()
}

/// Each arrow is a shaft and then a head.
fn shafts(plot: &Drawing) -> Vec<Vec<Point>> {
    let heads = plot.all("polygon").len();
    assert!(heads > 2);
    plot.all("polyline")[..heads].iter().map(|shaft| shaft.trail()).collect()
}

#[test]
fn no_arrow_runs_through_another_node() {
    let folder = tempfile::tempdir().unwrap();
    let links = folder.path().join("links.csv");
    std::fs::write(&links, "S,A,0.9\nA,D,0.9\nS,D,0.2\n").unwrap();
    for words in [&format!("analyze --dest D --links {}", links.display()), LINE, GRID] {
        let plot = plot(words);
        for shaft in shafts(&plot) {
            for dot in dots(&plot).into_iter().filter(|&dot| distance(dot, shaft[0]) > 1.0) {
                assert!(shaft.iter().all(|&point| distance(point, dot) > DOT + 2.0), "{words}");
            }
        }
    }
}

#[test]
fn arcs_on_a_line_only_cross() {
    let plot = plot(LINE);
    let (shafts, dots) = (shafts(&plot), dots(&plot));
    let in_the_open = |point: &&Point| dots.iter().all(|&dot| distance(**point, dot) > 4.0 * DOT);
    for (at, shaft) in shafts.iter().enumerate() {
        for other in &shafts[..at] {
            let touches = |point: &&Point| other.iter().any(|&o| distance(**point, o) < 2.0);
            let pixels = shaft.iter().filter(in_the_open).filter(touches).count() / 2;
            // Lines of this width that cross at 15° touch for as long.
            assert!(pixels <= 15, "{pixels} pixels of arrow {at} lie on another");
        }
    }
}

#[test]
fn names_hide_neither_nodes_nor_each_other() {
    for words in ["analyze --layout random --nodes 50 --diagonal 500 --dest 49", LINE, GRID] {
        let plot = plot(words);
        let patches = plot.all("rect").into_iter().filter(|rect| rect.get("opacity") != "1");
        let patches: Vec<_> =
            patches.map(|r| ["x", "y", "width", "height"].map(|a| r.pixels(a))).collect();
        let dots: Vec<_> =
            dots(&plot).iter().map(|d| [d.0 - DOT, d.1 - DOT, 2.0 * DOT, 2.0 * DOT]).collect();
        assert_eq!(patches.len(), dots.len());
        for (at, a) in patches.iter().enumerate() {
            let meets =
                |b: &[f64; 4]| (0..2).all(|i| a[i] < b[i] + b[i + 2] && b[i] < a[i] + a[i + 2]);
            assert!(!dots.iter().chain(&patches[..at]).any(meets), "{words}: name {at}");
        }
    }
}

#[test]
fn a_rule_keeps_its_colour_whatever_it_is_compared_with() {
    let [first, second] = ["mts,exor", "exor,dpor"]
        .map(|rules| plot(&format!("{LINE} --source 0 --algorithm {rules}")));
    assert_eq!(first.colour_of("exor(3)"), second.colour_of("exor(3)"));
    assert_ne!(first.colour_of("mts(3)"), second.colour_of("dpor(3)"));
}

#[test]
fn the_radios_curve_is_smooth() {
    let curve = plot("place").lines(2.0)[0].points();
    assert!(curve.len() > 50);
    // Whole pixels would make these second differences as large as 2.
    for three in curve.windows(3) {
        assert!((three[0].1 - 2.0 * three[1].1 + three[2].1).abs() <= 0.5, "{three:?}");
    }
}
