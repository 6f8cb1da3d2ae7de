# shellcheck shell=bash
# What the scripts here share. ctest gives them BUILD and the other variables in capitals.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

skip() {
  echo "Skipped: $*"
  exit 77
}

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || fail "$*"$'\n'"$(tail -n 60 "$work/log")"
}

# prints TEXT COMMAND...
prints() {
  quietly "${@:2}"
  [[ $(<"$work/log") == *"$1"* ]] || fail "${*:2} did not print '$1', but: $(<"$work/log")"
}

# Runs examples/library/analysis.c. The figures are the thesis's for its figure 4.1.
analyses_figure() {
  prints "exor: candidates A B, mean 3.6404, variance 3.9437
oapf: candidates D B, mean 3.4642, variance 4.7259
optimal: candidates D A, mean 3.3687, variance 4.5414" "$@"
}

# Runs an example that ends in "F frames each, predicted P", and wants F within a share of P.
# agrees SHARE TEXT COMMAND...
agrees() {
  prints "${@:2}"
  LC_ALL=C awk -v share="$1" '
    / frames each, predicted / { ratio = $(NF - 4) / $NF }
    END { exit !(ratio > 1 - share && ratio < 1 + share) }' "$work/log" ||
    fail "${*:3}: $(<"$work/log")"
}

# Runs examples/own-rule/simulation.cc. On its line the strongest links are the two shortest.
# The mean of its 500 packets has a standard error of under 1%.
simulates_line() {
  agrees 0.04 $'candidates 10.0.0.3 10.0.0.2\n500 of 500 delivered' "$@"
}

# Commits the files as they now are to a repository of their own, and prints its URL.
git_url() {
  local git=(git -C "$work/repository" -c user.name=test -c user.email=test@example.org)
  mkdir "$work/repository"
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --files-from - --ignore-failed-read -c | tar -C "$work/repository" -x
  "${git[@]}" init --quiet --initial-branch main
  "${git[@]}" add --all
  "${git[@]}" commit --quiet --no-verify --no-gpg-sign --message "The files under test"
  echo "file://$work/repository"
}

needs_checkout() {
  [[ -e $root/.git ]] || skip "this is not a git checkout"
}

# Configures tests/library/user in a folder.
configure_user() {
  CMAKE_GENERATOR=Ninja cmake -S "$root/tests/library/user" -B "$1" -DEXAMPLES="$root/examples" "${@:2}"
}

# Runs anypath-sim, after any options of the caller's.
simulates_figure() {
  prints '"delivery": 1' "$@" --links="$root/examples/inputs/figure-4.1.csv" --source=S --dest=D \
    --coordination=ideal --max-transmissions=100 --packets=20 --format=json
}
