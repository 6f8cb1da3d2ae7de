use std::fs;
use std::process::Stdio;

use crate::drawing::Drawing;
use crate::{FIGURE, command, printed, refusal};

#[test]
fn tables_are_aligned() {
    insta::assert_snapshot!(printed(&format!("{FIGURE} --source S --candidates 2"), &[]), @r"
    4 nodes, 12 links; destination D

    node  candidates    mean  variance     etx   gain    load
    A     D           2.5000    3.7500  2.5000   0.0%  1.9788
    B     D, A        2.7994    4.1576  3.2258  13.2%  0.0000
    D     -           0.0000    0.0000  0.0000   0.0%  0.0000
    S     D, A        3.3687    4.5414  3.9925  15.6%  1.3899

    From S to D

    algorithm  limit    mean  variance     etx   gain  hops  q0.5  q0.9  q0.99  forwarded by rank
    optimal    2      3.3687    4.5414  3.9925  15.6%  1.79     3     6     11  56% 44%
    ");
}

#[test]
fn a_plot_has_an_arrow_for_each_candidate_and_keeps_ids_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (links, plot) = (folder.path().join("links.csv"), folder.path().join("plot.svg"));
    fs::write(&links, "<script>,a\x1b[2J,0.5\n<script>,d,0.1\na\x1b[2J,d,0.8\n").unwrap();
    let words = "analyze --source <script> --dest d --links";
    let table = printed(words, &[&links, "--plot".as_ref(), &plot]);
    let plot = Drawing::read(&plot);
    assert_eq!(plot.all("polygon").iter().filter(|head| head.points().len() == 3).count(), 3);
    let svg = plot.text;
    assert!(svg.contains("&lt;script&gt;") && svg.contains("probability"));
    assert!(!svg.contains('\x1b') && !table.contains('\x1b'));
}

#[test]
fn odd_networks_can_be_plotted() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("plot.svg");
    for words in [
        "analyze --layout line --nodes 2 --diagonal 1e-9 --source 0 --dest 1",
        "analyze --layout line --nodes 2 --diagonal 1e9 --source 0 --dest 1",
        "analyze --positions coordinates.csv --source mill --dest mill --algorithm all",
        "analyze --links trace.k7 --dest 0",
        "place --distance 300 --method half,finite --steps 30",
        "place --grid 3 --spacing 50,5000 --sigma 0",
    ] {
        printed(&format!("{words} --plot"), &[&plot]);
        assert!(fs::read_to_string(&plot).unwrap().trim_end().ends_with("</svg>"), "{words}");
        fs::remove_file(&plot).unwrap();
    }
}

#[test]
fn a_plot_never_replaces_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let links = folder.path().join("links");
    fs::write(&links, "a,b,0.5\n").unwrap();
    let same = folder.path().join(".").join("links");
    let message = refusal("analyze --dest b --links", &[&links, "--plot".as_ref(), &same]);
    assert!(message.contains("is an input"), "{message}");
    assert_eq!(fs::read_to_string(links).unwrap(), "a,b,0.5\n");
    assert!(refusal(&format!("{FIGURE} --plot plot.png"), &[]).contains(".svg"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let long = "analyze --layout line --nodes 2000 --diagonal 200000 --dest 0 --format";
    for words in ["table", "csv", "json"].map(|format| format!("{long} {format}")) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(&words, &[]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{words}: {output:?}");
    }
}

#[test]
fn completions_know_options_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = printed(&format!("completions {shell}"), &[]);
        assert!(script.contains("min-delivery") && script.contains("glomosim"), "{shell}");
    }
}
