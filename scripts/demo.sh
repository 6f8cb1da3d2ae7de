#!/usr/bin/env bash
# Compares opportunistic and single-path routing in ns-3. Takes the path of anypath-sim.
set -euo pipefail
sim=$1

row() {
  local label=$1
  shift
  "$sim" --layout=random --nodes=25 --diagonal=450 --packets=500 --format=csv "$@" |
    LC_ALL=C awk -F, -v label="$label" '
      NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
      NR == 2 {
        mean = $column["protocol"] == "anypath" ? sprintf("%.2f", $column["predicted"]) : "-"
        printf "%-44s %8.1f%% %10.2f %8s %9.1f\n", label, 100 * $column["delivery"],
          $column["transmissions"], mean, $column["delay_ms"]
      }'
}

echo "500 packets across 25 random nodes, 450 m from end to end, in ns-3 over 802.11b."
echo "Frames are data frames per packet sent; Markov is their predicted mean."
echo
printf '%-44s %9s %10s %8s %9s\n' Routing Delivery Frames Markov "Delay ms"
row "best single path, ideal coordination" --algorithm=etx --coordination=ideal
row "3 candidates, ideal coordination" --coordination=ideal
row "3 candidates, real acknowledgements, beacons" --knowledge=measured
row "AODV" --protocol=aodv
row "OLSR" --protocol=olsr
echo
echo "AODV and OLSR count hops, so they choose long, weak links, where ARP often fails too."
