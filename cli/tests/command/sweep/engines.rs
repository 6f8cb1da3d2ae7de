//! What each engine computes, and how it is summed up.

use super::{Lab, assert_holds, number, row, rows};

#[test]
fn the_markov_engine_gives_the_thesiss_example() {
    let lab = Lab::new(
        "engine = 'markov'\nrepetitions = 50\n[parameters]\nlinks = 'l.csv'\nboth-ways = true\n\
         source = 'S'\ndest = 'D'\ncandidates = 2\nalgorithm = ['exor', 'oapf', 'optimal']",
    );
    lab.write("l.csv", include_str!("../../../campaigns/thesis-4.1.csv"));
    let summary = lab.sweep();
    for (algorithm, mean) in [("exor", 3.6404), ("oapf", 3.4642), ("optimal", 3.3687)] {
        let found = row(&summary, &format!("algorithm={algorithm} metric=mean"));
        assert!((number(found, "mean") - mean).abs() < 1e-4, "{algorithm}");
        // No seed changes it, so it is run once and has no interval.
        assert_eq!((&*found["samples"], &*found["low"]), ("1", ""));
    }
    assert_holds(&lab.read("c.results/figures/mean.svg"), "Expected transmissions per packet");
}

#[test]
fn compared_rules_get_the_layouts_that_analyze_gives_for_those_seeds() {
    let lab = Lab::new(
        "engine = 'markov'\nrepetitions = 3\nseed = 7\n[parameters]\nlayout = 'random'\n\
         nodes = 12\ndiagonal = 300\nalgorithm = ['exor', 'optimal']",
    );
    lab.sweep();
    let runs = rows(&lab.path("c.results/runs.csv"));
    for (algorithm, seed) in [("exor", 7), ("optimal", 7), ("exor", 9)] {
        let network = "--layout random --nodes 12 --diagonal 300 --dest 11";
        let alone =
            crate::json(&format!("analyze {network} --algorithm {algorithm} --seed {seed}"), &[]);
        let swept = number(row(&runs, &format!("algorithm={algorithm} seed={seed}")), "mean");
        crate::assert_near(&alone["nodes"][0]["mean"], swept, 1e-12);
    }
}

#[test]
fn the_ideal_channel_agrees_with_the_chain_on_one_lossy_link() {
    let lab = Lab::new(
        "engine = 'ideal'\nrepetitions = 10\n[parameters]\nlinks = 'l.csv'\nboth-ways = true\n\
         source = 'a'\n[[case]]\ndest = 'b'\ncoordination = 'ideal'\nMaxTransmissions = 1000\n\
         [[case]]\nprotocol = 'morp'\nmembers = 1\nmax-transmissions = 2",
    );
    lab.write("l.csv", "source,target,delivery\na,b,0.5\n");
    let summary = lab.sweep();
    // 4,000 packets each; the tolerances are four standard errors.
    let unicast = number(row(&summary, "dest=b metric=transmissions"), "mean");
    assert!((unicast - 2.0).abs() < 0.09, "{unicast}");
    let multicast = number(row(&summary, "protocol=morp metric=delivery"), "mean");
    assert!((multicast - 0.75).abs() < 0.028, "{multicast}");
}

#[test]
fn cmpd_on_the_ideal_channel_takes_its_distances_from_the_campaigns_radio() {
    let lab = Lab::new(
        "engine = 'ideal'\n[parameters]\nlayout = 'line'\nnodes = 31\ndiagonal = 150\nbeta = 3.3\n\
         algorithm = 'cmpd'\ncandidates = 1\ncoordination = 'ideal'\nmax-transmissions = 1000",
    );
    let summary = lab.sweep();
    let [sent, predicted] = ["transmissions", "predicted"]
        .map(|m| number(row(&summary, &format!("metric={m}")), "mean"));
    // Four standard errors of 400 packets.
    assert!((sent - predicted).abs() < 0.3, "{sent} against {predicted}");
}

