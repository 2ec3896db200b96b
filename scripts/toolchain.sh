#!/bin/sh
# Installs what the build needs, if it is missing or too old: a C compiler, and Rust through rustup.
set -eu
cd "$(dirname "$0")/.."
. scripts/require.sh
PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

is_recent() {
  found=$(cargo --version 2>/dev/null | cut -d' ' -f2)
  [ -n "$found" ] && [ "$(printf '%s\n' "$oldest" "$found" | sort -t. -k1,1n -k2,2n | head -n 1)" = "$oldest" ]
}

require 'command -v cc' build-essential
is_recent && exit

if command -v rustup >/dev/null; then
  # An override for this folder leaves the user's default toolchain as it is.
  echo "subtraj needs Rust $oldest or later${found:+, and found $found}; installing it for this folder" >&2
  rustup toolchain install "$oldest" --profile default
  rustup override set "$oldest"
else
  echo "subtraj needs Rust $oldest or later${found:+, and found $found}; installing it with rustup" >&2
  require 'command -v curl' curl ca-certificates
  installer=$(curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs)
  printf '%s\n' "$installer" | sh -s -- -y --no-modify-path
fi
hash -r
if ! is_recent; then
  echo "error: subtraj needs Rust $oldest or later, but cargo is ${found:-missing}" >&2
  exit 1
fi
