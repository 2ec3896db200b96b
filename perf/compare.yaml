# The suite of `make perf-compare`. Many short runs resist a noisy machine better than a few long ones.
name: compare
task: cluster
datasets:
  - {name: streets, generate: &streets {kind: streets, trajectories: 60, towns: 1, rate: 1, seed: 7}, c2: 5e-4}
  - {name: streets, generate: *streets, objective: centre, c2: 0.03, programs: [psc]}
programs:
  - {algorithm: sc-l, length: 16}
  - {algorithm: sc-m, size: 4}
  - psc
  - psc-refined
repeats: 16
limits: {time: 60s}
