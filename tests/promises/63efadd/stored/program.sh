#!/bin/sh
# Reports every kind of value, and fails in one run.
if [ "$*" = "--load=2 --RngRun=2" ]; then
  echo overloaded >&2
  exit 1
fi
echo "{\"delay\": {\"mean\": ${2#*=}.5}, \"queue\": [1, 2], \"mode\": \"fast\", \"loss\": null}"
