#!/usr/bin/env bash
# The installed static library links with each linker, into a shared library, and beside another
# static library from Rust.
# shellcheck source=tests/library/common.sh
source "$(dirname "$0")/common.sh"

quietly cmake --install "$BUILD" --prefix prefix
PKG_CONFIG_PATH=$(echo "$work"/prefix/lib*/pkgconfig)
export PKG_CONFIG_PATH
read -ra cflags < <(pkg-config --cflags anypath)
read -ra ours < <(pkg-config --libs anypath)

# The example becomes a function, which a main that also calls the other library runs.
quietly "$CC" -std=c99 -fPIC -Dmain=example "${cflags[@]}" -c "$root/examples/library/analysis.c"
cat >main.c <<'END'
int example(void);
int survives(void);
int main(void) { return survives() ? example() : 1; }
END
echo 'int survives(void) { return 1; }' >alone.c
cat >other.rs <<'END'
#[unsafe(no_mangle)]
pub extern "C" fn survives() -> i32 {
    let panics = || std::panic::resume_unwind(Box::new(vec![1]));
    std::panic::catch_unwind(panics).map_or(1, |()| 0)
}
END
quietly "$CC" -c main.c alone.c
rustc=$(dirname "$CARGO")/rustc
quietly "$rustc" --edition 2021 --crate-type staticlib other.rs -o plain.a
# Link-time optimisation gives a library a private copy of Rust's runtime, as another version would.
quietly "$rustc" --edition 2021 --crate-type staticlib -C lto other.rs -o lto.a

links() {
  quietly "$CC" "-fuse-ld=$linker" -Wl,--strip-debug main.o "$@" -o program
  analyses_figure ./program
}

for linker in bfd lld; do
  links alone.o analysis.o "${ours[@]}"
  quietly "$CC" -fuse-ld=$linker -Wl,--strip-debug,--no-undefined -shared analysis.o "${ours[@]}" \
    -o libshared.so
  links alone.o "$work/libshared.so"
  for other in plain.a lto.a; do
    links analysis.o $other "${ours[@]}"
    links analysis.o "${ours[@]}" $other
  done
done
