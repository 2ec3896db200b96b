# Ten times the vertices, in three ways. c3 is the number of trajectories.
name: scaling
task: cluster
c2: 5e-4
datasets: [streets, streets-10x-trips, streets-10x-area, streets-10x-rate]
programs:
  - {algorithm: sc-l, length: 16}
  - {algorithm: sc-m, size: 4}
  - psc
figures:
  - {title: Scaling, metric: [time, memory]}
tables:
  - {title: Scaling, columns: [time, memory, score, clusters]}
