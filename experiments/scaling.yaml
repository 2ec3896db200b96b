# Up to twenty times the vertices, in three ways. c3 is the number of trajectories.
name: scaling
task: cluster
c2: 5e-4
x-streets: &streets {kind: streets, trajectories: 200, towns: 1, rate: 1, seed: [4, 5, 6]}
datasets:
  - {name: more-trips, generate: {<<: *streets, trajectories: [100, 200, 500, 1000, 2000]}}
  - {name: more-area, generate: {<<: *streets, towns: [1, 2, 3, 5, 10]}}
  - {name: more-samples, generate: {<<: *streets, rate: [1, 2, 3, 5, 10]}}
programs:
  - {algorithm: sc-l, length: 16}
  - {algorithm: sc-m, size: 4}
  - psc
figures:
  - {title: Scaling, kind: line, metric: [time, memory]}
tables: []
