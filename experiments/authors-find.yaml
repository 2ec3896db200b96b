# Our SC(m, max) against the recorded figures of the authors' C++.
name: authors-find
task: find
delta: [50, 100, 200]
datasets:
  - {name: chicago-4, size: [40, 80, 160]}
  - {name: berlin-10, size: [10, 20, 40]}
programs: [sc-m]
repeats: 3
recorded:
  - {path: recorded/authors-cpp-single-cluster.csv, label: "authors' C++, recorded"}
figures: []
tables: []
