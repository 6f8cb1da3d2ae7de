#!/usr/bin/env bash
# Compares two builds of anypath-sim: their user CPU time, how it grows with the nodes, and whether
# they print the same results. Each pair of runs goes side by side, so that both meet the same load.
set -euo pipefail
export LC_ALL=C

if [[ $# -lt 2 || ! -x $1 || ! -x $2 ]]; then
  echo "Usage: scripts/speed.sh OLD-SIM NEW-SIM [thesis|growth|channels]..." >&2
  echo "SEEDS (3) and PACKETS (100) set the length of the runs of thesis." >&2
  exit 2
fi
sims=("$1" "$2")
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# run SIDE OPTION...
run() {
  local TIMEFORMAT=%U
  { time "${sims[$1]}" --format=csv "${@:2}" >"$work/out$1" 2>&3; } 3>&2 2>>"$work/times$1"
}

# Prints a row, and leaves each side's mean time in `means`.
# measure NAME SEEDS OPTION...
measure() {
  local same=0 seed side
  rm -f "$work"/times?
  for seed in $(seq "$2"); do
    run 0 --RngRun="$seed" "${@:3}" &
    run 1 --RngRun="$seed" "${@:3}"
    wait $!
    if cmp -s "$work/out0" "$work/out1"; then
      same=$((same + 1))
    else
      { echo "$1, seed $seed:" && cat "$work/out0" && tail -n 1 "$work/out1"; } >>"$work/differences"
    fi
  done
  for side in 0 1; do
    means[side]=$(awk '{ sum += $1 } END { print sum / NR }' "$work/times$side")
  done
  printf '%-34s %8.2f %8.2f %8.2f %4d of %d\n' "$1" "${means[@]}" \
    "$(quotient "${means[1]}" "${means[0]}")" "$same" "$2"
}

quotient() {
  awk -v a="$1" -v b="$2" 'BEGIN { print a / b }'
}

# The middle of cli/campaigns/thesis-7.toml.
thesis() {
  local run=("${SEEDS:-3}" --nodes=60 --diagonal=500 --members=5 --packets="${PACKETS:-100}")
  measure "MORP(2)" "${run[@]}" --protocol=morp --max-transmissions=2 \
    --ns3::MorpRouting::ForwardingRepeats=0
  measure ODMRP "${run[@]}" --protocol=odmrp
  measure ADMR "${run[@]}" --protocol=admr
}

# Beacons and five flows, on ten times the nodes and ten times the area.
# grow NAME SMALL-NETWORK LARGE-NETWORK OPTION...
grow() {
  local options=(--knowledge=measured --warmup=8 --flows=5 --packets=10 "${@:4}") network small
  read -ra network <<<"$2"
  measure "$1, 50 nodes" 5 "${network[@]}" "${options[@]}"
  small=("${means[@]}")
  read -ra network <<<"$3"
  measure "$1, 500 nodes" 1 "${network[@]}" "${options[@]}"
  printf '%-34s %8.1f %8.1f\n' "$1, 500 over 50" "$(quotient "${means[0]}" "${small[0]}")" \
    "$(quotient "${means[1]}" "${small[1]}")"
}

layouts=("--nodes=50 --diagonal=569" "--nodes=500 --diagonal=1800")

growth() {
  grow Shadowing "${layouts[@]}"
}

# A link table for a grid, whose links reach up to three steps.
# grid COLUMNS ROWS
grid() {
  awk -v columns="$1" -v nodes=$(($1 * $2)) 'BEGIN {
    print "source,target,delivery"
    for (a = 0; a < nodes; a++) for (b = 0; b < nodes; b++) {
      steps = sqrt((a % columns - b % columns) ^ 2 + (int(a / columns) - int(b / columns)) ^ 2)
      if (a != b && steps <= 3) print "n" a ",n" b "," 1.2 - steps / 3
    }
  }'
}

channels() {
  grow "Dependent losses" "${layouts[@]}" --coherence=0.005 --correlation=0.5
  grid 10 5 >"$work/50.csv"
  grid 25 20 >"$work/500.csv"
  grow "Link table" "--links=$work/50.csv" "--links=$work/500.csv"
}

[[ $# -gt 0 ]] || set -- thesis growth channels
printf '%-34s %8s %8s %8s %s\n' "User CPU seconds a run" old new new/old "same output"
for part in "$@"; do
  case $part in
    thesis) thesis ;;
    growth) growth ;;
    channels) channels ;;
    *)
      echo "'$part' is not thesis, growth or channels" >&2
      exit 2
      ;;
  esac
done
[[ ! -f $work/differences ]] || cat "$work/differences"
