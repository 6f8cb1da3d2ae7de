# shellcheck shell=bash disable=SC2154
# Lists the public names of the product on the PATH, one to a line. Needs common.sh.

# The options of each subcommand with the words that they take.
command_options() {
  local subcommand
  for subcommand in analyze place sweep reproduce completions; do
    anypath "$subcommand" -h | awk -v name="anypath $subcommand" '
      /^ +(-|<|\[)/ {
        option = $1
        for (i = 1; $i ~ /^-/; ++i) { option = $i; sub(/[,[].*/, "", option); print name, option }
      }
      sub(/.*\[possible values: /, "") {
        sub(/\].*/, "")
        for (i = split($0, words, ", "); i > 0; --i) print name, option, words[i]
      }'
  done
  anypath reproduce --list | grep -oE '^ *[a-z]+[-.a-z0-9]*' | sed 's/^ */anypath reproduce /'
}

sim_options() {
  anypath-sim --PrintHelp | sed -nE '/^General/q; s/^ +(--[a-z-]+):.*/anypath-sim \1/p'
}

# output_keys PROGRAM RELEASE: runs that program's lines of calls.txt, and lists the keys of their
# JSON, with the type of each that is not null, and the columns of their CSV.
output_keys() (
  local label words
  cp -r "$promises/$2/inputs/." "$work"
  while read -r label words; do
    read -ra words <<<"$words"
    [[ ${words[0]:-} == "$1" ]] || continue
    "${words[@]}" --format=json >out.json 2>log || fail "${words[*]}: $(<log)"
    "${words[@]}" --format=csv >out.csv 2>log || fail "${words[*]}: $(<log)"
    jq -r --arg call "$1 $label" '"\($call) format \(.format_version)", (paths as $path
      | "\($call) key \($path | map(strings) | join("."))"
        + ("", (getpath($path) | values | " " + type)))' out.json | sort -u
    head -n 1 out.csv | tr -d '\r' | tr , '\n' | sed "s/^/$1 $label column /"
  done < <(grep '^[^#]' "$promises/$2/calls.txt")
)

command_names() {
  command_options
  output_keys anypath "$1"
}

ns3_names() {
  sim_options
  output_keys anypath-sim "$1"
  build anypath-ns3 attributes "$promises/attributes.cc"
  # Versions of ns-3 differ in whether a type's name has its namespace.
  ./attributes | sed -E 's/ ns3::([A-Za-z]+)$/ \1/'
}