#[test]
fn every_kind_of_absent_run_is_counted_beside_the_mean() {
    let script = r#"case $RngRun in
        4) exit 3 ;;
        5) echo "no luck" >&2; exit 1 ;;
        6) echo '{"v": null}' ;;
        *) echo "starting"; echo "{\"v\": $((RngRun * RngRun))}" ;;
    esac"#;
    let lab = Lab::with_script("repetitions = 6", script);
    let said = lab.ends_with(1, "");
    assert_holds(&said, "6 runs: 4 done, 1 disconnected, 1 failed, 0 missing");
    assert_holds(&said, "seed=5: sh ended with exit status: 1; no luck");
    let summary = lab.summary();
    let v = row(&summary, "metric=v samples=3 undefined=1 disconnected=1 failed=1 missing=0");
    // 1, 4 and 9 have the mean 14/3 and the standard error 7/3; t is 4.303 for two degrees.
    assert!((number(v, "high") - (14.0 + 4.3027 * 7.0) / 3.0).abs() < 1e-3);
    assert!((number(v, "low") - (14.0 - 4.3027 * 7.0) / 3.0).abs() < 1e-3);
    let page = lab.read("c.results/index.html");
    assert_holds(&page, "1 had a disconnected layout; 1 failed; 1 have no value");
    assert_holds(&page, "Some runs left out");
}

#[test]
fn a_point_with_no_result_keeps_its_row() {
    let lab = Lab::new(
        "engine = 'markov'\nrepetitions = 4\n[parameters]\nlayout = 'random'\nnodes = 3\n\
         diagonal = [100, 5000]",
    );
    row(&lab.sweep(), "diagonal=5000 samples=0 disconnected=4");
}

#[test]
fn a_program_that_hangs_is_stopped() {
    let lab = Lab::with_script("timeout = 1", "exec sleep 600");
    assert_holds(&lab.ends_with(1, ""), "stopped after the timeout of 1 s");
}

#[test]
fn the_ns3_engine_spells_out_attributes_and_saves_the_versions() {
    let lab = Lab::new(
        "engine = 'ns3'\ncommand = './sim'\nseed = 4\n[parameters]\nprotocol = 'odmrp'\n\
         packets = 9\nForwarderTimeout = '3.3s'",
    );
    let simulator = r#"case $1 in
        --version-info) echo '{"anypath": "9.9", "ns3": "3.99"}' ;;
        --PrintHelp) printf 'Program Options:\n    --protocol:  P [x]\n    --packets:  N [1]\n' ;;
        --PrintTypeIds) printf 'Registered TypeIds:\n    ns3::Queue\n' ;;
        --PrintAttributes=ns3::Queue) echo '    --ns3::Queue::MaxSize=[500p]' ;;
        *) echo "$*" >> calls; echo '{"format_version": 1, "delivery": 0.5}' ;;
    esac"#;
    lab.write_program("sim", simulator);
    assert_eq!(lab.sweep().len(), 1);
    assert_eq!(
        lab.read("calls").trim(),
        "--protocol=odmrp --packets=9 --ns3::OdmrpRouting::ForwarderTimeout=3.3s --RngRun=4 --format=json"
    );
    assert_holds(&lab.read("c.results/index.html"), "ns3 3.99");
    lab.edit("c.toml", "packets", "'ns3::Queue::MaxSize'");
    lab.sweep();
    lab.edit("c.toml", "MaxSize", "MaxSise");
    assert_holds(&lab.ends_with(1, ""), ":7: unknown attribute 'MaxSise'; did you mean 'MaxSize'?");
    lab.edit("c.toml", "Queue", "Que");
    assert_holds(&lab.ends_with(1, ""), ":7: anypath-sim --PrintTypeIds has no class 'ns3::Que'");
    assert_eq!(lab.calls(), 2);
    lab.edit("c.toml", "'ns3::Que::MaxSise'", "pakets");
    assert_holds(
        &lab.ends_with(1, ""),
        "c.toml:7: unknown parameter 'pakets'; did you mean 'packets'?",
    );
}

#[test]
fn users_text_stays_text() {
    let lab = Lab::with_script(
        "title = '<b>&'\nparameters.n = ['$(touch hit)', '=1+1']\n[[case]]\nname = '<i>'\n\
         [[case]]\nname = '@x'",
        r#"echo '{"../<u>": 1}'"#,
    );
    row(&lab.sweep(), "case='@x n='=1+1");
    assert_holds(&lab.read("calls"), "--n=$(touch hit)");
    let page = lab.read("c.results/index.html");
    assert!(!["<b>", "<i>", "<u>"].iter().any(|tag| page.contains(tag)));
    assert_holds(&page, "&lt;b&gt;&amp;");
    assert!(lab.path("c.results/figures/__u_.svg").exists() && !lab.path("hit").exists());
}
