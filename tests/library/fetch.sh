#!/usr/bin/env bash
# A project fetches anypath from a git URL, and builds it against the ns-3.44 wheel, whose asserts
# are on. The module's suites run there too, so that one build serves both purposes.
# shellcheck source=tests/library/common.sh
source "$(dirname "$0")/common.sh"
needs_checkout

options=(-DURL="$(git_url)" -DANYPATH_WERROR=ON -DANYPATH_CARGO_DIR="$ANYPATH_CARGO_DIR"
  -DANYPATH_CARGO_PROFILE="$ANYPATH_CARGO_PROFILE" -DANYPATH_CARGO="$CARGO")

quietly configure_user c "${options[@]}" -DANYPATH_NS3=OFF -G "Unix Makefiles"
quietly cmake --build c
analyses_figure c/analysis

[[ -n $NS3_VERSION ]] || exit 0
[[ $(uname -sm) == "Linux x86_64" ]] || skip "the ns-3.44 wheel is for Linux on x86-64"
wheel=${ANYPATH_NS3_WHEEL:-$("$root/scripts/ns3-wheel.sh" "$BUILD/ns3-wheel")}
# Precompiled headers would hide a missing include, which a build in ns-3's contrib trips over.
prints "ns-3.44" configure_user ns3 "${options[@]}" -DSCRIPT=ON -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON \
  -DANYPATH_NS3_PREFIX="$wheel" -DANYPATH_TESTS=ON -DANYPATH_PROGRAMS=ON
quietly cmake --build ns3 --parallel "$(nproc)" --target script anypath-sim anypath-ns3-tests
simulates_line ns3/script
built=ns3/_deps/anypath-build
simulates_figure $built/bin/anypath-sim
# Our own build checks the margins that take many seeds; other suites run their code here too.
ANYPATH_FEW_SEEDS=1 ctest --test-dir $built --no-tests=error --output-on-failure --parallel "$(nproc)"
