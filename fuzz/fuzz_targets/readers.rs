//! Every file reader. The first byte picks one, and the rest is the file.
#![no_main]

use std::path::Path;
use std::sync::LazyLock;

use anypath::Error;
use anypath::network::{Network, NetworkSpec, read_candidates};
use tempfile::NamedTempFile;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/inputs");

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());
static FIGURE: LazyLock<Network> =
    LazyLock::new(|| build(&[("links", &format!("{EXAMPLES}/figure-4.1.csv"))]).unwrap());

fn build(options: &[(&str, &str)]) -> anypath::Result<Network> {
    let mut spec = NetworkSpec::default();
    options.iter().try_for_each(|(option, value)| spec.set(option, value))?;
    spec.build()
}

fn read(reader: u8, path: &Path) -> anypath::Result<()> {
    let file = path.to_str().unwrap();
    let positions = format!("{EXAMPLES}/positions.csv");
    match reader % 6 {
        0 => build(&[("links", file)]).map(drop),
        1 => build(&[("links", file), ("both-ways", "true")]).map(drop),
        2 => build(&[("links", file), ("channel", "11")]).map(drop),
        3 => build(&[("links", file), ("positions", &positions)]).map(drop),
        4 => build(&[("positions", file)]).map(drop),
        _ => read_candidates(path, &FIGURE).map(drop),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&reader, contents)) = data.split_first() else { return };
    std::fs::write(FILE.path(), contents).unwrap();
    // Any other error would be one that a reader let through, and would name no file or line.
    match read(reader, FILE.path()) {
        Ok(()) => {}
        Err(Error::Input { cause, .. }) => assert!(!cause.contains('\x1b'), "{cause:?}"),
        Err(other) => panic!("{other}"),
    }
});
