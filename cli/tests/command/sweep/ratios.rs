//! Ratios between the runs of two points.

use super::{Lab, assert_holds, number, row};

const CAMPAIGN: &str = "repetitions = 2
only-plotted = true
[parameters]
load = [1, 10]
way = [1, 3]
[[figure]]
name = 'gain'
x = 'load'
y = 'gain'
where = { way = 3 }
[[ratio]]
name = 'gain'
metric = 'speed'
";
const SCRIPT: &str = "echo \"{\\\"speed\\\": $((way * load + RngRun - 1))}\"";

#[test]
fn each_run_is_set_against_its_own_seed_and_load() {
    let lab = Lab::with_script(&format!("{CAMPAIGN}to = {{ way = 1 }}"), SCRIPT);
    let summary = lab.sweep();
    let gain = |point| number(row(&summary, &format!("metric=gain {point}")), "mean");
    assert_eq!([gain("load=1 way=3"), gain("load=10 way=1")], [(3.0 + 2.0) / 2.0, 1.0]);
    assert!((gain("load=10 way=3") - (3.0 + 31.0 / 11.0) / 2.0).abs() < 1e-9);
}

#[test]
fn a_ratio_to_nothing_is_refused() {
    let lab = Lab::with_script(&format!("{CAMPAIGN}to = {{ way = 2 }}"), SCRIPT);
    assert_holds(&lab.ends_with(1, ""), "names nothing to compare with load=1 way=1");
}
