#!/usr/bin/env bash
# Sets opportunistic routing beside the best single paths in ns-3. Takes the path of anypath-compare.
set -euo pipefail
compare=$1

# table TITLE PROTOCOLS OPTIONS...
table() {
  printf '\n%s\n' "$1"
  "$compare" --runs=1 --format=csv --protocols="$2" "${@:3}" | LC_ALL=C awk -F, '
    BEGIN {
      label["anypath"] = "anypath"
      label["link"] = "anypath, single path (link)"
      label["fixed"] = "best fixed route"
      label["aodv"] = "AODV"
      label["olsr"] = "OLSR"
      printf "  %-28s %8s %12s %11s\n", "", "Mbit/s", "Data frames", "Airtime ms"
    }
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
    {
      printf "  %-28s %8.2f %12.2f %11.2f\n", label[$column["protocol"]], $column["goodput_mbps"],
        $column["data_frames_per_packet"], $column["airtime_ms_per_packet"]
    }'
}

echo "Saturated UDP across seven nodes on stock ns-3 Wi-Fi, one run each. The rivals' ARP caches are"
echo "filled. Frames and airtime are per delivered packet."
table "Fading links, 802.11a at 6 Mbit/s: overhearing pays." \
  anypath,link,fixed,aodv,olsr --scenario=line
table "The same line on 802.11n: rate control leaves little to overhear." \
  anypath,link,fixed,aodv,olsr --scenario=line --standard=n --duration=3
table "Clean links, 802.11a at 54 Mbit/s: there is nothing to overhear." \
  anypath,link,aodv,olsr --scenario=clean --nodes=7 --standard=a --manager=constant
echo
echo "AODV and OLSR count hops, and so choose long, weak links. The fixed route is the rival to beat."
