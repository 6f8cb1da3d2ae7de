#!/usr/bin/env bash
# The releases' Rust tests and command pass the type checker against today's crate, and their
# example of a rule builds and works.
# shellcheck source=tests/promises/common.sh
source "$(dirname "$0")/common.sh"
unpack_releases
use_product

# These libraries are there once `cargo test --workspace` has run, as it has under `./run test`.
# The compilers that ctest names would make cargo build the bindings again.
manifest=(--locked --manifest-path "$root/Cargo.toml")
env -u CC -u CXX "$CARGO" test "${manifest[@]}" --workspace --no-run --message-format json \
  >built.json 2>log || fail "$(tail -n 40 log)"
"$CARGO" metadata "${manifest[@]}" --format-version 1 \
  --filter-platform "$("$CARGO" -vV | sed -n 's/^host: //p')" >metadata.json

# compile PACKAGE OPTION...: runs rustc with that package's library and dependencies of today.
compile() {
  local externs
  mapfile -t externs < <(jq -r --arg name "$1" --slurpfile built built.json '
    (.packages[] | select(.name == $name).id) as $id
    | ($id, (.resolve.nodes[] | select(.id == $id).deps[].pkg)) as $wanted
    | first($built[] | select(.package_id == $wanted) | .target.name as $crate | .filenames[]?
      | select(endswith(".rlib")) | "--extern=\($crate)=\(.)")' metadata.json)
  CARGO_MANIFEST_DIR=. CARGO_PKG_VERSION=0 quietly "$(dirname "$CARGO")/rustc" --edition 2024 \
    --cap-lints allow "-Ldependency=$libraries" "${externs[@]}" "${@:2}"
}

libraries=$(jq -r .target_directory metadata.json)/debug/deps
for release in "${releases[@]}"; do
  for tests in "$release"/rust-core/tests/*/main.rs; do
    compile anypath --test --emit=metadata "$tests"
  done
  compile anypath-cli --emit=metadata "$release/cli/src/main.rs"
  compile strongest --crate-type staticlib "$release/examples/own-rule/rust/src/lib.rs" -o rule.a
  build anypath program "$release"/examples/own-rule/{analysis.cc,strongest.c} rule.a
  prints "rust: candidates A B, mean 3.6404" ./program
done
