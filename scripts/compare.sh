#!/usr/bin/env bash
# Runs anypath-compare over many scenarios and seeds, and sets our figures beside the rivals'.
set -euo pipefail

usage() {
  cat >&2 <<'END'
usage: compare.sh ANYPATH_COMPARE FIRST_SEED SEEDS [ROW...]

Rows: clean fading tcp room voice lossy mobile (the default), and cross (three flows on the grid).

  PROTOCOLS  which to run, with commas or spaces [anypath,aodv,olsr,fixed]; "none" only reports
  RESULTS    the folder that keeps each run, as ROW/CELL/PROTOCOL.SEED.csv [compare-results]
  JOBS       runs at a time [1]
  CELLS      a regular expression: only the cells whose names match, such as '^n-.*-tcp'
  FRESH      1 runs PROTOCOLS again even where RESULTS has them
  OPTIONS    more options for every run; give these a RESULTS folder of their own

The report covers every protocol that RESULTS has for these seeds. A run that fails leaves
PROTOCOL.SEED.failed, with its messages, and is not tried again without FRESH.
END
  exit 2
}

die() {
  echo "compare.sh: $*" >&2
  exit 2
}

# Prints a row's cells: a name, the least ratio to the best rival that we aim for, and options.
cells() {
  local standard manager transport nodes load
  local a6='--standard=a --mode=OfdmRate6Mbps' a24='--standard=a --mode=OfdmRate24Mbps'
  local n='--standard=n --manager=ideal'
  case $1 in
  clean)
    for standard in b g a n ac ax; do
      for manager in ideal minstrel constant; do
        for transport in udp tcp; do
          for nodes in 2 3 4 5 6 7; do
            echo "$standard-$manager-$transport-$nodes 0.9 --scenario=clean --standard=$standard" \
              "--manager=$manager --transport=$transport --nodes=$nodes"
          done
        done
      done
    done
    ;;
  fading)
    echo "line-a6 1.3 --scenario=line $a6"
    echo "grid-a6 1.3 --scenario=grid $a6"
    echo "line-a24 1.2 --scenario=line $a24"
    echo "grid-a24 1.2 --scenario=grid $a24"
    echo "line-n 1.0 --scenario=line $n"
    echo "grid-n 0.9 --scenario=grid $n"
    ;;
  cross)
    echo "cross-a6 - --scenario=grid --flows=3 $a6"
    echo "cross-a24 - --scenario=grid --flows=3 $a24"
    echo "cross-n - --scenario=grid --flows=3 $n"
    ;;
  tcp)
    echo "line-a6 1.0 --scenario=line --transport=tcp $a6"
    echo "line-n 0.9 --scenario=line --transport=tcp $n"
    ;;
  room)
    # The room carries about 600 packets a second.
    for load in 100 300 600 1200 2400; do
      echo "load-$load 0.9 --scenario=room --load=$load"
    done
    ;;
  voice | lossy | mobile) echo "$1 - --scenario=$1" ;;
  *) die "'$1' is not a row" ;;
  esac
}

chosen_cells() {
  cells "$1" | awk '$1 ~ ENVIRON["CELLS"]'
}

# Prints the runs that are still to do: where the result goes, and the options.
pending_runs() {
  local row=$1 cell options protocol seed stem
  while read -r cell _ options; do
    for protocol in "${protocols[@]}"; do
      # These have no shortlist of paths, or only one path, which AODV and OLSR find.
      [[ $protocol == fixed && $row =~ ^(clean|lossy|mobile)$ ]] && continue
      for seed in "${seeds[@]}"; do
        stem=$row/$cell/$protocol.$seed
        if [[ ${FRESH:-0} == 1 || ! (-e $RESULTS/$stem.csv || -e $RESULTS/$stem.failed) ]]; then
          echo "$stem $options --protocols=$protocol --RngRun=$seed"
        fi
      done
    done
  done < <(chosen_cells "$row")
}

