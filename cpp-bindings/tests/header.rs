//! The committed `anypath.h` is what cbindgen writes.

use std::path::Path;
use std::{env, fs};

/// The header's functions follow this order. The other files define its types.
const SOURCES: &[&str] = &[
    "src/c/boundary.rs",
    "src/c/callback.rs",
    "src/c/radio.rs",
    "src/c/network.rs",
    "src/c/selection.rs",
    "src/c/analysis.rs",
    "src/c/rates.rs",
    "src/c/placement.rs",
    "src/c/settings.rs",
    "src/c/node.rs",
    "src/c/coding.rs",
    "src/c/estimator.rs",
    "src/c/definition.rs",
    "src/c/protocol.rs",
    "src/c/context.rs",
    "src/c/forms.rs",
    "export/src/view.rs",
    "export/src/action.rs",
    "export/src/class.rs",
    "export/src/estimate.rs",
    "export/src/event.rs",
    "export/src/setup.rs",
    "src/analysis.rs",
    "src/network.rs",
    "src/oracle.rs",
    "src/radio.rs",
    "src/rates.rs",
    "src/selection.rs",
    "src/settings.rs",
];

/// These have nothing for users.
const PRIVATE: &[&str] = &["src/c/aids.rs", "src/c/guest.rs", "src/c/machine.rs", "src/c/mod.rs"];

#[test]
fn the_header_has_not_drifted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for file in fs::read_dir(root.join("src/c")).unwrap() {
        let name = format!("src/c/{}", file.unwrap().file_name().display());
        assert!(PRIVATE.contains(&&*name) || SOURCES.contains(&&*name), "SOURCES lacks {name}");
    }
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let builder = SOURCES.iter().fold(builder, |builder, file| builder.with_src(root.join(file)));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let header = root.join("include/anypath.h");
    if env::var_os("ANYPATH_WRITE_HEADER").is_some() {
        fs::write(&header, &generated).unwrap();
    }
    assert!(
        fs::read(header).unwrap() == generated,
        "anypath.h is out of date: run ANYPATH_WRITE_HEADER=1 cargo test -p anypath-bindings"
    );
}
