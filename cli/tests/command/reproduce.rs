//! The built-in campaigns.
#![cfg(unix)]

use std::path::Path;
use std::{env, fs};

use tempfile::TempDir;

use crate::sweep::{Row, assert_holds, number, row, rows};
use crate::{printed, refusal};

fn figure(out: &TempDir, name: &str) -> Vec<Row> {
    rows(&out.path().join(format!("figures/{name}.csv")))
}

fn page(out: &TempDir) -> String {
    fs::read_to_string(out.path().join("index.html")).unwrap()
}

#[test]
fn every_result_figure_of_the_papers_is_listed() {
    let list = printed("reproduce --list", &[]);
    let ranges = [
        ("thesis-3.", 4..=9),
        ("thesis-4.", 2..=10),
        ("thesis-table-4.", 1..=5),
        ("thesis-5.", 2..=6),
        ("thesis-6.", 2..=5),
        ("thesis-6.", 7..=16),
        ("thesis-6.", 18..=20),
        ("thesis-7.", 3..=16),
        ("thesis-b.", 1..=1),
        ("journal-", 2..=7),
        ("journal-", 9..=12),
        ("workshop-", 2..=11),
        ("constrained-", 1..=3),
    ];
    for (prefix, numbers) in ranges {
        numbers.for_each(|number| assert_holds(&list, &format!("  {prefix}{number} ")));
    }
    printed("reproduce --list --quick journal-8 thesis-table-3.1", &[]);
    assert_holds(&refusal("reproduce thesis-4,2", &[]), "did you mean 'thesis-4.2'?");
}

#[test]
fn chosen_figures_have_the_checked_values_and_name_what_was_left_out() {
    let out = TempDir::new().unwrap();
    let names = "thesis-table-3.1 thesis-4-example thesis-6.2 thesis-b thesis-7.5 constrained-1";
    printed(&format!("reproduce --quick --no-ns3 {names} --out"), &[out.path()]);
    for (name, conditions, checked, tolerance) in [
        ("thesis-table-3.1a", "layout=line nodes=49 beta=2.7 candidates=1", 4.262, 1e-3),
        ("thesis-table-3.1b", "layout=grid nodes=9 beta=3 candidates=2", 19.9, 0.05),
        ("thesis-table-4.3", "source-candidates=D", 1.0 / 0.15, 1e-9),
        ("thesis-6.2", "beta=3.3 index=2", 57.62, 0.01),
        ("thesis-b.1", "beta=2.7 distance=200", 0.2064, 1e-4),
    ] {
        let ours = number(row(&figure(&out, name), conditions), "mean");
        assert!((ours - checked).abs() <= tolerance, "{name}: {ours}");
    }
    let page = page(&out);
    for part in ["quick results", "Left out: thesis-7.5,", "Left out: constrained-1,", "[3.36]"] {
        assert_holds(&page, part);
    }
    assert!(!page.contains("not run") && !page.contains("src=") && !page.contains("href=\"http"));
}

#[test]
fn the_page_opens_with_a_score_that_counts_what_was_left_out() {
    let out = TempDir::new().unwrap();
    printed("reproduce --no-ns3 thesis-3.4 thesis-6.20 thesis-7.4 --out", &[out.path()]);
    let score = rows(&out.path().join("published.csv"));
    row(&score, "figure=thesis-3.4 published=5 verdict=agrees");
    row(&score, "figure=thesis-3.4 published=4.28 verdict=explained");
    row(&score, "figure=thesis-6.20 verdict=unexplained");
    row(&score, "figure=thesis-7.4 verdict=not-compared");
    let page = page(&out);
    let opening = page.split_once("The results of the thesis").unwrap().0;
    assert_eq!(opening.matches("<strong>1</strong>").count(), 3);
    assert_holds(&page, "(1) The thesis computes 3 / 0.70");
}

#[test]
fn a_copied_campaign_shares_its_runs_and_keeps_the_users_changes() {
    let out = TempDir::new().unwrap();
    printed("reproduce thesis-b --out", &[out.path()]);
    let copy = out.path().join("campaigns/thesis-b.toml");
    assert_holds(&printed("sweep --status", &[&copy]), "0 missing");
    let changed = fs::read_to_string(&copy).unwrap().replace("[2.7, 3]", "[2.7, 4]");
    fs::write(&copy, &changed).unwrap();
    printed("reproduce thesis-b --out", &[out.path()]);
    row(&figure(&out, "thesis-b.1"), "beta=4 distance=50");
    assert_holds(&page(&out), "differs from the built-in campaign");
    assert_eq!(fs::read_to_string(&copy).unwrap(), changed);
}

#[test]
fn roofnet_gives_the_constrained_papers_means() {
    let Some(data) = env::var_os("ANYPATH_DATA") else {
        return eprintln!("skipped: ANYPATH_DATA is not set");
    };
    let (out, links) = (TempDir::new().unwrap(), Path::new(&data).join("roofnet/1mbps.csv"));
    printed("reproduce constrained --out", &[out.path(), Path::new("--links"), &links]);
    let means = figure(&out, "constrained-means");
    for (limit, mean) in [("2", 2.4566), ("3", 2.4162), ("4", 2.4064), ("all", 2.4013)] {
        assert!((number(row(&means, &format!("candidates={limit}")), "mean") - mean).abs() < 1e-4);
    }
    assert_eq!(figure(&out, "constrained-1").len(), 1369);
}
