# What the engine's shortcuts cost and save, against --exhaustive, at medium c2.
name: shortcuts
task: cluster
datasets:
  - {name: athens-small, c2: 3e-4, c3: 128}
  - {name: athens-small, objective: centre, c2: 0.03, c3: 128}
  - {name: synthetic-a-50, c2: 3e-4, c3: 50}
  - {name: synthetic-b-50, c2: 1e-4, c3: 100}
programs:
  - {algorithm: sc-l, length: [4, 8, 16, 32, 64], exhaustive: [false, true]}
  - {algorithm: sc-m, size: [2, 4, 8, 16], exhaustive: [false, true]}
  - {algorithm: psc, exhaustive: [false, true]}
figures:
  - {title: With and without shortcuts, metric: [score, time]}
tables: []
