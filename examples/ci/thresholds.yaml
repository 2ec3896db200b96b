# How much worse than in baseline.json a figure may get, as a share of it.
version: 1
score: 1e-9
memory: 0.1
# One runtime takes a few MiB more on one system than on another.
memory-floor-mib: 8
# CPU time may grow by these two together.
case-time: 0.12
gate-noise: 0.4
