#!/usr/bin/env bash
# anypath-sim and the ns-3 examples as a user runs them. Takes the folder of the programs.
set -euo pipefail
bin=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

sim() {
  "$bin/anypath-sim" --format=json --packets=40 "$@"
}

# holds JQ-CONDITION OPTIONS...
holds() {
  local result
  result=$(sim "${@:2}")
  jq -e "$1" <<<"$result" >/dev/null || fail "$1 for ${*:2}: $result"
}

# refuses STATUS TEXT OPTIONS...
refuses() {
  local status=0
  sim "${@:3}" >"$work/out" 2>&1 || status=$?
  if ((status != $1)) || ! grep -qF -- "$2" "$work/out"; then
    fail "${*:3} gave status $status: $(head -n 3 "$work/out")"
  fi
}

small=(--layout=random --nodes=12 --diagonal=300 --members=3 --warmup=8)
for protocol in anypath soar geraf exor more cope core morp mstor more-multicast pacifier odmrp admr aodv olsr; do
  run=("${small[@]}" "--protocol=$protocol" --knowledge=measured)
  first=$(sim "${run[@]}")
  [[ $first == "$(sim "${run[@]}")" ]] || fail "$protocol differs between two runs with one seed"
  [[ $first != "$(sim "${run[@]}" --RngRun=2)" ]] || fail "$protocol ignores RngRun"
  jq -e '.transmissions > 0 and .repeated_deliveries == 0' <<<"$first" >/dev/null || fail "$first"
done

# On one fixed network with no loss, only the core's own randomness can tell two runs apart.
printf 'source,target,delivery\na,b,1\nb,a,1\nb,c d,1\nc d,b,1\nx,a,1\n' >"$work/a line.csv"
line=("--links=$work/a line.csv" --source=a "--dest=c d")
holds '.delivery == 1 and .transmissions == 2 and .predicted == 2 and .hops == 2' "${line[@]}"
holds '.control_frames == 0' "${line[@]}" --coordination=ideal
holds '.control_frames == 1' "${line[@]}" --ns3::AnypathRouting::Coordination=timer
[[ $(sim "${line[@]}" --knowledge=measured --warmup=0 | jq .delay_ms) != \
  "$(sim "${line[@]}" --knowledge=measured --warmup=0 --RngRun=2 | jq .delay_ms)" ]] ||
  fail "RngRun does not reach the core"

# A guess is told once, and stays out of the results.
printf 'a,b,1\nb,a,1\n' >"$work/bare.csv"
holds '.delivery == 1' "--links=$work/bare.csv" 2>"$work/out"
note="read as source, target and delivery, without a header: 2 nodes, 2 links"
[[ $(<"$work/out") == "$work/bare.csv: $note" ]] || fail "the guess is told as: $(<"$work/out")"
[[ -z $(sim "${line[@]}" 2>&1 >/dev/null) ]] || fail "a file with a header gets a note"

# Both programs read the network options alike.
network=(--layout=random --nodes=15 --diagonal=350 --radio=glomosim --beta=2.6 --min-delivery=0.2)
for algorithm in optimal exor oapf lcor mts por dpor cmpd etx hops reliable gor gor:2; do
  choice=("--algorithm=$algorithm" --candidates=2)
  mean=$("$bin/anypath" analyze "${network[@]}" "${choice[@]}" --seed=4 --dest=14 --format=json |
    jq '.nodes[0].mean')
  holds "(.predicted - $mean | fabs) < 1e-9 and .delivery > 0.9" "${network[@]}" "${choice[@]}" \
    --RngRun=4 --max-transmissions=50.0
done

# Each handshake works with and without the MAC's slots, on both kinds of knowledge.
for scheme in --coordination={sdf,rts-cts} --protocol={soar,geraf}; do
  for way in --knowledge={known,measured}\ --instants={true,false}; do
    read -ra more <<<"$way"
    holds '.delivery >= 0.9 and .repeated_deliveries == 0' "${small[@]}" "$scheme" "${more[@]}"
  done
done

holds '.delivery >= 0.98' "${small[@]}" --coordination=mac --knowledge=measured
holds '.delivery >= 0.98' "${small[@]}" --coordination=mac --knowledge=measured --protocol=morp
[[ $(sim "${small[@]}" --protocol=morp) == "$(sim "${small[@]}" --protocol=morp \
  --coordination=timer)" ]] || fail "MORP minds a scheme that only unicast has"

# In the MAC a handshake takes a fraction of the time, and no more airtime.
forty=(--layout=random --nodes=40 --diagonal=500)
ack=$(sim "${forty[@]}" --packets=300)
holds "$ack as \$ack | .delay_ms <= 0.6 * \$ack.delay_ms and .airtime_ms <= \$ack.airtime_ms" \
  "${forty[@]}" --packets=300 --coordination=mac
delay=$(sim "${forty[@]}" --protocol=morp | jq .delay_ms)
holds ".delivery >= 0.98 and .delay_ms <= $delay / 2" "${forty[@]}" --protocol=morp --coordination=mac

