name: find
task: find
delta: 100
datasets:
  - {name: streets, generate: &streets {kind: streets, trajectories: 400, towns: 1, rate: 1, seed: 7}, size: 10, programs: [sc-m]}
  - {name: streets, generate: *streets, length: 16, programs: [sc-l]}
limits: {time: 60s}
