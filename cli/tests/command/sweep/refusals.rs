//! Campaign files as people write them, right and wrong.

use std::fs;

use super::{Lab, assert_holds, row};

const GOOD: &str = "engine = 'ideal'
repetitions = 2
[parameters]
layout = 'grid'
nodes = [4, 9]
diagonal = 100
packets = 5
[[figure]]
name = 'f'
x = 'nodes'
y = 'delivery'
";

#[test]
fn a_mistake_is_named_with_its_line_before_anything_runs() {
    let many = "nodes = { from = 2, to = 1000 }\nbeta = { from = 2, to = 4, step = 0.001 }";
    const AXES: &str = "x = 'nodes'\ny = 'delivery'";
    let pooled = |key: &str| format!("kind = 'distribution'\nx = 'delivery'\n{key}");
    for (right, wrong, message) in [
        ("repetitions", "repetitons", ":3: unknown key 'repetitons'; did you mean 'repetitions'?"),
        ("diagonal", "diagonl", ":7: unknown parameter 'diagonl'; did you mean 'diagonal'?"),
        (
            "packets",
            "Packets",
            ":8: Packets: for anypath, unknown parameter 'Packets'; did you mean 'packets'?",
        ),
        ("packets = 5", "Slto = '1s'", "unknown parameter 'Slto'; did you mean 'Slot'?"),
        ("'ideal'", "'idael'", ":2: unknown engine 'idael'; did you mean 'ideal'?"),
        ("y = 'delivery'", "y = 'delivry'", ":12: unknown metric 'delivry'; did you mean"),
        ("x = 'nodes'", "x = 'node'", ":11: unknown parameter 'node'; did you mean 'nodes'?"),
        ("[4, 9]", "[4, 9, 10]", ":6: nodes: a grid needs a square number"),
        ("[4, 9]", "[]", ":6: nodes: the list is empty"),
        ("packets = 5", "algorithm = 'exr'", ":8: algorithm: 'exr' is not one of"),
        ("packets = 5", "packets = 0", ":8: packets: 0 is not a number from 1"),
        ("packets = 5", "packets = nan", ":8: packets: the number is not finite"),
        ("packets = 5", "seed = [1, 2]", ":8: seed: seeds follow from"),
        ("packets = 5", "repetitions = 3", ":8: 'repetitions' belongs above the first [table]"),
        ("packets = 5", "dest = 'Z'", ":8: dest: there is no node 'Z'"),
        ("'grid'", "grid", ":5: "),
        ("'grid'", "“grid”", "the line has U+201C"),
        ("name = 'f'", "name = 'f'\nwhere.nodes = { from = 1, to = 9 }", "must be a single value"),
        ("name = 'f'", "name = '../f'", ":10: name: it names files"),
        ("name = 'f'", "name = 'f'\nwhere.nodes = 5", "no point of the campaign passes"),
        ("name = 'f'", "name = 'f'\nmedian = 'hops'", ":11: unknown metric of this figure 'hops'"),
        ("name = 'f'", "name = 'f'\nover = 'nodes'", ":11: over: only a distribution has a use"),
        ("name = 'f'", "name = 'f'\nkind = 'distribution'", ":13: y: a distribution has no use"),
        ("y = 'delivery'", "kind = 'distribution'", ":11: unknown metric 'nodes'"),
        (AXES, &pooled("over = 'node'"), ":13: unknown parameter 'node'"),
        (AXES, &pooled("samples = 'run'"), ":13: unknown samples 'run'"),
        (AXES, &pooled("published = [{ value = 1 }]"), ":13: published: 'quantile' is missing"),
        (AXES, &pooled("published = [{ quantile = 50, value = 1 }]"), "'50' is not a share from"),
        ("format = 1", "format = 2\nnovelty = 1", ":1: format: anypath"),
        ("format = 1", "", "start with 'format = 1'"),
        ("repetitions = 2", "repetitions = 500001", "more than the limit of 1000000"),
        ("nodes = [4, 9]", many, "at most 100000 points"),
        ("repetitions = 2", "timeout = 2", ":3: timeout: the ideal engine has no use for it"),
        ("[[figure]]", "[quick.parameters]\npakets = 1\n[[figure]]", ":10: unknown parameter"),
    ] {
        let lab = Lab::new(GOOD);
        lab.edit("c.toml", right, wrong);
        assert_holds(&lab.ends_with(1, ""), message);
        assert!(!lab.path("c.results").exists(), "{wrong}");
    }
}

