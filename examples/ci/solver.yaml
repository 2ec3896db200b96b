# The cases that `check.sh` guards. Put your own solver in place of each-alone.sh, with cases on
# which it takes a second or so. The data is generated, so nothing is downloaded.
name: solver
task: cluster
c2: 5e-4
datasets:
  - {name: town, generate: {kind: streets, trajectories: [50, 200], towns: 1, rate: 1, seed: 1}}
programs:
  - {name: solver, command: [sh, each-alone.sh, "{input}", "{output}"]}
repeats: 3
limits: {time: 60s, memory: 2GiB}
