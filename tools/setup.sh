# shellcheck shell=bash
# Functions that install what the scripts in `tools` and `.ci` need. They expect the repository's root as the working
# directory. System packages can be installed only on Debian and Ubuntu.

WINDOWS=x86_64-pc-windows-gnu
ARM=aarch64-unknown-linux-gnu
# What is installed for this repository alone goes here.
TOOLS="$PWD/target/tools"

# Installs those of the named Debian packages that are missing.
need_packages() {
  local elevate=()
  [ "$(id -u)" = 0 ] || elevate=(sudo)
  if [ "$(dpkg-query --show --showformat '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" != $# ]; then
    "${elevate[@]}" apt-get update -qq
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
  fi
}

# Installs the Python packages of a requirements file, and puts their commands on the PATH.
need_python_packages() {
  python3 -c 'import ensurepip' 2>/dev/null || need_packages python3-venv
  [ -x "$TOOLS/python/bin/pip" ] || python3 -m venv "$TOOLS/python"
  "$TOOLS/python/bin/pip" install --quiet --disable-pip-version-check --requirement "$1"
  PATH="$TOOLS/python/bin:$PATH"
}

# Installs a command from conda-forge, unless it is on the PATH already.
need_conda_command() {
  PATH="$PATH:$TOOLS/$1/bin"
  command -v "$1" >/dev/null || conda_install "$TOOLS/$1" "$1"
}

# Installs one package from conda-forge into a folder.
conda_install() {
  if ! command -v micromamba >/dev/null; then
    echo "error: $2 is missing; install it, or install micromamba so that this script can fetch it" >&2
    exit 1
  fi
  micromamba create --quiet --yes --prefix "$1" --channel conda-forge --no-deps "$2"
}

# Lets cargo build for a target: it installs a C compiler and Rust's standard library for that target.
need_target() {
  local target=$1 setting
  [ "$target" != "$(rustc --print host-tuple)" ] || return 0
  setting="CARGO_TARGET_$(tr 'a-z-' 'A-Z_' <<<"$target")"
  case $target in
    "$WINDOWS") need_packages gcc-mingw-w64-x86-64 ;;
    "$ARM")
      need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross
      export "${setting}_LINKER=aarch64-linux-gnu-gcc"
      ;;
  esac
  local version sysroot
  version=$(rustc --version | cut -d ' ' -f 2)
  sysroot="$TOOLS/rust-$version"
  if [ ! -e "$sysroot/$target.done" ]; then
    rustup --quiet target add "$target" 2>/dev/null && return
    echo "rustup cannot add $target, so the standard library is built from its source." >&2
    build_standard_library "$target" "$version" "$sysroot"
  fi
  export "${setting}_RUSTFLAGS=--sysroot=$sysroot"
}

# Builds the standard library for a target into a sysroot of our own. The source comes from conda-forge.
build_standard_library() {
  local target=$1 version=$2 sysroot=$3
  local libraries="$sysroot/lib/rustlib/$target/lib" work="$sysroot/work" host
  host=$(rustc --print host-tuple)
  [ -d "$sysroot/lib/rustlib/src" ] || conda_install "$sysroot" "rust-src=$version"
  ln -sfn "$(rustc --print sysroot)/lib/rustlib/$host" "$sysroot/lib/rustlib/$host"

  # Cargo builds the library only as a dependency, so an empty package asks for it.
  rm -rf "$work" "$libraries"
  mkdir -p "$work/src" "$libraries"
  touch "$work/src/lib.rs"
  printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n' >"$work/Cargo.toml"
  printf '#!/bin/sh\nexec rustc --sysroot "%s" "$@"\n' "$sysroot" >"$work/rustc"
  chmod +x "$work/rustc"
  RUSTC_BOOTSTRAP=1 RUSTC="$work/rustc" cargo build --quiet --release -Zbuild-std=std,panic_abort,test \
    --manifest-path "$work/Cargo.toml" --target-dir "$work/target" --target "$target"
  rm "$work/target/$target/release/deps/"libempty-*
  cp "$work/target/$target/release/deps/"*.{rlib,rmeta} "$libraries"
  if [ "$target" = "$WINDOWS" ]; then
    for part in rsbegin rsend; do
      RUSTC_BOOTSTRAP=1 "$work/rustc" --target "$target" --emit obj -o "$libraries/$part.o" \
        "$sysroot/lib/rustlib/src/rust/library/rtstartup/$part.rs"
    done
  fi
  rm -rf "$work"
  touch "$sysroot/$target.done"
}
