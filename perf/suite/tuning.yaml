# The 80 cases of `make perf-suite` that the engine's constants may be tuned on.
name: tuning
task: cluster
c2: 3e-4
datasets:
  - {name: athens-small, c2: [3e-5, 3e-4], c3: 128}
  - {name: berlin-10, c3: 2717}
  - {name: chicago-4, c3: 222}
  - {name: authors-synthetic-a-50, c3: 50}
  - {name: authors-synthetic-b-90, c2: 1e-4, c3: 100}
  - {name: generated-junction, c2: 0.01, c3: 362}
  - {name: chicago, c3: 888}
  - {name: berlin, c3: 27188}
  - {name: drifter, c2: 0.1, c3: 2011}
  - {name: taxis-50, c3: 8197}
  - {name: athens-small, objective: centre, c2: 0.03, c3: 128}
  - {name: berlin-10, objective: centre, c2: 1, c3: 2717}
  - {name: chicago-4, objective: centre, c2: 0.1, c3: 222}
  - {name: authors-synthetic-a-50, objective: centre, c2: 0.01, c3: 50}
  - {name: generated-junction, objective: centre, c2: 30, c3: 362}
  - {name: chicago, objective: centre, c2: 1, c3: 888}
  - {name: berlin, objective: centre, c2: 10, c3: 27188}
  - {name: drifter, objective: centre, c2: 100, c3: 2011}
  - {name: taxis-50, objective: centre, c2: 1, c3: 8197}
programs: [psc, psc-refined, {algorithm: sc-l, length: 16}, {algorithm: sc-m, size: 4}]
limits: {time: 10m}
