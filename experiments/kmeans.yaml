# Clustering under k-means. The middle c2 of each data set is "medium".
name: kmeans
task: cluster
objective: means
repeats: 3
reference: psc
c2: [3e-5, 3e-4, 3e-3]
datasets:
  - {name: athens-small, c3: 128}
  - {name: berlin-10, c3: 2717}
  - {name: chicago-4, c3: 222}
  - {name: chicago, c3: 888}
  - {name: [synthetic-a-50, synthetic-a-90, synthetic-a-95], c2: [1e-4, 3e-4, 1e-3], c3: 50}
  - {name: [synthetic-b-50, synthetic-b-90, synthetic-b-95], c2: [3e-5, 1e-4, 3e-4], c3: 100}
  - {name: berlin, c3: 27188, repeats: 1}
  - {name: drifter, c2: [0.01, 0.1, 1, 10], c3: 2011, repeats: 1}
  - &unid {name: unid, c2: [0.001, 0.01, 0.1], c3: 362, repeats: 1}
  # In the shape of UniD, but none of the paper's sets.
  - {<<: *unid, name: generated-junction, claims: false}
programs:
  - {algorithm: sc-l, length: [4, 8, 16, 32, 64]}
  - {algorithm: sc-m, size: [2, 4, 8, 16]}
  - psc
  - psc-refined
  - envelope
  - map-construct
first: {c2: medium, dataset: &timed [athens-small, berlin-10, "chicago*", "*synthetic-*"]}
figures:
  - title: k-means
    metric: score
    where: &scored {dataset: [athens-small, berlin-10, chicago-4, "*synthetic-*"]}
    each: &levels {c2: [small, medium, large]}
  - {title: k-means, metric: [time, memory], where: {dataset: *timed}, each: *levels}
  - {title: k-means, kind: scatter, metric: score, where: *scored, each: {c2: medium}}
  - name: kmeans-large-sets
    title: k-means on the large sets at medium c2
    metric: [score, time, memory]
    where: {c2: medium, dataset: [chicago, berlin, drifter, unid, generated-junction]}
tables:
  - {title: k-means}
