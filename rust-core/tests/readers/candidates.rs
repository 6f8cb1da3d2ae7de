use anypath::network::read_candidates;

use crate::{example, file, read_path};

/// Nodes are A, B, D and S, in this order.
fn table(text: &str) -> Result<Vec<Vec<u32>>, String> {
    let network = read_path("links", &example("figure-4.1.csv"), &[("min-delivery", "0.2")]);
    let file = file(text);
    read_candidates(&file, &network.unwrap())
        .map_err(|error| error.to_string().replace(file.path().to_str().unwrap(), "FILE"))
}

#[test]
fn every_form_gives_the_same_table() {
    for text in [
        &std::fs::read_to_string(example("candidates.csv")).unwrap(),
        "node,candidates\nS,A B\nA,D\nB,D A\nD,\n",
        "node,candidates\nS,A,B\nA,D\nB,D,A\n",
        "id;mean;candidates\nS;3,6;A, B\nA;2,5;D\nB;2,8;['D', 'A']\nD;0;-\n",
        "Candidate 2,Candidate 1,Node\nB,A,S\n,D,A\nA,D,B\n",
        "node,candidate\nS,A\nB,D\nS,B\nA,D\nB,A\n",
        "node,rank,candidate\nS,2,B\nS,1,A\nA,1,D\nB,20,A\nB,3,D\n",
        "My table\nS A B\nA D\nB D A\n",
        "S\tA\tB\nA\tD\nB\tD\tA\n",
        "S,A,B\nA,D\nB,D,A\nD\n",
    ] {
        assert_eq!(table(text), Ok(vec![vec![2], vec![2, 0], vec![], vec![0, 1]]), "{text:?}");
    }
}

#[test]
fn wrong_tables_name_the_line_and_cause() {
    for (text, expected) in [
        ("A,D\nS,X\n", "FILE:2: there is no node 'X' in the network"),
        ("X,D\nA,D\n", "FILE:1: there is no node 'X' in the network"),
        ("S,D\n", "FILE:1: 'S' has no usable link to its candidate 'D'"),
        ("S,S\n", "FILE:1: 'S' has no usable link to its candidate 'S'"),
        ("S,A,A\n", "FILE:1: 'S' lists 'A' twice"),
        ("B,D,A\nB,S\n", "FILE:2: node 'B' already has candidates on line 1"),
        ("node,candidate,rank\nS,A,1\nS,B,1\n", "FILE:3: 'A' and 'B' have the same rank"),
        ("node,candidates\n", "FILE: gives no node of the network a candidate"),
    ] {
        assert_eq!(table(text).unwrap_err(), expected);
    }
}
