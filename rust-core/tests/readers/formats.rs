use std::fs::read_to_string;
use std::path::PathBuf;

use crate::{assert_refused, example, gzip, listing, read, read_path};

fn links(name: &str, options: &[(&str, &str)]) -> String {
    listing(&read_path("links", &example(name), options).unwrap())
}

fn changed(name: &str, old: &str, new: &str) -> String {
    let text = read_to_string(example(name)).unwrap();
    assert!(text.contains(old));
    text.replace(old, new)
}

fn data(name: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("ANYPATH_DATA");
    if folder.is_none() {
        eprintln!("skipped: ANYPATH_DATA is not set");
    }
    Some(PathBuf::from(folder?).join(name))
}

#[test]
fn netjson_etx_is_shared_between_the_directions() {
    let expected = "1>2 0.8, 1>3 0.25, 2>1 0.8, 2>3 0.5, 3>1 0.2, 3>2 0.5";
    assert_eq!(links("netjson.json", &[]).replace("10.0.0.", ""), expected);
    let tq = read("links", changed("netjson.json", "ETX", "TQ")).unwrap();
    assert_eq!(tq.delivery(1, 2), 0.25);
}

#[test]
fn meshviewer_keeps_the_best_wifi_link_in_each_direction() {
    assert_eq!(links("meshviewer.json", &[]), "0a01>0a02 0.9, 0a02>0a01 0.7, 0a02>0a03 0.8");
    assert!(links("meshviewer.json", &[("both-ways", "1")]).ends_with("0a03>0a02 0.8"));
    let network = read_path("links", &example("meshviewer.json"), &[]).unwrap();
    assert!((network.positions().unwrap()[1].y - 111.29).abs() < 0.01);
    let unplaced = changed("meshviewer.json", "\"latitude\": 53.08, \"longitude\": 8.8 ", "");
    assert_eq!(read("links", unplaced).unwrap().positions(), None);
}

#[test]
fn k7_counts_bursts_that_nobody_logged_as_lost() {
    assert_eq!(links("trace.k7", &[("channel", "11")]), "0>1 0.75, 0>2 0.125, 1>2 0.75");
    assert_eq!(links("trace.k7", &[("channel", "12")]), "0>1 0.5, 1>2 0.25");
    let all = "0>1 0.625, 0>2 0.0625, 1>2 0.5";
    assert_eq!(links("trace.k7", &[]), all);
    let zipped = gzip(&std::fs::read(example("trace.k7")).unwrap());
    assert_eq!(listing(&read("links", zipped).unwrap()), all);
    let error = read_path("links", &example("trace.k7"), &[("channel", "26")]).unwrap_err();
    assert_eq!(error, "FILE: has no channel 26; it names 11, 12");
}

#[test]
fn k7_counts_a_missing_row_as_lost_only_among_bursts() {
    let rows =
        "datetime,src,dst,channel,pdr\nt,2,1,11,1\nt,2,1,11,0.5\nt,2,1,12,0.25\nt,2,3,11,0.5\n";
    let links = |header: &str| listing(&read("links", format!("{header}{rows}")).unwrap());
    for reports in [
        "",
        "{\"node_count\": 3, \"tx_length\": null}\n",
        "{\"type\": \"SOL_TYPE_DUST_NOTIF_HRNEIGHBORS\", \"tx_length\": 100}\n",
    ] {
        assert_eq!(links(reports), "2>1 0.5, 2>3 0.5", "{reports}");
    }
    // Node 3 heard half of one of the two bursts on channel 11, and nothing on 12.
    for bursts in ["{\"tx_length\": 100}\n", "{\"interframe_duration\": 10}\n"] {
        assert_eq!(links(bursts), "2>1 0.5, 2>3 0.125", "{bursts}");
    }
}

#[test]
fn k7_with_zeros_and_empty_cells_is_taken_as_listed() {
    let trace = "{\"tx_length\": 100}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n\
        t,0,1,,,0.0,\nt,0,1,11,-60,1.0\nt,0,2,11,-60,0.5\nt,0,2,12,-60,1\nt,,,11,-60,0.7,100\n";
    assert_eq!(listing(&read("links", trace).unwrap()), "0>1 0.25, 0>2 0.75");
}

#[test]
fn wrong_documents_name_the_line_and_cause() {
    let netjson = |old, new| changed("netjson.json", old, new);
    let meshviewer = |old, new| changed("meshviewer.json", old, new);
    assert_refused(
        "links",
        &[
            (&netjson("\"cost\": 4", "\"cost\": 0.4"), "FILE:9: the cost 0.4 is below"),
            (&netjson(", \"cost\": 4", ""), "FILE:9: missing field `cost`"),
            (&netjson("{ \"id\": \"10.0.0.2\" }, ", ""), "FILE:8: a link names '10.0.0.2'"),
            (&netjson("ETX", "ff_dat_metric"), "FILE: the metric 'ff_dat_metric' does not"),
            (&netjson("NetworkGraph", "NetworkRoutes"), "FILE: is of type 'NetworkRoutes'"),
            (&netjson(": 25 }", ": 25 },"), "FILE:12: not valid JSON"),
            (&meshviewer("0.8,", "204,"), "FILE:11: source_tq 204 is not between 0 and 1"),
            (&meshviewer("\"wifi\"", "\"other\""), "FILE: has no wifi link"),
            (&changed("trace.k7", "0.75", "75"), "FILE:6: the delivery probability '75'"),
            (&changed("trace.k7", ",pdr,", ",loss,"), "FILE:2: the header 'datetime, src,"),
            (&netjson("\"type\"", "\"kind\""), "FILE: has no \"type\""),
            ("{\"nodes\": []}", "FILE: is JSON, but neither"),
            ("[\n{}\n]", "FILE: is JSON, but neither"),
        ],
    );
}

#[test]
fn a_wrong_json_value_is_placed_in_the_whole_document() {
    let wrong = "invalid type: null, expected a string or a number";
    for (nodes, expected) in [
        ("[{\"id\": 1}, {\"id\": null}]", format!("FILE:2: {wrong} (column 32)")),
        ("[{\"id\": 1},\n {\n\"id\": null}]", format!("FILE:4: {wrong} (column 10)")),
        ("{}", "FILE:2: invalid type: map, expected a list of nodes".into()),
    ] {
        let text = format!("{{\"edges\": [],\n\"nodes\": {nodes}}}");
        assert_refused("links", &[(&text, &expected)]);
    }
}

#[test]
fn real_samples_are_read() {
    let Some(ninux) = data("ninux/netjson.json") else { return };
    let ninux = read_path("links", &ninux, &[]).unwrap();
    assert_eq!((ninux.node_count(), ninux.link_count()), (147, 2 * 191));
    let roofnet = read_path("links", &data("roofnet/1mbps.csv").unwrap(), &[]).unwrap();
    assert_eq!(roofnet.node_count(), 38);
    let grenoble = read_path("links", &data("grenoble/grenoble.k7.gz").unwrap(), &[]).unwrap();
    assert_eq!(grenoble.node_count(), 50);
    // Summed with awk: 16 channels of 19 bursts each.
    assert!((grenoble.delivery(0, 42) - 284.95 / (16.0 * 19.0)).abs() < 1e-9);
}
