#!/bin/sh
# perf-selftest.sh TARGET: shows that `compare` is quiet on equal builds, and catches planted faults.
set -eu
bench=$1/release/subtraj-bench
work=$(cd "$1" && pwd)/perf-selftest
rounds=${ROUNDS:-20}
rm -rf "$work"
mkdir -p "$work"
cp "$1/release/subtraj" "$work/subtraj"
for fault in NONE SLOW HUNGRY WORSE; do
  cc -O1 -D$fault -DSUBTRAJ="\"$work/subtraj\"" -o "$work/$fault" perf/planted.c
done

# alarms FAULT ROUNDS PHRASE: how many comparisons end in a regression that has the phrase.
alarms() {
  count=0
  for _ in $(seq "$2"); do
    rm -rf "$work/old" "$work/new"
    "$bench" run perf/compare.yaml --jobs "${JOBS:-1}" --subtraj "$work/$1" --results "$work/new" \
      --old-subtraj "$work/NONE" --old-results "$work/old" >"$work/run.log" 2>&1
    if ! "$bench" compare "$work/old" "$work/new" --thresholds perf/thresholds.yaml >"$work/last.md" 2>&1 &&
      grep -q "$3" "$work/last.md"; then
      count=$((count + 1))
    fi
    cat "$work/last.md" >>"$work/$1.md"
  done
  echo "$1: $count alarms in $2 comparisons" >&2
  echo $count
}

false_alarms=$(alarms NONE "$rounds" .)
slow=$(alarms SLOW "$rounds" 'CPU time is')
hungry=$(alarms HUNGRY 1 'peak memory is')
worse=$(alarms WORSE 1 'the score went')
[ "$false_alarms" = 0 ] && [ $((slow * 20)) -ge $((rounds * 19)) ] && [ "$hungry$worse" = 11 ]
