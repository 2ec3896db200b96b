# Certified lower bounds under k-means. The score charts and tables of all experiments take them up.
name: bounds
task: cluster
x-short: &short [lower-bound, psc, psc-refined]
datasets:
  - {name: athens-small, c2: [3e-5, 3e-4, 3e-3], c3: 128}
  - {name: berlin-10, c2: 3e-4, c3: 2717}
  - {name: chicago-4, c2: 3e-4, c3: 222}
  - {name: authors-synthetic-a-50, c2: 3e-4, c3: 50}
  - {name: authors-synthetic-b-50, c2: 1e-4, c3: 100}
  - {name: [synthetic-a-50, synthetic-a-90, synthetic-a-95], c2: 3e-4, c3: 50, programs: *short}
  - {name: [synthetic-b-50, synthetic-b-90, synthetic-b-95], c2: 1e-4, c3: 100, programs: *short}
  # So that every panel of as-published-score-medium has its line.
  - {name: [authors-synthetic-a-90, authors-synthetic-a-95], c2: 3e-4, c3: 50, programs: [lower-bound]}
  - {name: [authors-synthetic-b-90, authors-synthetic-b-95], c2: 1e-4, c3: 100, programs: [lower-bound]}
programs:
  - lower-bound
  - psc
  - {algorithm: psc-refined, effort: [1, 20]}
figures:
  - {title: Against the lower bound, metric: score}
tables:
  - {title: Against the lower bound, columns: [time, memory, score, lower-bound, gap, clusters]}
