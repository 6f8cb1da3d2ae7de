use crate::{assert_refused, file, gzip, read, read_path};

#[test]
fn a_file_too_large_is_refused_unread() {
    let sparse = file("");
    sparse.as_file().set_len((256 << 20) + 1).unwrap();
    let error = read_path("links", sparse.path(), &[]).unwrap_err();
    assert_eq!(error, "FILE: is larger than the limit of 256 MiB");
}

#[test]
fn so_is_one_that_decompresses_too_far() {
    let error = read("links", gzip(&[b' '; 1 << 20]).repeat(257)).unwrap_err();
    assert_eq!(error, "FILE: decompresses to more than the limit of 256 MiB");
    let cut = gzip(b"a,b,0.5\n");
    assert!(read("links", &cut[..cut.len() - 4]).unwrap_err().contains("cannot be decompressed"));
}

#[test]
fn counts_and_lengths_have_limits() {
    let nodes = "a,0,0\n".repeat(2_001_000);
    assert_refused("positions", &[(&nodes, "FILE: has more than the limit of 2000000 rows")]);
    assert_refused(
        "links",
        &[
            (&"a\n".repeat(10_001_000), "FILE: has more than the limit of 10000000 rows"),
            (&"0".repeat(65_537), "FILE:1: a cell is longer than the limit"),
            (&"0,".repeat(20_001), "FILE:1: more than the limit of 20000 columns"),
            (&format!("{},b,1", "a".repeat(257)), "FILE:1: the id 'aaa"),
            (&format!("{{\"a\":{}", "[".repeat(100_000)), "FILE:1: JSON nested deeper than the"),
        ],
    );
}
