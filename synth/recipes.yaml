# Generated data sets. Each lands beside this file as NAME.txt when an experiment first needs it.
version: 1
recipes:
  # The sets of one letter share a seed, and so a domain, as the authors' do.
  synthetic-a-50: {kind: tours, domain: 200, trajectories: 50, percent: 50, seed: 1}
  synthetic-a-90: {kind: tours, domain: 200, trajectories: 50, percent: 90, seed: 1}
  synthetic-a-95: {kind: tours, domain: 200, trajectories: 50, percent: 95, seed: 1}
  synthetic-b-50: {kind: tours, domain: 100, trajectories: 100, percent: 50, seed: 2}
  synthetic-b-90: {kind: tours, domain: 100, trajectories: 100, percent: 90, seed: 2}
  synthetic-b-95: {kind: tours, domain: 100, trajectories: 100, percent: 95, seed: 2}
  # In the shape of UniD, which cannot be downloaded. It is no substitute for its results.
  generated-junction: {kind: junction, trajectories: 362, seed: 3}
  streets: {kind: streets, trajectories: 200, towns: 1, rate: 1, seed: 4}
  streets-10x-trips: {kind: streets, trajectories: 2000, towns: 1, rate: 1, seed: 4}
  streets-10x-area: {kind: streets, trajectories: 200, towns: 10, rate: 1, seed: 4}
  streets-10x-rate: {kind: streets, trajectories: 200, towns: 1, rate: 10, seed: 4}
