//! The core and the command have no circle of imports, and the protocol folder keeps to its floors.

mod imports;

use std::fs;
use std::path::Path;

use imports::{Graph, between_files, between_siblings, circles};

const FLOORS: [&str; 5] = ["vocabulary", "kit", "knowledge", "protocols", "node"];

fn files(source: &str) -> Graph {
    between_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(source))
}

#[test]
fn no_file_or_folder_is_in_a_circle() {
    for (source, files) in [("the core", files("src")), ("the command", files("../cli/src"))] {
        assert!(files.len() > 20);
        assert_eq!(circles(between_siblings(&files)), [""; 0], "folders of {source}");
        assert_eq!(circles(files), [""; 0], "files of {source}");
    }
}

#[test]
fn each_floor_uses_only_those_below() {
    let floor = |name: &[String]| FLOORS.iter().position(|floor| name == ["protocol", floor]);
    let graph = between_siblings(&files("src"));
    let floors: Vec<_> = graph.iter().filter(|(name, _)| floor(name).is_some()).collect();
    assert_eq!(floors.len(), FLOORS.len() - 1, "all but the lowest use another");
    for (name, uses) in floors {
        assert!(uses.iter().all(|used| floor(used) < floor(name)), "{name:?} uses {uses:?}");
    }
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("lib.rs", "mod a; mod b; mod c; pub use a::A;"),
        ("a.rs", "pub struct A(super::b::B);"),
        ("b.rs", "use crate::{A, c}; pub struct B(Box<A>, c::C);"),
        ("c.rs", "pub struct C;"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(circles(between_files(folder.path())), ["a", "b"]);
}
