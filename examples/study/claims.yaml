# yaml-language-server: $schema=../../experiments/claims-schema.json
claims:
  - name: wider-is-cheaper
    says: A wider radius saves comparisons
    statements:
      - {metric: comparisons, of: {radius: 400}, against: {radius: 100}, ratio: {below: 1}, in: all}
  - name: leader-is-competitive
    says: With the right radius, Leader scores within a tenth of the paper's PSC
    statements:
      - {metric: score, of: {program: Leader}, take: {of: lowest}, against: {program: psc}, ratio: {at-most: 1.1}, in: 80%}
