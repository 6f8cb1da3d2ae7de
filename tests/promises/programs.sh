#!/usr/bin/env bash
# The releases' C, C++ and ns-3 programs, unchanged, build against today's install and still work.
# shellcheck source=tests/promises/common.sh
source "$(dirname "$0")/common.sh"
unpack_releases
use_product

without_ns3() {
  # Declaring a function again is an error unless the types agree; taking its address links it.
  {
    echo '#include <anypath.h>'
    sed -n '/^extern "C"/,$p' cpp-bindings/include/anypath.h | grep -vE '^(#|//|\}|extern)'
    echo 'void (*const functions[])(void) = {'
    grep -v '^ *//' cpp-bindings/include/anypath.h | grep -oE '\banypath_[a-z_]+\(' |
      sed -E 's/(.*)\(/(void (*)(void))\1,/'
    echo '}; int main(void) { return !functions[0]; }'
  } >functions.c
  build anypath program functions.c

  for test in tests/library/interface.{c,cc}; do
    build anypath program "$test"
    quietly ./program
  done
  build anypath program examples/library/analysis.c
  analyses_figure ./program
  build anypath program examples/library/analysis.cc
  prints "candidates D A, mean 3.3687" ./program examples/inputs/figure-4.1.csv S D
  build anypath program examples/library/event-loop.cc
  agrees 0.05 "2000 of 2000 delivered, 0 still lent" ./program
  build anypath program examples/own-rule/{analysis.cc,strongest.c} "$rule_in_rust"
  prints "c++: candidates A B, mean 3.6404" ./program
}

with_ns3() {
  build anypath-ns3 program examples/anypath-minimal.cc
  quietly ./program
  grep -qE '^(19[89]|200) of 200 packets arrived' "$work/log" || fail "$(<"$work/log")"
  build anypath-ns3 program examples/own-rule/{simulation.cc,strongest.c} "$rule_in_rust"
  simulates_line ./program

  build anypath-ns3 program examples/anypath-multicast.cc
  ./program >statistics.json
  jq -e '.delivery > 0.9' statistics.json >/dev/null || fail "$(<statistics.json)"
  jq 'keys[]' statistics.json >keys
  sed -n '/^{/,$p' rust-core/tests/multicast/snapshots/*statistics__json.snap | jq 'keys[]' >released-keys
  includes "keys of the multicast statistics" released-keys keys

  DEFINES=$work/defines build anypath-ns3 program examples/sim/*.cc
  simulates_figure ./program
  # These assert figures that may shift, but they use more of the headers than any example.
  read -ra flags < <(pkg-config --cflags anypath-ns3)
  quietly "$CXX" -fsyntax-only "${flags[@]}" examples/anypath-compare.cc ns3-module/test/*.cc
}

# The examples' rule in Rust is for rust.sh. Here the one in C stands in.
rule_in_rust=-Wl,--defsym=strongest_in_rust=strongest_in_c
echo "-DANYPATH_VERSION='\"\"' -DANYPATH_NS3_VERSION='\"\"'" >defines
for release in "${releases[@]}"; do
  cd "$work/$release"
  without_ns3
  if has_ns3; then with_ns3; fi
done
