# shellcheck shell=bash
# What the checks of the compatibility promises share.
# shellcheck source=tests/library/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../library/common.sh"
export LC_ALL=C
promises=$root/tests/promises
mapfile -t releases < <(grep '^[^#]' "$promises/releases.txt")
((${#releases[@]})) || fail "releases.txt names no release"

# Puts the product under test on the paths: the one in PREFIX, or else an install of BUILD.
use_product() {
  if [[ -z ${PREFIX:-} ]]; then
    PREFIX=$work/prefix
    quietly cmake --install "$BUILD" --prefix "$PREFIX"
  fi
  PKG_CONFIG_PATH=$(echo "$PREFIX"/lib*/pkgconfig)
  export PKG_CONFIG_PATH PATH=$PREFIX/bin:$PATH
}

has_ns3() {
  [[ -x $PREFIX/bin/anypath-sim ]]
}

# Unpacks each release's sources in a folder named after it.
unpack_releases() {
  local release
  needs_checkout
  for release in "${releases[@]}"; do
    git -C "$root" cat-file -e "$release^{commit}" 2>/dev/null ||
      skip "the history lacks release $release; try git fetch --unshallow"
    mkdir "$work/$release"
    git -C "$root" archive "$release" | tar -C "$work/$release" -x
  done
}

# build PACKAGE PROGRAM FILE...: compiles and links as pkg-config says, without optimising.
build() {
  local cflags libs file objects=()
  read -ra cflags < <(pkg-config --cflags "$1")
  read -ra libs < <(pkg-config --libs "$1")
  for file in "${@:3}"; do
    case $file in
      *.c) quietly "$CC" -std=c99 -Werror=implicit -Werror=incompatible-pointer-types \
        "-I$PREFIX/include" -c "$file" -o "$work/${#objects[@]}.o" ;;
      *.cc) quietly "$CXX" -std=c++17 "${cflags[@]}" ${DEFINES:+"@$DEFINES"} \
        -c "$file" -o "$work/${#objects[@]}.o" ;;
      *) objects+=("$file") && continue ;;
    esac
    objects+=("$work/${#objects[@]}.o")
  done
  quietly "$CXX" -Wl,--strip-debug "${objects[@]}" "${libs[@]}" -o "$2"
}

# includes WHAT RELEASED TODAY: every line of one file is in the other.
includes() {
  local lost
  [[ -s $2 ]] || fail "$2 is empty"
  lost=$(comm -23 <(sort -u "$2") <(sort -u "$3"))
  [[ -z $lost ]] || fail "$1 are gone or changed:"$'\n'"$lost"
}
