# subtraj-bench run examples/command/experiment.yaml --results /tmp/example
name: own-program
task: cluster
c2: 5e-4
datasets: [streets]
programs:
  - psc
  - {name: each alone, command: [sh, each-alone.sh, "{input}", "{output}"]}
