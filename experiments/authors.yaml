# Our engine against the recorded figures of the original programs, on the cases recorded.
name: authors
task: cluster
c2: 3e-4
datasets:
  - name: athens-small
    c2: [3e-5, 3e-4, 3e-3]
    c3: 128
    programs: [psc, psc-refined, envelope, map-construct]
  - {name: chicago-4, c3: 222}
  - {name: [authors-synthetic-a-50, authors-synthetic-a-90], c3: 50}
  - {name: [authors-synthetic-b-50, authors-synthetic-b-90], c2: 1e-4, c3: 100}
  - {name: athens-small, objective: centre, c2: [0.003, 0.03, 0.3], c3: 128}
  - {name: chicago-4, objective: centre, c2: 0.1, c3: 222}
  - {name: authors-synthetic-a-50, objective: centre, c2: 0.01, c3: 50}
  - name: athens-small
    c3: 128
    programs: [{algorithm: sc-l, length: [5, 9, 17, 33, 65]}, {algorithm: sc-m, size: [2, 4, 8, 16]}]
  - {name: athens-small, objective: centre, c2: 0.03, c3: 128, programs: [{algorithm: sc-l, length: [5, 17]}]}
  - {name: authors-synthetic-a-50, c3: 50, programs: [{algorithm: sc-l, length: 17}, {algorithm: sc-m, size: 8}]}
  - {name: authors-synthetic-b-50, c2: 1e-4, c3: 100, programs: [{algorithm: sc-l, length: 9}, {algorithm: sc-m, size: 4}]}
programs: [psc, psc-refined]
recorded:
  - {path: recorded/authors-cpp.csv, label: "authors' C++, recorded"}
  - {path: recorded/competitors.csv, label: "original, recorded"}
figures:
  - {title: "Against the authors' C++", metric: [score, time], where: {program: [psc, psc-refined]}}
tables: []
