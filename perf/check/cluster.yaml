# With find.yaml, the suite of `make perf-check`.
name: cluster
task: cluster
datasets:
  - {name: tours, generate: {kind: tours, domain: 100, trajectories: 60, percent: 70, seed: 7}, c2: 2e-4}
  - {name: streets, generate: &streets {kind: streets, trajectories: 200, towns: 1, rate: 1, seed: 7}, c2: 5e-4}
  - {name: streets, generate: *streets, objective: centre, c2: 0.1}
  - {name: junction, generate: {kind: junction, trajectories: 60, seed: 7}, c2: 0.01}
programs:
  - {algorithm: sc-l, length: 16}
  - {algorithm: sc-m, size: 4}
  - psc
  - psc-refined
limits: {time: 60s}
