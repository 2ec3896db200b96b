#!/bin/sh
# perf-compare.sh REF TARGET [SUITE]: compares the working tree with a git ref, in one interleaved run.
# SUITE, a file or a folder of experiments, is run by both in place of their perf/compare.yaml.
set -eu
commit=$(git rev-parse --verify --quiet --end-of-options "$1^{commit}") || {
  echo "BASE=$1 is not a git ref" >&2
  exit 2
}
bench=$2/release/subtraj-bench
work=$(cd "$2" && pwd)/perf-compare
rm -rf "$work/source" "$work/old" "$work/new" "$work/comparison.md" "$work/comparison.json"
mkdir -p "$work/source"
# -m dates the files now, or cargo could take an earlier build of another ref for current.
git archive "$commit" | tar -x -m -C "$work/source"

# Both sides are built alike: the harness's dependencies would add to one side's memory.
(cd "$work/source" && cargo build --release --locked --no-default-features --target-dir "$work/build")
cp "$work/build/release/subtraj" "$work/old-subtraj"
cargo build --release --locked --no-default-features --target-dir "$work/build-new"
cp "$work/build-new/release/subtraj" "$work/new-subtraj"

# The ref keeps its own suite and sets the thresholds, so a change cannot pass by editing either.
"$bench" run "${3:-perf/compare.yaml}" --subtraj "$work/new-subtraj" --results "$work/new" \
  --old-experiment "${3:-$work/source/perf/compare.yaml}" --old-subtraj "$work/old-subtraj" --old-results "$work/old"
"$bench" compare "$work/old" "$work/new" --thresholds "$work/source/perf/thresholds.yaml" \
  --markdown "$work/comparison.md" --json "$work/comparison.json"
