#!/usr/bin/env bash
# `cargo install --git` gives the command, and `cargo package` a core that builds on its own.
# shellcheck source=tests/library/common.sh
source "$(dirname "$0")/common.sh"
needs_checkout
url=$(git_url)

# The dependencies come from our own build. What must be built again is not worth optimising.
reuse=(--locked --target-dir "$ANYPATH_CARGO_DIR" --profile "$ANYPATH_CARGO_PROFILE")
for package in anypath anypath-cli; do
  reuse+=(--config "profile.$ANYPATH_CARGO_PROFILE.package.$package.opt-level=0")
done
from_git=true
if ! "$CARGO" install --git "$url" anypath-cli --root installed "${reuse[@]}" >install.log 2>&1; then
  # Debian's cargo-web fails so on any git URL. The rest can still be checked.
  grep -q 'invalid version 0 on git_proxy_options' install.log || fail "$(tail -n 20 install.log)"
  from_git=false
  quietly "$CARGO" install --path repository/cli --root installed "${reuse[@]}"
fi
prints 3.3687 installed/bin/anypath analyze --links "$root/examples/inputs/figure-4.1.csv" \
  --dest D --candidates 2

# cargo's own verification would generate code for every dependency; checking is enough.
quietly "$CARGO" package --locked --no-verify --package anypath --target-dir packaged \
  --manifest-path repository/Cargo.toml
rm -rf repository
mkdir crate
tar -C crate --strip-components=1 -xf packaged/package/anypath-*.crate
[[ -s crate/README.md && -s crate/LICENSE ]] || fail "the crate lacks its README or its licence"
quietly "$CARGO" check --manifest-path crate/Cargo.toml --target-dir "$ANYPATH_CARGO_DIR/packaged"
$from_git || skip "this cargo cannot clone, so --git was not tried; --path and the package work"
