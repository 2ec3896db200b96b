name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      # The oldest supported Rust. Warnings are denied, so a newer clippy must not come unasked.
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      - run: .ci/run # includes make perf-check

  stable:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - run: rustup update stable && rustup default stable
      - run: make test

  compare:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 2
      - run: rustup toolchain install 1.95 && rustup default 1.95
      # The checkout is the change merged into its base, which may be ahead of the event's base.sha.
      - run: make perf-compare BASE=HEAD^1
      - if: always() && hashFiles('target/perf-compare/comparison.md') != ''
        run: cat target/perf-compare/comparison.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v6
        with:
          name: comparison
          path: target/perf-compare/comparison.*
