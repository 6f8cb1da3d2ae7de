#!/usr/bin/env bash
# Unpacks the headers and libraries of PyPI's ns-3.44 wheel into a folder, unless they are there
# already, and prints the prefix for ANYPATH_NS3_PREFIX.
set -euo pipefail
folder=$1

if [[ ! -d $folder/ns3 ]]; then
  mkdir -p "$folder"
  partial=$(mktemp -d "$folder/partial.XXXXXX")
  trap 'rm -rf "$partial"' EXIT
  # No Python in it is used, so any one build of the wheel will do.
  python3 -m pip download --quiet --no-deps --only-binary :all: --python-version 3.11 \
    --platform manylinux_2_28_x86_64 --dest "$partial" ns3==3.44.post0 >&2
  unzip -q "$partial"/*.whl 'ns3/include/*' 'ns3/lib64/*' -d "$partial"
  mv "$partial/ns3" "$folder/ns3"
fi
realpath "$folder/ns3"
