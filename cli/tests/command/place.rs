use crate::{assert_near, json, printed, refusal};

#[test]
fn distances_and_progress_are_those_of_the_thesis() {
    let result = json("place --candidates=3", &[]);
    for (index, (distance, progress)) in
        [(102.10, 70.42), (149.75, 102.15), (177.55, 123.17)].into_iter().enumerate()
    {
        assert_near(&result["distances"][index], distance, 0.005);
        assert_near(&result["progress"][index], progress, 0.005);
    }
    assert_near(&json("place --beta 3.3", &[])["distances"][2], 67.00, 0.005);
    let grid = json("place --candidates 2 --grid 20 --spacing 36", &[]);
    assert_near(&grid["grids"][0]["corner"], 98.5, 0.05);
}

#[test]
fn analyze_reads_the_layout_and_agrees() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let words = "place --candidates 2 --distance 300 --method finite --steps 60 --out";
    let result = json(words, &[file.path()]);
    let placed = &result["placements"][0];
    let last = placed["positions"].as_array().unwrap().len() - 1;
    let words =
        format!("analyze --source 0 --dest {last} --candidates 2 --min-delivery 0 --positions");
    let mean = json(&words, &[file.path()])["mean"].as_f64().unwrap();
    assert_near(&placed["mean"], mean, 1e-9);
    assert!(result["bounds"]["transmissions"].as_f64().unwrap() < mean);
}

#[test]
fn csv_lists_what_was_asked_for() {
    for (words, header, rows) in [
        ("", "candidate,distance,delivery,progress", 3),
        ("--distance 300 --method half,quarter", "method,nodes,mean,variance,bound_", 2),
        ("--grid 4 --spacing 50", "side,spacing,corner,far_side", 1),
    ] {
        let csv = printed(&format!("place --format csv {words}"), &[]);
        assert!(csv.starts_with(header) && csv.lines().count() == rows + 1, "{csv}");
    }
}

#[test]
fn mistakes_are_named() {
    assert!(refusal("place --candidates 0", &[]).contains("candidates"));
    assert!(refusal("place --distance -5", &[]).contains("distance: -5"));
    assert!(refusal("place --out line.csv", &[]).contains("--distance"));
}
