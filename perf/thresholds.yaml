# How much worse a figure may get, as a share of the old one. These are also the defaults.
version: 1
score: 1e-9
# make perf-compare
time: 0.08
case-time: 0.12
elapsed: 0.25
memory: 0.1
time-floor-seconds: 0.002
elapsed-floor-seconds: 0.02
memory-floor-mib: 1
confidence: 0.99
# make perf-check
work: 0.02
allocation: 0.05
# gate, for commands and competitors
gate-noise: 0.4
gate-time-floor-seconds: 0.05
gate-elapsed-floor-seconds: 0.5
# For a command's own metrics, by name. One that is not here is held like the score, or like case-time if it is a time.
metrics: {}
# For some cases only: except: [{where: {program: sc-m}, memory: 0.3}]
