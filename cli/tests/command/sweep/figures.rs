//! What a campaign's plots look like.

use super::{Lab, assert_holds, number, row, rows};
use crate::drawing::{Drawing, Point, distance};

/// The widths of a curve and of an error bar.
const CURVE: f64 = 1.6;
const BAR: f64 = 0.8;

fn figure(name: &str, more: &str) -> String {
    format!("\n[[figure]]\nname = '{name}'\nx = 'x'\ny = 'v'\n{more}\n")
}

/// The top and the bottom of the y axis.
fn frame(plot: &Drawing) -> (f64, f64) {
    let upright = plot.lines(1.0).into_iter().map(|line| line.points());
    let axis = upright.max_by_key(|ends| (ends[0].1 - ends[1].1).abs() as u32).unwrap();
    (axis[0].1.min(axis[1].1), axis[0].1.max(axis[1].1))
}

fn error_bars(plot: &Drawing) -> Vec<Vec<Point>> {
    let coloured = plot.lines(BAR).into_iter().filter(|line| line.get("stroke") != "#E2E2E2");
    coloured.map(|line| line.points()).filter(|points| points.len() == 2).collect()
}

#[test]
fn curves_that_coincide_all_show() {
    let campaign = format!("parameters = {{ x = [1, 2, 3], k = [1, 2, 3] }}{}", figure("f", ""));
    let lab = Lab::with_script(&campaign, r#"echo "{\"v\": $((x * x))}""#);
    lab.sweep();
    let plot = lab.drawing("f");
    let mut pieces = plot.lines(CURVE);
    pieces.retain(|piece| piece.points()[0].1 <= frame(&plot).1);
    let trails: Vec<_> = pieces.iter().map(|piece| piece.trail()).collect();
    let mut in_sight = std::collections::HashMap::new();
    for (at, piece) in pieces.iter().enumerate() {
        let open =
            |&&point: &&Point| trails[at + 1..].iter().flatten().all(|&o| distance(point, o) > 0.5);
        *in_sight.entry(piece.get("stroke")).or_insert(0) += trails[at].iter().filter(open).count();
    }
    let all: usize = in_sight.values().sum();
    assert!(in_sight.len() == 3 && in_sight.values().all(|&own| own > all / 4), "{in_sight:?}");
}

#[test]
fn error_bars_stand_side_by_side_within_the_frame() {
    let figures = figure("linear", "") + &figure("log", "log = 'y'");
    let campaign =
        format!("repetitions = 2\nparameters = {{ x = [1, 2], k = [1, 2, 3] }}{figures}");
    let lab = Lab::with_script(&campaign, r#"echo "{\"v\": $((x + k + 4 * RngRun))}""#);
    lab.sweep();
    for name in ["linear", "log"] {
        let plot = lab.drawing(name);
        let ((top, bottom), bars) = (frame(&plot), error_bars(&plot));
        assert_eq!(bars.len(), 6);
        for (at, bar) in bars.iter().enumerate() {
            assert!(bar.iter().all(|end| top + 5.0 < end.1 && end.1 < bottom - 5.0), "{name}");
            assert!(bars[..at].iter().all(|other| (other[0].0 - bar[0].0).abs() > 5.0), "{name}");
        }
    }
}

#[test]
fn a_name_keeps_its_colour_between_figures_and_campaigns() {
    let sweep = |names: &str, figures: &str| {
        let campaign = format!("parameters = {{ x = [1, 2], protocol = {names} }}{figures}");
        let lab = Lab::with_script(&campaign, r#"echo '{"v": 1}'"#);
        lab.sweep();
        lab
    };
    let figures = figure("all", "") + &figure("few", "where.protocol = ['theirs', 'cope']");
    let lab = sweep("['exor', 'more', 'mine', 'cope', 'core', 'theirs']", &figures);
    let (all, few) = (lab.drawing("all"), lab.drawing("few"));
    let colours =
        ["ExOR", "MORE", "mine", "COPE", "CORE", "theirs"].map(|name| all.colour_of(name));
    assert_eq!(std::collections::HashSet::from(colours).len(), 6);
    assert_eq!([few.colour_of("COPE"), few.colour_of("theirs")], [colours[3], colours[5]]);

    let [first, second] = ["['mine', 'theirs']", "['theirs', 'mine']"]
        .map(|names| sweep(names, &figure("f", "")).drawing("f"));
    assert_eq!(first.colour_of("mine"), second.colour_of("mine"));

    let cases =
        "\n[[case]]\nname = 'MORE(8)'\n[[case]]\nname = 'ExOR, slow'\n[[case]]\nname = 'MORE(32)'";
    let cases = sweep("'any'", &(figure("f", "") + cases)).drawing("f");
    let found = ["ExOR, slow", "MORE(8)", "MORE(32)"].map(|name| cases.colour_of(name));
    assert_eq!(found, [colours[0], colours[1], colours[1]]);
}

#[test]
fn only_a_quick_plot_says_that_it_is_quick() {
    let lab = Lab::with_script("parameters.x = [1, 2]", r#"echo '{"v": 1}'"#);
    for (options, says) in [("--quick", true), ("", false)] {
        lab.ends_with(0, options);
        assert_eq!(lab.drawing("v").text.contains("Quick results"), says);
    }
}

#[test]
fn one_slow_timing_does_not_bend_a_median() {
    let script = r#"[ "$x$RngRun" = 27 ] && RngRun=7000; echo "{\"solve_ms\": $RngRun}""#;
    let lab = Lab::with_script("repetitions = 7\nparameters.x = [1, 2, 3]", script);
    lab.sweep();
    let table = rows(&lab.path("c.results/figures/solve_ms.csv"));
    assert_eq!(number(row(&table, "x=2 median=4.0 median_low=1.0"), "mean"), 1003.0);
    let curve = lab.drawing("solve_ms").lines(CURVE)[0].points();
    assert!(curve.len() == 3 && curve.iter().all(|point| point.1 == curve[0].1));
    assert_holds(&lab.read("c.results/index.html"), "Medians of 7 runs");

    let own = "[[figure]]\nname = 'f'\nx = 'x'\ny = 'solve_ms'\nmedian = 'solve_ms'\n\
               published = [{ x = 3, value = 7.5 }]";
    lab.write("c.toml", &format!("{}\n{own}", lab.read("c.toml")));
    lab.sweep();
    let score = rows(&lab.path("c.results/published.csv"));
    assert_eq!(row(&score, "verdict=unexplained")["ours"], "4.0 (1.0 to 7.0)");
}
