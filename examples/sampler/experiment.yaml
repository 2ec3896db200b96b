# From a solver with a parameter to charts with whiskers:
#
#   subtraj-bench list   examples/sampler/experiment.yaml --strict
#   subtraj-bench run    examples/sampler/experiment.yaml --results /tmp/sampler
#   subtraj-bench report --results /tmp/sampler --plots /tmp/sampler/plots
name: sampler
task: cluster
c2: 5e-4
c3: 300
datasets:
  # Each size is a data set. The seeds are pooled with the repeats.
  - {name: town, generate: {kind: streets, trajectories: [20, 40, 80], towns: 1, rate: 1, seed: [1, 2]}}
programs:
  - psc
  - name: sampler
    command: [sh, every-kth.sh, "{input}", "{output}", "{repeat}"]
    parameters: {k: [1, 2, 4]}
    env: {EVERY: "{k}"}
    warmup: 1
repeats: 3
reference: psc
limits: {time: 30s}
figures:
  - {metric: score}
  - {metric: time, kind: line}
  - {metric: clusters, kind: line, x: k, where: {program: sampler}}
