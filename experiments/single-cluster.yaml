# SC(m, max, Δ): our search against the three earlier designs.
name: single-cluster
task: find
repeats: 3
delta: [50, 100, 200]
datasets:
  - {name: athens-small, size: [20, 40, 80]}
  - {name: chicago-4, size: [40, 80, 160]}
  - {name: berlin-10, size: [10, 20, 40]}
  - name: [synthetic-a-50, synthetic-a-90, synthetic-a-95, synthetic-b-50, synthetic-b-90, synthetic-b-95]
    delta: 100
    size: 10
programs: [sc-m, movetk, map-construct, map-construct-rtree]
recorded:
  - path: recorded/paper-single-cluster.csv
    label: published
    source: the paper's own tables
    rounding: {seconds: 0.01, peak-mib: 9.54}
first: &middle {delta: 100, size: medium}
figures:
  - {title: Single cluster, metric: [time, memory], where: *middle}
tables:
  - {title: Single cluster}
