#!/bin/sh
# Fails if the solver has got worse than in baseline.json. With --renew it writes that file.
cd "$(dirname "$0")" || exit 2
exec subtraj-bench gate solver.yaml --baseline baseline.json --thresholds thresholds.yaml "$@"
