# Clustering under k-centre. The paper has tables for it, but no charts.
name: kcentre
task: cluster
objective: centre
reference: psc
datasets:
  - {name: athens-small, c2: [0.003, 0.03, 0.3], c3: 128}
  - {name: chicago-4, c2: [0.01, 0.1, 1], c3: 222}
  - {name: chicago, c2: [0.1, 1, 10], c3: 888}
  # No c2 is on record for Berlin. As in the paper, ours is one that gives a non-trivial
  # clustering, with a tenth of it and ten times it.
  - {name: berlin-10, c2: [0.1, 1, 10], c3: 2717}
  - {name: berlin, c2: [1, 10, 100], c3: 27188}
  - {name: drifter, c2: [10, 30, 100, 300, 1000], c3: 2011}
  - &unid {name: unid, c2: [3, 30, 300], c3: 362}
  - {<<: *unid, name: generated-junction, claims: false}
programs:
  - {algorithm: sc-l, length: [4, 8, 16, 32, 64]}
  - {algorithm: sc-m, size: [2, 4, 8, 16]}
  - psc
  - psc-refined
  - map-construct
figures:
  - {title: k-centre, metric: [score, time, memory], each: {c2: [small, medium, large]}}
tables:
  - {title: k-centre}
