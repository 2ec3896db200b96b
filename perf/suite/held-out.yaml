# The 40 cases of `make perf-suite` that no constant is tuned on. Report on these.
name: held-out
task: cluster
datasets:
  - {name: athens-small, c2: 3e-3, c3: 128}
  - {name: chicago, c2: 3e-3, c3: 888}
  - {name: berlin, c2: 3e-5, c3: 27188}
  - {name: authors-synthetic-a-90, c2: 1e-3, c3: 50}
  - {name: authors-synthetic-b-50, c2: 3e-5, c3: 100}
  - {name: drifter, c2: 1, c3: 2011}
  - {name: chicago, objective: centre, c2: 0.1, c3: 888}
  - {name: berlin-10, objective: centre, c2: 10, c3: 2717}
  - {name: authors-synthetic-b-95, objective: centre, c2: 0.03, c3: 100}
  - {name: generated-junction, objective: centre, c2: 3, c3: 362}
programs: [psc, psc-refined, {algorithm: sc-l, length: 8}, {algorithm: sc-m, size: 8}]
limits: {time: 10m}
