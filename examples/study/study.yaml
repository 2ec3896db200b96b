# yaml-language-server: $schema=../../experiments/schema.json
# A short study of a solver of one's own. In this folder: subtraj-bench reproduce . && pdflatex page
name: study
task: cluster
datasets:
  - {name: streets, generate: {kind: streets, trajectories: [50, 60, 70, 80, 100, 120, 140], towns: 1, rate: 1, seed: 1}}
c2: 3e-4
repeats: 3
metrics:
  comparisons: {better: lower}
  reading: {unit: s}
programs:
  # The paper's PSC. Without `as-published` this would be subtraj's own engine.
  - {algorithm: psc, as-published: true}
  - name: Leader
    command: [python3, solver.py, "{input}", "{output}", "{metrics}", "{radius}"]
    parameters: {radius: [100, 400]}
reference: psc
figures:
  - {title: Leader, kind: line, metric: comparisons, x: trajectories, where: {program: Leader}, width: 8.5cm, bare: true}
  - {title: Streets, metric: score, where: {dataset: ["*-60", "*-140"]}, width: 12cm, bare: true}
tables:
  - {metric: score}