# One process for each run, so that a crash costs only that run.
run_one() {
  local stem=$RESULTS/$1 more status=0
  shift
  read -ra more <<<"${OPTIONS:-}"
  mkdir -p "${stem%/*}"
  # One of ns-3's crashes is an allocation without end.
  ulimit -S -c 0 -v 2000000 2>/dev/null || true
  "$PROGRAM" "$@" --runs=1 --format=csv "${more[@]}" >"$stem.$$.out" 2>"$stem.$$.err" || status=$?
  if ((status == 0)); then
    mv "$stem.$$.out" "$stem.csv"
    rm -f "$stem.failed"
  elif ((status == 1 || status == 2)); then
    # A bad option would fail every run, so have xargs stop.
    head -n 1 "$stem.$$.err" >&2
    status=255
  elif ((status != 130 && status != 143)); then # an interrupted run is still to do
    echo "failed with status $status: $stem" >&2
    mv "$stem.$$.err" "$stem.failed"
    rm -f "$stem.csv"
  fi
  rm -f "$stem.$$.out" "$stem.$$.err"
  return $((status == 255 ? 255 : 0))
}

report() {
  chosen_cells "$1" | awk -v row="$1" -v seeds="${seeds[*]}" '
    function read_run(cell, protocol, seed,    stem, head, line, names, values, count, i) {
      stem = ENVIRON["RESULTS"] "/" row "/" cell "/" protocol "." seed
      if ((getline head < (stem ".csv")) > 0 && (getline line < (stem ".csv")) > 0) {
        count = split(head, names, ",")
        split(line, values, ",")
        for (i = 1; i <= count; i++) {
          if (values[i] != "") {
            sum[cell, protocol, names[i]] += values[i]
            have[cell, protocol, names[i]]++
          }
        }
        runs[cell, protocol]++
        total[protocol]++
      } else if ((getline line < (stem ".failed")) >= 0) {
        failed[protocol]++
      }
      close(stem ".csv")
      close(stem ".failed")
    }
    function mean(cell, protocol, name) {
      return have[cell, protocol, name] ? sum[cell, protocol, name] / have[cell, protocol, name] : ""
    }
    function show(format, value) { return value == "" ? "-" : sprintf(format, value) }
    function ratio(a, b) { return a == "" || b + 0 == 0 ? "" : a / b }
    function ours(protocol) { return protocol !~ /^(aodv|olsr|fixed)$/ }
    function goodput(cell, protocol) { return mean(cell, protocol, "goodput_mbps") }
    function rival_goodput(cell,    aodv, olsr) {
      if (row == "room") return goodput(cell, "olsr")
      if (row != "clean") return goodput(cell, "fixed")
      aodv = goodput(cell, "aodv")
      olsr = goodput(cell, "olsr")
      return aodv + 0 > olsr + 0 ? aodv : olsr
    }
    function verdict(met) { return met ? "met" : "MISSED" }

    function judge(cell, protocol,    r) {
      if (!ours(protocol)) return ""
      if (row == "voice") {
        if (!runs[cell, "olsr"]) return ""
        r = ratio(mean(cell, protocol, "voice_delay_ms"), mean(cell, "olsr", "voice_delay_ms"))
        return show("%.2f", r) " x the delay of olsr; all within 2: " \
          verdict(r != "" && r <= 2 && mean(cell, protocol, "voice_delivery") == 1)
      }
      r = ratio(goodput(cell, protocol), rival_goodput(cell))
      if (r == "") return ""
      return sprintf("%.2f x %s", r, row == "room" ? "olsr" : "fixed") \
        (target[cell] == "-" ? "" : "; " target[cell] ": " verdict(r >= target[cell]))
    }
    function print_cells(    format, c, p, cell, protocol, prefix) {
      format = "%-10s %-8s %4s %8s %8s %9s %10s %11s %9s  %s\n"
      prefix = row == "voice" ? "voice_" : ""
      if (prefix != "") print "Delivery and delay are those of the voice packets."
      printf format, "cell", "protocol", "runs", "Mbit/s", "delivery", "delay ms", "airtime ms",
        "data frames", "reordered", "ratio; target"
      for (c = 1; c <= NR; c++) for (p = 1; p <= kinds; p++) {
        cell = cells[c]
        protocol = protocols[p]
        if (!runs[cell, protocol]) continue
        printf format, cell, protocol, runs[cell, protocol], show("%.3f", goodput(cell, protocol)),
          show("%.4f", mean(cell, protocol, prefix "delivery")),
          show("%.1f", mean(cell, protocol, prefix "delay_ms")),
          show("%.2f", mean(cell, protocol, "airtime_ms_per_packet")),
          show("%.2f", mean(cell, protocol, "data_frames_per_packet")),
          show("%.3f", mean(cell, protocol, "out_of_order")), judge(cell, protocol)
      }
    }

    function print_standard(protocol, standard, ratios,    c, cell, n, own, rival, all, least, low) {
      for (c = 1; c <= NR; c++) {
        cell = cells[c]
        if (index(cell, standard "-") != 1 || !(cell in ratios)) continue
        if (!n++ || ratios[cell] < least) least = ratios[cell]
        own += goodput(cell, protocol)
        rival += rival_goodput(cell)
        all += ratios[cell]
        low += ratios[cell] < target[cell]
      }
      if (n) printf "%-8s %-8s %5d %8.2f %12.2f %10.2f %11.2f %12d\n",
        protocol, standard, n, own / n, rival / n, all / n, least, low
    }
    function print_worst(protocol, ratios,    i, cell, worst) {
      for (i = 0; i < 10; i++) {
        worst = ""
        for (cell in ratios) if (worst == "" || ratios[cell] < ratios[worst]) worst = cell
        if (worst == "") return
        if (i == 0) print "  worst cells, as standard-manager-transport-nodes:"
        printf "  %-18s %.2f  %s %.2f in %d runs, aodv %s, olsr %s\n", worst, ratios[worst],
          protocol, goodput(worst, protocol), runs[worst, protocol],
          show("%.2f", goodput(worst, "aodv")), show("%.2f", goodput(worst, "olsr"))
        delete ratios[worst]
      }
    }
    function print_clean(    p, c, s, r, standards, ratios) {
      print "Ratios are to the better of aodv and olsr in each cell."
      print "protocol standard cells   Mbit/s rival Mbit/s mean ratio least ratio cells missed"
      split("b g a n ac ax", standards, " ")
      for (p = 1; p <= kinds; p++) {
        split("", ratios)
        for (c = 1; c <= NR; c++) {
          r = ratio(goodput(cells[c], protocols[p]), rival_goodput(cells[c]))
          if (r != "") ratios[cells[c]] = r
        }
        for (s = 1; s <= 6; s++) print_standard(protocols[p], standards[s], ratios)
        if (ours(protocols[p])) print_worst(protocols[p], ratios)
      }
    }

    BEGIN {
      kinds = split("anypath overhear link ack timer exor more cope core aodv olsr fixed", protocols, " ")
      wanted = split(seeds, seed, " ")
    }
    {
      cells[NR] = $1
      target[$1] = $2
      for (p = 1; p <= kinds; p++) {
        for (s = 1; s <= wanted; s++) read_run($1, protocols[p], seed[s])
        cpu[protocols[p]] += sum[$1, protocols[p], "cpu_s"]
      }
    }
    END {
      if (!NR) exit
      print "== " row ", means over seeds " seeds
      if (row == "clean") print_clean(); else print_cells()
      for (p = 1; p <= kinds; p++) {
        name = protocols[p]
        if (total[name] || failed[name]) printf "%s: %d of %d runs, %.0f CPU s%s\n", name, total[name],
          NR * wanted, cpu[name], failed[name] ? "; " failed[name] " FAILED and are left out" : ""
      }
      print ""
    }'
}

