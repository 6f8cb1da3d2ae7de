#!/usr/bin/env bash
# Records what a release offers and stores: record.sh RELEASE PREFIX, where it is installed in PREFIX.
# First give its folder calls.txt, inputs/, stored/*.toml and rare-headers.txt, as the last one has.
release=${1:?the commit of the release}
PREFIX=$(realpath "${2:?the folder that it is installed in}")
: "${CC:=cc}" "${CXX:=c++}"
# shellcheck source=tests/promises/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/promises/names.sh
source "$promises/names.sh"
use_product
folder=$promises/$release
[[ ! -e $folder/headers.txt ]] || fail "$release is recorded already, and a record never changes"

command_names "$release" | sort -u >"$folder/command-names.txt"
ns3_names "$release" | sort -u >"$folder/ns3-names.txt"
for protocol in Anypath Morp Odmrp Admr; do
  anypath-sim "--PrintAttributes=ns3::${protocol}Routing" |
    sed -nE "s/^ +--ns3::${protocol}Routing::(.*)=\[(.*)\]$/${protocol,} \1 \2/p"
done >"$folder/settings.txt"

for campaign in "$folder"/stored/*.toml; do
  # One has a run that fails on purpose.
  anypath sweep "$campaign" --jobs 1 || [[ -s ${campaign%.toml}.results/runs.csv ]]
done
find "$folder/stored" \( -name '*.svg' -o -name '*.html' \) -delete

# What follows LLC and the IPv4 header of protocol 253, in every frame of some lossy runs.
for protocol in anypath morp odmrp admr; do
  quietly anypath-sim --protocol=$protocol --knowledge=measured --layout=grid --nodes=16 \
    --diagonal=600 --packets=60 --warmup=8 --two-rate=false --pcap=$protocol
done
build anypath describe "$promises/describe.cc"
cat ./*.pcap | od -An -v -tx1 | tr -d ' \n' | sed 's/aaaa030000000800/\n/g' |
  sed -nE 's/^45.{16}fd.{20}//p' | cat <(grep '^[^#]' "$folder/rare-headers.txt") - | ./describe |
  # The first and the longest of each kind of message.
  awk '{ kind = $2 " " $3 } !seen[kind]++ { print }
    length($1) > most[kind] { most[kind] = length($1); longest[kind] = $0 }
    END { for (kind in longest) print longest[kind] }' | sort -u -k 2 -k 1,1 >"$folder/headers.txt"
