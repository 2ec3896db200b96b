# The authors' own programs, for whoever has built their test suite. See docs/experiments.md.
# Runs measured here add to the recorded ones in the verdicts, and take their place in the speed-ups.
name: originals
needs: SUBTRAJ_ORIGINALS
task: cluster
c2: [3e-5, 3e-4, 3e-3]
x-programs:
  - &psc
    name: PSC (original)
    original: psc
    command: ["{SUBTRAJ_ORIGINALS}/rightstep", "{input}", "{output}", -c, "{c1}", "{c2}", "{c3}", -m, 0]
  - &sc-l
    name: SC-ℓ (original)
    original: sc-l
    command: ["{SUBTRAJ_ORIGINALS}/basic", "{input}", "{output}", -c, "{c1}", "{c2}", "{c3}", -m, 0, -l, "{edges}"]
    parameters: {edges: [4, 8, 16, 32, 64]}
# Their SC-m is left out under k-centre, where it runs the search of SC-ℓ.
x-centre: &centre
  objective: centre
  programs:
    - {<<: *psc, command: ["{SUBTRAJ_ORIGINALS}/rightstep", "{input}", "{output}", -c, "{c1}", "{c2}", "{c3}", -m, 1]}
    - <<: *sc-l
      command: ["{SUBTRAJ_ORIGINALS}/basic", "{input}", "{output}", -c, "{c1}", "{c2}", "{c3}", -m, 1, -l, "{edges}"]
datasets:
  - {name: athens-small, c3: 128}
  - {name: berlin-10, c3: 2717}
  - {name: chicago-4, c3: 222}
  - {name: [authors-synthetic-a-50, authors-synthetic-a-90, authors-synthetic-a-95], c2: [1e-4, 3e-4, 1e-3], c3: 50}
  - {name: [authors-synthetic-b-50, authors-synthetic-b-90, authors-synthetic-b-95], c2: [3e-5, 1e-4, 3e-4], c3: 100}
  - {name: chicago, c3: 888}
  - {name: berlin, c3: 27188}
  - {name: drifter, c2: [0.01, 0.1, 1, 10], c3: 2011}
  - {name: unid, c2: [0.001, 0.01, 0.1], c3: 362}
  - {<<: *centre, name: athens-small, c2: [0.003, 0.03, 0.3], c3: 128}
  - {<<: *centre, name: berlin-10, c2: [0.1, 1, 10], c3: 2717}
  - {<<: *centre, name: chicago-4, c2: [0.01, 0.1, 1], c3: 222}
programs:
  - *sc-l
  - name: SC-m (original)
    original: sc-m
    command: ["{SUBTRAJ_ORIGINALS}/basic", "{input}", "{output}", -c, "{c1}", "{c2}", "{c3}", -m, 0, -s, "{members}"]
    parameters: {members: [2, 4, 8, 16]}
  - *psc
  - name: Envelope (original)
    original: envelope
    # It takes c3 before c2.
    command: [python2, run.py, "{input}", "{output}", "{c1}", "{c3}", "{c2}"]
    cwd: "{SUBTRAJ_ORIGINALS}/agarwal/our_score"
    overlap: allowed
limits: {time: 24h, memory: 128GB}
figures:
  - {title: "k-means, the original programs", metric: [score, time, memory], where: {objective: means, c2: medium}}
tables:
  - {name: originals-kmeans, title: "k-means, the original programs", where: {objective: means}}
  - {name: originals-kcentre, title: "k-centre, the original programs", where: {objective: centre}}
