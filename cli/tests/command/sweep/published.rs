//! Published values, and their score.

use super::{Lab, assert_holds, row, rows};

#[test]
fn a_figure_never_merges_points_and_sets_published_values_beside_ours() {
    let lab = Lab::with_script(
        "[parameters]\nx = [1, 2]\nk = [10, 20]\n[[figure]]\nname = 'f'\nx = 'x'\ny = 'v'\n\
         series = 'Ours'\npublished = [{ k = 10, value = [11.0, 15.0] }, { k = 20, value = ['< 21.5', '< 21.7'] }]",
        r#"echo "{\"v\": $((x + k))}""#,
    );
    lab.sweep();
    let figure = rows(&lab.path("c.results/figures/f.csv"));
    assert_eq!(row(&figure, "x=2 k=10 mean=12.0 published=15.0")["series"], "Ours, k = 10");
    let page = lab.read("c.results/index.html");
    assert!(page.contains("≠ 15.0") && page.contains("−20.0%") && !page.contains("≠ 11.0"));
    assert!(page.contains("≠ &lt; 21.7") && !page.contains("≠ &lt; 21.5"));
}

#[test]
fn the_score_counts_each_value_once_and_the_caption_has_the_causes() {
    let lab = Lab::with_script(
        "parameters.x = [1, 2]
        [[figure]]
        name = 'f'
        x = 'x'
        y = 'v'
        published = [
          { value = [1.0, 5.0], cause = '=<b>Rain' },
          { x = 1, value = 1.1, cause = 'Not needed' },
          { x = 1, value = 1.3 },
          { x = 3, value = 3.0 },
          { x = 2, value = 'about two' },
        ]
        [[figure]]
        name = 'g'
        kind = 'table'
        x = 'x'
        y = 'v'
        cause = 'Wind'
        published = [{ x = 1, value = 7 }, { x = 2, value = 9, cause = 'Snow' }]",
        r#"echo "{\"v\": $x.01}""#,
    );
    lab.sweep();
    let score = rows(&lab.path("c.results/published.csv"));
    let found: Vec<_> = score.iter().map(|row| (&*row["verdict"], &*row["cause"])).collect();
    let (agrees, absent) = (("agrees", ""), ("not-compared", ""));
    assert_eq!(
        found[..6],
        [agrees, ("explained", "'=<b>Rain"), agrees, ("unexplained", ""), absent, absent]
    );
    assert_eq!(found[6..], [("explained", "Wind"), ("explained", "Snow")]);
    let page = lab.read("c.results/index.html");
    let (opening, figures) = page.split_once("<section").unwrap();
    for part in [
        "2</strong> agree",
        "3</strong> differ with a known cause",
        "1</strong> differ without a known cause",
        "<a href=\"#g\">g (2)</a>",
        "no result for 2 further values",
    ] {
        assert_holds(opening, part);
    }
    for part in ["(1) =&lt;b&gt;Rain", "No cause is known for 1 value", "(2) Snow", "[9]<sup>(2)"] {
        assert_holds(figures, part);
    }
    assert!(!page.contains("Not needed"));
}

#[test]
fn a_parameter_called_cause_still_picks_points() {
    let lab = Lab::with_script(
        "parameters.cause = [1, 2]\n[[figure]]\nname = 'f'\nx = 'cause'\ny = 'v'\n\
         published = [{ cause = 2, value = 9.0 }]",
        r#"echo "{\"v\": $cause}""#,
    );
    lab.sweep();
    row(&rows(&lab.path("c.results/published.csv")), "ours=2 verdict=unexplained");
}
