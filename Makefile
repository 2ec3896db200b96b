# make reproduce [PROFILE=default|full|paper] [OFFLINE=1] [JOBS=2] [ARGS='--synthetic authors']
PROFILE ?= default
JOBS ?= 2
BASE ?= main

# rustup's cargo goes before a distribution's, which is often too old, and may be newly installed.
export PATH := $(or $(CARGO_HOME),$(HOME)/.cargo)/bin:$(PATH)
# Tests and runs change folder, so a relative path would not reach the data.
ifneq ($(SUBTRAJ_DATA),)
override SUBTRAJ_DATA := $(shell cd "$(SUBTRAJ_DATA)" 2>/dev/null && pwd || echo "$(SUBTRAJ_DATA)")
export SUBTRAJ_DATA
endif

CARGO := env cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
ALL_RUST := --workspace --exclude subtraj-python
BENCH := $(TARGET)/release/subtraj-bench
GATE := $(BENCH) gate perf/check --baseline perf/baseline.json --thresholds perf/thresholds.yaml
VENV := $(abspath $(TARGET))/venv

.PHONY: build toolchain python-env wheel python-install reproduce publish smoke test test-rust test-python test-model test-shapes test-slurm lint
.PHONY: bench bench-store bench-observe bench-python perf-check perf-baseline perf-compare perf-suite perf-selftest

build: toolchain
	$(CARGO) build --release --locked

toolchain:
	@scripts/toolchain.sh

python-env:
	@scripts/python-env.sh $(VENV)

wheel: toolchain python-env
	rm -rf $(TARGET)/wheels
	$(VENV)/bin/maturin build --release --locked --interpreter $(VENV)/bin/python --out $(TARGET)/wheels

python-install: wheel
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps $(TARGET)/wheels/*.whl

reproduce: build
	$(BENCH) reproduce --profile $(PROFILE) --jobs $(JOBS) $(if $(filter-out 0,$(OFFLINE)),--offline) $(ARGS)

# Replaces results/published/ and plots/published/ with the stored runs, and the docs' tables with theirs.
publish: build
	$(BENCH) publish --page README.md --page docs/performance.md $(ARGS)

# The whole pipeline on one synthetic set, below target/.
smoke: build
	rm -rf $(TARGET)/smoke
	$(BENCH) init $(TARGET)/smoke
	$(BENCH) reproduce $(TARGET)/smoke/experiments --offline --jobs $(JOBS) --fail-on-error \
		--filter dataset=synthetic-a-50 --filter kind=ours,as-published,competitor \
		--results $(TARGET)/smoke/results --plots $(TARGET)/smoke/plots
	test -s $(TARGET)/smoke/plots/kmeans-score-medium.png

test: test-rust test-python

# The ignored tests whose data or tool is here.
READY = the_figures_in_the_docs \
	$(if $(SUBTRAJ_REFERENCE),reference::) \
	$(if $(shell test "$$(uname)" = Linux && test -x /usr/bin/time && echo yes),agrees_with_gnu_time) \
	$(if $(shell command -v chromium || command -v google-chrome),in_a_browser)

# The release profile, so that polars is built once for everything. The last pass checks the
# engine's assertions and overflows.
test-rust: toolchain
	$(CARGO) test --release --locked $(ALL_RUST)
	$(CARGO) test --release --locked $(ALL_RUST) --test cli --test harness -- --ignored $(READY)
	$(CARGO) test --locked --no-default-features --lib

test-python: python-install
	$(VENV)/bin/pytest

# The model test of the store, with many more sequences than `make test` plays.
test-model: toolchain
	SUBTRAJ_SEQUENCES=$(or $(SEQUENCES),300) $(CARGO) test --release --locked --test harness model::

# The engine against the exhaustive search, on many more shapes of data than `make test` draws.
test-shapes: toolchain
	SUBTRAJ_CASES=$(or $(CASES),1000) $(CARGO) test --locked -p subtraj-engine --lib cluster::tests::oracle -- --nocapture

test-slurm: build
	scripts/with-slurm.sh $(CARGO) test --release --locked --test slurm -- --ignored --test-threads 1

lint: toolchain python-env
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked $(ALL_RUST) --all-targets -- -D warnings
	PYO3_PYTHON=$(VENV)/bin/python $(CARGO) clippy --locked -p subtraj -p subtraj-python --all-targets --no-default-features --features benchmarks -- -D warnings
	$(CARGO) check --locked
	$(VENV)/bin/ruff format --check python
	$(VENV)/bin/ruff check
	$(VENV)/bin/mypy

bench: toolchain
	$(CARGO) bench --locked --no-default-features --features benchmarks --bench engine

bench-store: build python-env
	$(CARGO) bench --locked --bench store -- $(VENV)/bin/python

bench-observe: build python-env
	$(CARGO) bench --locked --bench observe -- $(VENV)/bin/python

bench-python: python-install
	$(VENV)/bin/python -P python/benchmark.py

perf-check: build
	$(GATE)

perf-baseline: build
	$(GATE) --renew

perf-compare: build
	scripts/perf-compare.sh "$(BASE)" $(TARGET)

# The engine's 120 cases against BASE; SUITE=perf/suite/held-out.yaml takes a third of them.
perf-suite: build
	scripts/perf-compare.sh "$(BASE)" $(TARGET) $(or $(SUITE),perf/suite)

perf-selftest: build
	scripts/perf-selftest.sh $(TARGET)
