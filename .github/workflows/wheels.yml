# Builds and tests the Python package, and keeps its files as artifacts. It publishes nothing.
name: wheels

on:
  push:
    tags: ["v*"]
  pull_request:
    paths: [python/**, pyproject.toml, Cargo.lock, .github/workflows/wheels.yml]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: auto
      - run: pip install --requirement python/requirements-dev.txt dist/*.whl
      - run: pytest
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.os }}
          path: dist

  source:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - run: rustup update stable && pip install dist/*.tar.gz && subtraj --version
      - uses: actions/upload-artifact@v6
        with:
          name: source
          path: dist
