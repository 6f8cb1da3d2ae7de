//! Figures of the kind `distribution`.

use super::{Lab, Row, assert_holds, number, row, rows};

const FIGURE: &str = "[[figure]]\nname = 'f'\nkind = 'distribution'\nx = 'v'";

fn samples(lab: &Lab) -> Vec<Row> {
    lab.sweep();
    rows(&lab.path("c.results/figures/f.csv"))
}

fn values(samples: &[Row], series: &str) -> Vec<f64> {
    samples.iter().filter(|row| row["series"] == series).map(|row| number(row, "value")).collect()
}

#[test]
fn each_run_is_a_sample_and_published_quantiles_are_scored() {
    let published = "published = [
        { k = 1, quantile = [0.1, 0.5], value = [2.5, 10.0] },
        { quantile = 0.5, value = '> 20', cause = 'Rain' },
        { k = 2, quantile = 0.1, value = 9.0 },
        { k = 3, quantile = 0.5, value = 1 },
    ]";
    let lab = Lab::with_script(
        &format!("repetitions = 21\nparameters.k = [1, 2]\n{FIGURE}\n{published}"),
        r#"[ $RngRun = 21 ] && exit 3; echo "{\"v\": $((k * (21 - RngRun)))}""#,
    );
    let samples = samples(&lab);
    assert_eq!(values(&samples, "k = 2"), Vec::from_iter((1..=20).map(|n| f64::from(2 * n))));
    row(&samples, "k=1 value=2.0 share=0.1 published=2.5");
    let score = rows(&lab.path("c.results/published.csv"));
    let found: Vec<_> = score.iter().map(|row| [&*row["ours"], &*row["verdict"]]).collect();
    let expected = [
        ["2.5", "agrees"],
        ["10.5 (6.0 to 15.0)", "agrees"],
        ["10.5 (6.0 to 15.0)", "explained"],
        ["21.0 (12.0 to 30.0)", "agrees"],
        ["5", "unexplained"],
        ["", "not-compared"],
    ];
    assert_eq!(found, expected);
    assert_eq!(score[0]["subject"], "k = 1; 10% quantile");
    assert_holds(&lab.read("c.results/index.html"), "2 had a disconnected layout");
    // The second curve, which coincides with no other: a foot and a top for each sample.
    let plot = lab.drawing("f");
    let stairs = plot.lines(1.6).iter().map(|line| line.points()).rfind(|p| p.len() > 2).unwrap();
    assert_eq!(stairs.len(), 40);
    assert!(stairs.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 >= pair[1].1));
    assert_holds(&plot.text, "Published");
}

#[test]
fn only_the_fields_in_over_are_pooled() {
    let lab = Lab::with_script(
        &format!("repetitions = 2\nparameters = {{ k = [1, 2], pair = [10, 20] }}\n{FIGURE}\n"),
        r#"echo "{\"v\": $((k * pair + RngRun))}""#,
    );
    assert_eq!(values(&samples(&lab), "k = 2, pair = 10"), [21.0, 22.0]);
    lab.edit("c.toml", "x = 'v'", "x = 'v'\nover = 'pair'");
    assert_eq!(values(&samples(&lab), "k = 2"), [21.0, 22.0, 41.0, 42.0]);
    lab.edit("c.toml", "x = 'v'", "x = 'v'\nsamples = 'points'");
    assert_eq!(values(&samples(&lab), "k = 2"), [21.5, 41.5]);
}

#[test]
fn a_list_gives_a_sample_for_each_entry_and_exact_ones_have_no_interval() {
    let lab = Lab::new(&format!(
        "engine = 'markov'\nparameters = {{ links = 'l.csv', both-ways = true, all-pairs = true }}\n\
         {}\npublished = [{{ quantile = 0.5, value = 5.0 }}]",
        FIGURE.replace("'v'", "'pair_means'")
    ));
    lab.write("l.csv", "a,b,0.5\nb,c,0.25\n");
    assert_eq!(values(&samples(&lab), ""), [2.0, 2.0, 4.0, 4.0, 6.0, 6.0]);
    row(&rows(&lab.path("c.results/published.csv")), "ours=4 verdict=unexplained");
}

#[test]
fn odd_samples_can_be_drawn_or_are_said_to_be_absent() {
    let lab = Lab::with_script(
        &format!("repetitions = 3\nparameters.k = ['null', 0, 5]\n{FIGURE}\nlog = 'xy'"),
        r#"echo "{\"v\": $k}""#,
    );
    assert_eq!(samples(&lab).len(), 6);
    assert_holds(&lab.drawing("f").text, "k = null");
    assert_holds(&lab.read("c.results/index.html"), "3 have no value for this metric");
    lab.edit("c.toml", ", 0, 5", "");
    assert!(samples(&lab).is_empty() && !lab.path("c.results/figures/f.svg").exists());
    assert_holds(&lab.read("c.results/index.html"), "No run has a value");
}
