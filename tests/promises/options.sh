#!/usr/bin/env bash
# The releases' options, attributes, trace sources and output keys are all still there, and what ran
# with `ack` coordination unless told otherwise still does.
# shellcheck source=tests/promises/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/promises/names.sh
source "$promises/names.sh"
use_product

build anypath settings "$promises/settings.cc"
for release in "${releases[@]}"; do
  folder=$promises/$release
  command_names "$release" >names
  includes "these names of $release" "$folder/command-names.txt" names
  prints "Coordination=ack." ./settings <"$folder/settings.txt"
  has_ns3 || continue

  ns3_names "$release" >names
  includes "these names of $release" "$folder/ns3-names.txt" names
  # A default may change, but the released value must still be taken.
  mapfile -t attributes < <(sed -E 's/(.*) (.*) (.*)/--ns3::\u\1Routing::\2=\3/' "$folder/settings.txt")
  for protocol in anypath morp odmrp admr; do
    quietly anypath-sim --protocol=$protocol --nodes=8 --diagonal=200 --packets=2 --warmup=1 \
      "${attributes[@]}"
  done
done

# defaults_to_ack COMMAND: its output with no scheme is that with `ack`, and does depend on the scheme.
defaults_to_ack() {
  local scheme
  for scheme in "" ack timer; do
    "$1" $scheme >"with-$scheme"
  done
  cmp -s with- with-ack || fail "the $1 on $engine no longer defaults to ack: $(diff with- with-ack)"
  ! cmp -s with-ack with-timer || fail "the $1 on $engine ignores the coordination"
}

simulation() {
  anypath-sim --layout=line --nodes=5 --diagonal=400 --packets=10 ${1:+"--coordination=$1"}
}

campaign() {
  local out=$engine-${1:-}
  printf '%s\n' 'format = 1' "engine = '$engine'" '[parameters]' 'layout = "line"' 'nodes = 5' \
    'diagonal = 400' 'packets = 10' ${1:+"coordination = '$1'"} >"$out.toml"
  quietly anypath sweep "$out.toml"
  jq .metrics "$out".results/runs/*.jsonl
}

engine=ideal
defaults_to_ack campaign
if has_ns3; then
  engine=ns3
  defaults_to_ack simulation
  defaults_to_ack campaign
fi