# Links of 0.4 and 0.8 both fail 12% of the time, or 20% when they fail together. A CTS that
# arrives says nothing of the data frame, unless the link holds still.
printf 'source,target,delivery\ns,a,0.4\ns,b,0.8\na,d,1\nb,d,1\n' >"$work/fork.csv"
fork=("--links=$work/fork.csv" --both-ways --source=s --dest=d --packets=2000 --interval=0.02
  --max-transmissions=1 --ns3::AnypathRouting::RtsRepeats=0)
holds '(.delivery - 0.88 | fabs) < 0.03' "${fork[@]}" --coordination=ideal
holds '(.delivery - 0.8 | fabs) < 0.035' "${fork[@]}" --coordination=ideal --correlation=1
holds '(.delivery - 0.88 | fabs) < 0.03 and (.transmissions - 2 * .delivery | fabs) < 1e-9' \
  "${fork[@]}" --coordination=rts-cts --coherence=0.005
holds '.delivery < 0.7' "${fork[@]}" --coordination=rts-cts
# Shadowing delivers 0.4 over 150 m, however its draws depend on one another.
holds '(.delivery - 1 / .predicted | fabs) < 0.04' --layout=line --nodes=2 --diagonal=150 \
  --coordination=ideal --max-transmissions=1 --packets=2000 --interval=0.02 --coherence=0.01 \
  --correlation=0.5

# Three streams over perfect links; the third member of each group joins after 17 of 120 packets.
printf 'source,target,delivery\na,b,1\nb,c,1\nc,d,1\nd,e,1\ne,f,1\n' >"$work/six.csv"
cast=("--links=$work/six.csv" --both-ways --members=3 --sources=3 --groups=2)
for protocol in morp mstor; do
  holds '.packets == 120 and .delivery == 1 and .group_delivery == [1, 1]
    and .member_delivery == [1, 1, 1, 1, 1, 1] and (.reachability[2] * 120 | round) == 103
    and .join_delay_ms > 100 and .join_delay_ms < 165 and .unserved_joins == 0
    and (.goodput - 34.3 | fabs) < 0.5' \
    "${cast[@]}" "--protocol=$protocol" --late-members=1 --join-time=1.4
done
holds '.packets == 120 and .delivery == 1' "${cast[@]}" --protocol=morp --sources=1 --groups=3
[[ $(sim "${small[@]}" --protocol=morp) == "$(sim "${small[@]}" --protocol=morp --sources=1 \
  --groups=1 --late-members=0 | sed 's/, "group_delivery.*/}/')" ]] ||
  fail "one source and one group are not the default"

# Where control frames fade like data, MORP carries 20 packets a second to ten members, and keeps
# that goodput through a burst of four times as many, which then drains.
load=(--protocol=morp --two-rate=false --layout=random --nodes=25 --diagonal=500 --members=10)
holds '.delivery >= 0.98 and .delay_ms <= 150' "${load[@]}" --interval=0.05
holds '.goodput >= 0.9 * 200 and .delivery >= 0.98' "${load[@]}" \
  --sources=3 --groups=2 --interval=0.0375

"$bin/anypath" sweep "$(dirname "$0")/../examples/coordination.toml" --quick --out "$work/sweep" \
  >"$work/out" 2>&1 || fail "a campaign could not drive anypath-sim: $(cat "$work/out")"

refuses 1 "no node 'nowhere'" "${line[@]}" --dest=nowhere
refuses 3 "node 'x' cannot be reached from node 'a'" "${line[@]}" --dest=x
refuses 1 "needs the positions" "${line[@]}" --algorithm=dpor
refuses 1 "Coordination: 'telepathy'" --coordination=telepathy
refuses 1 "put AnypathMacHelper" --coordination=mac --instants=false
refuses 1 "correlation: '2'" --correlation=2
refuses 1 "needs the positions" "${line[@]}" --protocol=geraf
refuses 1 "QueueLength: 0" --ns3::AnypathRouting::QueueLength=0
refuses 1 "Slto" --ns3::AnypathRouting::Slto=1s
refuses 1 "packets: 'many'" --packets=many
refuses 1 "members: 40" --protocol=morp --members=40
refuses 1 "members: 4 is more than the 3 nodes" --protocol=morp "${cast[@]}" --members=4
refuses 1 "sources: 6 leave none" --protocol=morp "${cast[@]}" --sources=6
refuses 1 "groups: '0'" --protocol=morp --groups=0
refuses 1 "late-members: 6 is more than the 5" --protocol=morp --late-members=6
refuses 1 "join-time: the traffic has ended" --protocol=morp --late-members=1 --join-time=10
printf 'source,target,delivery\na,b,-0.5\n' >"$work/bad.csv"
refuses 1 "bad.csv:2" "--links=$work/bad.csv"

"$bin/anypath-minimal" >"$work/out"
grep -qE '^(19[89]|200) of 200 packets arrived' "$work/out" || fail "$(cat "$work/out")"
for scenario in lossy mobile; do
  "$bin/anypath-compare" "--scenario=$scenario" --runs=1 --nodes=20 --side=300 --start=10 \
    --duration=10 >"$work/out"
  awk '{ got[$1] = $2 } END { exit !(got["anypath"] >= 0.97 && got["anypath"] >= got["aodv"]) }' \
    "$work/out" || fail "$(cat "$work/out")"
done