(($# >= 3)) || usage
[[ -f $1 && -x $1 ]] || die "'$1' is not a program"
[[ $2 =~ ^(0|[1-9][0-9]*)$ ]] || die "the first seed, '$2', is not a number"
[[ $3 =~ ^[1-9][0-9]*$ ]] || die "the number of seeds, '$3', is not a positive number"
[[ ${JOBS:=1} =~ ^[1-9][0-9]*$ ]] || die "JOBS, '$JOBS', is not a positive number"
PROGRAM=$(realpath "$1")
export PROGRAM RESULTS=${RESULTS:-compare-results} CELLS=${CELLS:-.}
mapfile -t seeds < <(seq "$2" $(($2 + $3 - 1)))
shift 3
(($# > 0)) || set -- clean fading tcp room voice lossy mobile
matches=$(for row; do chosen_cells "$row" || exit; done)
[[ -n $matches ]] || die "no cell matches '$CELLS'"

IFS=', ' read -ra protocols <<<"${PROTOCOLS:-anypath,aodv,olsr,fixed}"
[[ ${protocols[*]} != none ]] || protocols=()
for protocol in "${protocols[@]}"; do
  [[ $protocol =~ ^(anypath|overhear|link|ack|timer|exor|more|cope|core|aodv|olsr|fixed)$ ]] ||
    die "'$protocol' is not a protocol"
done

export -f run_one
for row; do
  pending_runs "$row" | xargs -r -L 1 -P "$JOBS" bash -c 'run_one "$@"' run_one
  report "$row"
done