#[test]
fn a_label_that_names_nothing_gets_a_warning() {
    let said = Lab::new(&format!("{GOOD}[labels]\nnodez = 'N'")).ends_with(0, "");
    assert_holds(&said, "the label 'nodez' names nothing; did you mean 'nodes'?");

    let labels = "[labels]\nnodes = 'N'\nhops = 'H'\ngrid = 'G'\nline = 'L'\n9 = 'Nine'\npor = 'P'";
    let lab = Lab::new(&format!("{GOOD}[quick.parameters]\nlayout = 'line'\n{labels}"));
    for options in ["", "--quick"] {
        assert!(!lab.ends_with(0, options).contains("label"));
    }
    lab.edit("c.toml", "grid = 'G'", "gird = 'G'");
    assert_holds(
        &lab.ends_with(0, ""),
        ":18: the label 'gird' names nothing; did you mean 'grid'?",
    );

    let labels = "parameters.load = 1\n[labels]\nlaod = 'L'\ndelay = 'D'";
    let said = Lab::with_script(labels, "echo '{\"delay\": 1}'").ends_with(0, "");
    assert_holds(&said, ":6: the label 'laod' names nothing; did you mean 'load'?");
    assert!(!said.contains("'delay'"), "{said}");
}

#[test]
fn a_file_saved_on_windows_is_read() {
    let lab = Lab::new(&format!("title = 'Köln'\n{GOOD}"));
    let text = format!("\u{feff}{}", lab.read("c.toml").replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(lab.path("c.toml"), bytes).unwrap();
    row(&lab.sweep(), "nodes=9 metric=delivery samples=2");
    assert_holds(&lab.read("c.results/index.html"), "<h1>Köln</h1>");

    fs::write(lab.path("c.toml"), [b"format = 1\ntitle = 'K\xf6ln'\n", GOOD.as_bytes()].concat())
        .unwrap();
    assert_holds(&lab.ends_with(0, ""), "is read as Windows-1252");
    assert_holds(&lab.read("c.results/index.html"), "<h1>Köln</h1>");
}

#[test]
fn only_a_quick_page_has_a_figures_warning() {
    let figure = "[[figure]]\nname = 'f'\nx = 'n'\ny = 'y'\nquick-warning = 'Mostly start-up.'";
    let lab = Lab::with_script(&format!("parameters.n = 1\n{figure}"), "echo '{\"y\": 1}'");
    for (options, warns) in [("--quick", true), ("--jobs 1", false)] {
        lab.ends_with(0, options);
        assert_eq!(lab.read("c.results/index.html").contains("Mostly start-up."), warns);
    }
}

#[test]
fn quick_settings_apply_only_on_request() {
    let lab = Lab::with_script(
        "repetitions = 3\nparameters.n = 9\n[quick]\nrepetitions = 2\nparameters.n = 4\n\
         [[case]]\n[[case]]\nm = 1\nquick.n = 1",
        "echo {}",
    );
    lab.ends_with(0, "--quick --jobs 1");
    assert_eq!(lab.calls(), 4);
    assert_holds(&lab.read("calls"), "--n=4 --RngRun=2\n--n=1 --m=1 --RngRun=2\n");
    assert_holds(&lab.read("c.results/index.html"), "quick results");
    row(&lab.sweep(), "n=9 m=1");
    assert_eq!(lab.calls(), 10);
}

#[test]
fn an_input_is_never_overwritten() {
    let lab = Lab::new(
        "engine = 'markov'\n[parameters]\nlinks = 'c.results/runs.csv'\nsource = 1\ndest = 2",
    );
    let links = "source,target,delivery\n1,2,0.5\n";
    fs::create_dir(lab.path("c.results")).unwrap();
    lab.write("c.results/runs.csv", links);
    assert_holds(&lab.ends_with(1, ""), "is an input");
    assert_eq!(lab.read("c.results/runs.csv"), links);
}
