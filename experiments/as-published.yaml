# The paper's matrix as the authors' program computes it. Their ℓ counts edges, so their 4 is 5 here.
name: as-published
task: cluster
c2: [3e-5, 3e-4, 3e-3]
x-programs:
  - &sc-l {algorithm: sc-l, length: [5, 9, 17, 33, 65], as-published: true}
  - &sc-m {algorithm: sc-m, size: [2, 4, 8, 16], as-published: true}
  - &psc {algorithm: psc, as-published: true}
x-centre: &centre {objective: centre, programs: [*sc-l, *sc-m, *psc, map-construct]}
datasets:
  - {name: athens-small, c3: 128}
  - {name: berlin-10, c3: 2717}
  - {name: chicago-4, c3: 222}
  - name: [authors-synthetic-a-50, authors-synthetic-a-90, authors-synthetic-a-95]
    otherwise: [synthetic-a-50, synthetic-a-90, synthetic-a-95]
    c2: [1e-4, 3e-4, 1e-3]
    c3: 50
  - name: [authors-synthetic-b-50, authors-synthetic-b-90, authors-synthetic-b-95]
    otherwise: [synthetic-b-50, synthetic-b-90, synthetic-b-95]
    c2: [3e-5, 1e-4, 3e-4]
    c3: 100
  - {<<: *centre, name: athens-small, c2: [0.003, 0.03, 0.3], c3: 128}
  - {<<: *centre, name: berlin-10, c2: [0.1, 1, 10], c3: 2717}
  - {<<: *centre, name: chicago-4, c2: [0.01, 0.1, 1], c3: 222}
  # Not in the paper, but the authors' program has a recorded score for it.
  - {name: authors-synthetic-a-50, otherwise: synthetic-a-50, objective: centre, c2: 0.01, c3: 50, programs: [*psc], claims: false}
programs: [*sc-l, *sc-m, *psc, envelope, map-construct]
# Times are compared only within one machine, which by default is one file.
recorded:
  - {path: recorded/authors-cpp.csv, label: "authors' C++", machine: a shared EPYC}
  - {path: recorded/competitors.csv, label: original, machine: a shared EPYC}
  - {path: recorded/side-by-side.csv, label: "original, side by side"}
  - {path: recorded/one-run.csv, label: "original, one run"}
  - {path: recorded/envelope-scores.csv, label: "original, PyPy"}
figures:
  - title: k-means as published
    metric: score
    where: {objective: means, kind: [as-published, competitor]}
    each: {c2: [small, medium, large]}
  - name: as-published-beside-recorded
    title: As published, beside the recorded originals
    metric: [score, time]
    where: {objective: means, dataset: athens-small, c2: medium}
tables:
  - {name: as-published-kmeans, title: k-means as published, where: {objective: means}}
  - {name: as-published-kcentre, title: k-centre as published, where: {objective: centre}}
