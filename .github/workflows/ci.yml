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
      - uses: actions/checkout@v4
      # The oldest supported Rust. Warnings are denied, so a newer clippy must not come unasked.
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      - run: .ci/run # includes make perf-check

  stable:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      - run: make test

  compare:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: make perf-compare BASE=${{ github.event.pull_request.base.sha }}
      - if: always() && hashFiles('target/perf-compare/comparison.md') != ''
        run: cat target/perf-compare/comparison.md >> "$GITHUB_STEP_SUMMARY"
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: comparison
          path: target/perf-compare/comparison.*
