#!/usr/bin/env bash
# The examples give the right figures, and those without ns-3 do so under sanitizers.
# shellcheck source=tests/library/common.sh
source "$(dirname "$0")/common.sh"
sanitized=$BUILD/sanitized

analyses_figure "$sanitized/analysis-c-sanitized"

prints "candidates D A, mean 3.3687, variance 4.5414
delivered by frame 1, 2, 3: 0.1500 0.2699 0.2124
the best metres to three candidates: 102 150 178" \
  "$sanitized/analysis-cpp-sanitized" "$root/examples/inputs/figure-4.1.csv" S D

# The standard error over its 2000 packets is 1.4%.
agrees 0.05 "2000 of 2000 delivered, 0 still lent" "$sanitized/event-loop-sanitized"

# Here the strongest links are the ones that ExOR picks.
strongest="candidates A B, mean 3.6404, variance 3.9437"
prints "c: $strongest
c++: $strongest
rust: $strongest" "$sanitized/own-rule-sanitized"

if [[ -n $NS3_VERSION ]]; then
  for language in c c++ rust; do
    simulates_line "$BUILD/bin/anypath-own-rule" --language=$language
  done
  prints "candidates 10.0.0.3 10.0.0.2" \
    "$BUILD/bin/anypath-own-rule" --language=rust --knowledge=measured

  # As sem does: pass back what the help shows in brackets, or None where it shows nothing.
  mapfile -t defaults < <("$BUILD/bin/anypath-sim" --PrintHelp |
    sed -nE '/^General/q; s/^ +(--[a-z-]+):.*\[(.*)\]$/\1=\2/p; s/^ +(--[a-z-]+):.*/\1=None/p')
  simulates_figure "$BUILD/bin/anypath-sim" "${defaults[@]}"
fi
