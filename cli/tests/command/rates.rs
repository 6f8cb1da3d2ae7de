//! `analyze --rate`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tempfile::TempDir;

use crate::{assert_near, command, json, printed, refusal};

const RATES: &str = "analyze --rate 11=11mbps.csv --rate 2=2mbps.csv";

/// The option that gives a new file of links.
fn rate(folder: &TempDir, mbps: &str, links: &str) -> PathBuf {
    let file = folder.path().join(format!("{mbps}.csv"));
    fs::write(&file, format!("source,target,delivery\n{links}")).unwrap();
    format!("--rate={mbps}={}", file.display()).into()
}

#[test]
fn json_has_times_and_rates() {
    let words = format!("{RATES} --overhead-us 0 --source S --dest D --candidates 1,2");
    let all = json(&words, &[]);
    assert_eq!((&all["rates"], &all["link_count"]), (&json!([2.0, 11.0]), &json!(5)));
    let (one, two) = (&all["results"][0], &all["results"][1]);
    assert_near(&one["mean_ms"], 8.0303, 5e-5);
    assert_near(&one["mean"], 1.0 / 0.9 + 1.0 / 0.8, 1e-12);
    assert_near(&two["mean_ms"], 5.6708, 5e-5);
    assert_near(&two["gain"], 1.0 - 5.6708 / 8.0303, 1e-5);
    let [a, _, d, s] = &one["nodes"].as_array().unwrap()[..] else { panic!("{one}") };
    assert_eq!([&s["rate"], &a["rate"]], [2.0, 11.0]);
    assert_eq!((d.get("rate"), &s["mean_ms"]), (Some(&json!(null)), &one["mean_ms"]));
    assert!(json("analyze --links 2mbps.csv --dest D", &[])["nodes"][0].get("rate").is_none());
}

#[test]
fn the_frame_and_the_network_options_count() {
    let from_a = |options: &str| json(&format!("{RATES} --source A --dest D {options}"), &[]);
    assert_near(&from_a("")["mean_ms"], (12.0 / 11.0 + 0.552) / 0.8, 1e-12);
    assert_near(&from_a("--bytes 10")["mean_ms"], (0.04 + 0.552) / 0.95, 1e-12);
    assert_near(&from_a("--min-delivery 0.85")["mean_ms"], 6.552 / 0.95, 1e-12);
    assert_eq!(from_a("--both-ways")["link_count"], 10);
    let once = from_a("--max-transmissions 1");
    assert_near(&once["airtime_ms"], 12.0 / 11.0 + 0.552, 1e-12);
    assert!(once["mean_ms"].is_null());
}

#[test]
fn every_format_shows_them() {
    let out = TempDir::new().unwrap();
    let plot = out.path().join("map.svg");
    let words = format!("{RATES} --overhead-us 0 --source S --dest D");
    let table = printed(&format!("{words} --plot"), &[&plot]);
    assert!(table.contains("S     A, B        11     5.6708  8.0303"), "{table}");
    let picture = fs::read_to_string(plot).unwrap();
    assert!(picture.contains("5.671 ms") && picture.contains("S, 11 Mbit/s"));
    let compared = printed(&format!("{words} --algorithm all"), &[]);
    assert!(compared.lines().any(|line| line.starts_with("S ") && line.contains("8.0303")));
    let csv = printed(&format!("{words} --format csv"), &[]);
    assert!(csv.contains("id,rate,mean_ms,") && csv.contains("optimal,3,S,11,5.6707"), "{csv}");
    let pairs = printed(&format!("{RATES} --all-pairs --format csv"), &[]);
    assert!(pairs.contains("pairs,mean_ms,") && pairs.contains(",at_2,at_11\n"), "{pairs}");
}

#[test]
fn files_may_list_other_nodes_in_another_order() {
    let out = TempDir::new().unwrap();
    let (slow, fast) = (rate(&out, "1", "c,b,1\nb,a,1\n"), rate(&out, "12", "d,c,0.5\nb,a,0.5\n"));
    let all = json("analyze --overhead-us 0 --all-pairs", &[&slow, &fast]);
    // The hops from d to a take 2, 12 and 2 ms.
    assert_near(&all["mean_ms"], (2.0 + 12.0 + 2.0 + 14.0 + 14.0 + 16.0) / 6.0, 1e-12);
    assert_eq!((&all["pairs"], &all["rate_shares"]), (&json!(6), &json!([2.0 / 6.0, 4.0 / 6.0])));
    assert_eq!(all, json("analyze --overhead-us 0 --all-pairs", &[&fast, &slow]));
}

#[test]
fn the_thread_count_changes_no_byte() {
    let out = TempDir::new().unwrap();
    let ring = |mbps, reach: u32| {
        let link = |n: u32, step| {
            format!("{n},{},{}\n", (n + step) % 60, 0.9 / f64::from(step + n * reach % 7))
        };
        let links = (0..60).flat_map(|n| (1..=reach).map(move |step| link(n, step)));
        rate(&out, mbps, &links.collect::<String>())
    };
    let (slow, fast) = (ring("2", 9), ring("5.5", 2));
    let [one, many] = ["1", "5"].map(|threads| {
        let mut run = command("analyze --all-pairs --format json", &[&slow, &fast]);
        String::from_utf8(run.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout).unwrap()
    });
    assert!(one.contains("\"pairs\": 3540") && one == many, "{one}{many}");
}

#[test]
fn mistakes_are_named() {
    for (options, cause) in [
        ("--rate 2mbps.csv", "as in 5.5=links.csv"),
        ("--rate 5,5=2mbps.csv", "'5,5' is not a positive number"),
        ("--rate -1=2mbps.csv", "'-1' is not a positive number"),
        ("--rate 2.0=11mbps.csv", "2 Mbit/s is given twice"),
        ("--rate 1=absent.csv", "absent.csv"),
        ("--bytes 0", "--bytes"),
        ("--overhead-us -1", "overhead-us: -1"),
        ("--overhead-us nan", "overhead-us: NaN"),
        ("--links 2mbps.csv", "--links"),
        ("--layout line", "--layout"),
        ("--table candidates.csv", "--table"),
        ("--algorithm dpor", "needs the positions"),
    ] {
        let message = refusal(&format!("{RATES} --dest D {options}"), &[]);
        assert!(message.contains(cause), "{options}: {message}");
    }
    for option in ["--bytes 100", "--overhead-us 0"] {
        let message = refusal(&format!("analyze --links 2mbps.csv --dest D {option}"), &[]);
        assert!(message.contains("--rate"), "{message}");
    }
    let out = TempDir::new().unwrap();
    let message = refusal(&format!("{RATES} --dest D"), &[&rate(&out, "1", "S,A,1\nA,D,-0.5\n")]);
    assert!(message.contains("1.csv:3") && message.contains("-0.5"), "{message}");
    let input = out.path().join("links.svg");
    fs::write(&input, "source,target,delivery\nS,D,1\n").unwrap();
    let option = format!("--rate=1={}", input.display());
    refusal("analyze --dest D --plot", &[&input, Path::new(&option)]);
    assert!(fs::read_to_string(input).unwrap().starts_with("source"));
}
