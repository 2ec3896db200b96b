#!/bin/sh
# Installs what the build needs, if it is missing: a C compiler, and Rust through rustup.
set -eu

if ! command -v cc >/dev/null; then
  if ! command -v apt-get >/dev/null; then
    echo "subtraj needs a C compiler; install your system's build tools" >&2
    exit 1
  fi
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update
  $sudo apt-get install -y build-essential curl ca-certificates
fi

if ! command -v cargo >/dev/null; then
  echo "installing Rust into ~/.cargo" >&2
  installer=$(curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs)
  printf '%s\n' "$installer" | sh -s -- -y --no-modify-path
fi
