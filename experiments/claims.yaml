# yaml-language-server: $schema=claims-schema.json
# The paper's claims in our words, with its qualifiers. docs/claims.md explains the keys.
#
# The paper gives few numbers, so these are our readings: "orders of magnitude" is 100 times, "significantly" and
# "considerably" twice, "comparable" within a quarter, and "best" within 1%. "Almost always", or no qualifier, is 80% of
# the cases, and "often" or "frequently" 25%.
version: 1
title: The paper's claims
where: {experiment: [single-cluster, as-published, originals, kmeans, kcentre]}
evidence:
  - name: The paper's programs
    about: >
      Time and memory come only from the original programs, as recorded or as run by the experiment "originals".
      Scores and distances come from that experiment too, and from our reimplementations of the authors' program and of
      the competitors.
    results: {experiment: [as-published, originals], kind: [original, as-published, competitor]}
    costs: {kind: [original, recorded]}
    stand-ins: true
  - name: subtraj
    about: >
      Our own engine, without refinement, against our reimplementations of the competitors. These verdicts say nothing
      about the paper's programs.
    results: &ours {experiment: [single-cluster, kmeans, kcentre], kind: [ours, competitor]}
    costs: *ours
leave-out:
  - where: {experiment: as-published, program: "Map-construct (original)"}
    metric: [time, memory]
    because: that run includes map building, which the paper leaves out

x-means: &means {objective: means}
x-psc: &psc {program: psc}
x-competitors: &competitors {program: [envelope, map-construct]}
x-large: &large [berlin, "berlin-*", "chicago*", drifter, unid]

claims:
  - name: one-cluster-is-cheap
    says: SC-m finds one cluster with far less time and memory than earlier programs, often by 1000×
    source: Section 4
    statements:
      - &earlier
        says: An earlier program takes over 10 times SC-m's time
        metric: time
        of: {program: [movetk, map-construct, map-construct-rtree]}
        against: {program: sc-m}
        ratio: {above: 10}
        in: 80%
        where: {experiment: single-cluster}
      - {<<: *earlier, says: An earlier program takes over 10 times SC-m's memory, metric: memory}
      - <<: *earlier
        says: An earlier program takes over 1000 times SC-m's time or memory
        ratio: {above: 1000}
        or: {metric: memory, ratio: {above: 1000}}
        in: 25%
      - {<<: *earlier, says: The same for time alone, ratio: {above: 1000}, in: 25%, remark: true}

  - name: map-construct-scores-poorly
    says: Map-construct's score is poor on every input, and its clusters are always many
    source: Section 7.1, clustering quality
    statements:
      - &poor
        says: Map-construct scores over 1.25 times what PSC does
        metric: score
        of: {program: map-construct}
        against: *psc
        ratio: {above: 1.25}
        where: *means
      - {<<: *poor, says: Map-construct has over twice as many clusters as PSC, metric: clusters, ratio: {above: 2}}

  - name: envelope-scores-best
    says: The best k-means score is almost always Envelope's
    source: Section 7.1, clustering quality
    statements:
      - says: Envelope scores at most 1% more than the best of SC-ℓ, SC-m and PSC
        metric: score
        of: {program: envelope}
        against: {program: [sc-l, sc-m, psc]}
        take: {against: lowest}
        ratio: {at-most: 1.01}
        in: 80%
        where: *means

  - name: some-parameter-is-comparable
    says: In every case some ℓ or m gives a score comparable to Envelope's
    source: Section 7.1, clustering quality
    statements:
      - says: The best ℓ or m scores at most 1.25 times what Envelope does
        metric: score
        of: {program: [sc-l, sc-m]}
        against: {program: envelope}
        take: {of: lowest}
        ratio: {at-most: 1.25}
        where: *means

  - name: psc-scores-best
    says: PSC has the best score of the new algorithms; it often rivals Envelope, and sometimes wins
    source: Section 7.1, clustering quality
    statements:
      - &best
        says: PSC scores at most 1% more than the best ℓ or m
        metric: score
        of: *psc
        against: {program: [sc-l, sc-m]}
        take: {against: lowest}
        ratio: {at-most: 1.01}
        in: 80%
        where: *means
      - &rivals
        says: PSC scores at most 1.25 times what Envelope does
        metric: score
        of: *psc
        against: {program: envelope}
        ratio: {at-most: 1.25}
        in: 25%
        where: *means
      - {<<: *rivals, says: PSC scores less than Envelope, ratio: {below: 1}, in: any}

  - name: psc-is-fast
    says: PSC always beats both competitors' times by orders of magnitude, the more so on larger data
    source: Section 7.1, runtime comparison
    statements:
      - &slower
        says: A competitor takes over 100 times PSC's time
        metric: time
        of: *competitors
        against: *psc
        ratio: {above: 100}
        where: *means
      - <<: *slower
        says: PSC's lead in time is greater on a larger set than on the smallest
        relative-to: smallest
        ratio: {above: 1}
        in: 80%
      - {<<: *slower, says: The first statement with 10 for "orders of magnitude", ratio: {above: 10}, remark: true}

  - name: some-length-is-fastest
    says: With some ℓ, SC-ℓ is often much faster than SC-m and PSC
    source: Section 7.1, runtime comparison
    statements:
      - &length
        says: The fastest of PSC and all m takes over twice the time of the fastest ℓ
        metric: time
        of: {program: [sc-m, psc]}
        against: {program: sc-l}
        take: {of: lowest, against: lowest}
        ratio: {above: 2}
        in: 25%
        where: *means
      - {<<: *length, says: The same without the runs that find no cluster, without-empty: true, remark: true}

  - name: memory-is-near-linear
    says: Memory is near-linear for SC-ℓ and PSC; SC-m often needs much, but far less than the competitors
    source: Section 7.1, memory consumption
    statements:
      - says: SC-ℓ and PSC take at most 1.5 times as much memory a vertex on a larger set as on the smallest
        metric: memory
        of: {program: [sc-l, psc]}
        per: vertex
        relative-to: smallest
        ratio: {at-most: 1.5}
        where: *means
      - says: Some m takes over twice PSC's memory
        metric: memory
        of: {program: sc-m}
        against: *psc
        take: {of: highest}
        ratio: {above: 2}
        in: 25%
        where: *means
      - says: A competitor takes over twice the memory of every m
        metric: memory
        of: *competitors
        against: {program: sc-m}
        take: {against: highest}
        ratio: {above: 2}
        in: 80%
        where: *means

  - name: large-sets-do-not-finish
    says: Under k-means, 24 hours suffice for no program on Berlin, and only for PSC on Drifter and UniD
    source: Section 7.1, runtime comparison
    statements:
      # 23 hours of CPU time, since a run that is stopped after 24 has had a little less than that.
      - &day
        says: A run on Berlin takes a day or more
        metric: time
        of: {program: [sc-l, sc-m, psc, envelope, map-construct]}
        value: {at-least: 82800}
        where: {objective: means, dataset: berlin}
      - <<: *day
        says: A run on Drifter or UniD takes a day or more, unless it is PSC's
        of: {program: [sc-l, sc-m, envelope, map-construct]}
        where: &two {objective: means, dataset: [drifter, unid]}
      - {<<: *day, says: PSC takes under a day on Drifter and UniD, of: *psc, value: {below: 86400}, where: *two}

  - name: centre-is-alike
    says: k-centre leads to the same conclusions, except that SC-m's time improves on large data
    source: Section 7.2
    statements:
      - {<<: *best, where: &centre {objective: centre}}
      - {<<: *poor, where: *centre}
      - says: On large data, the time of the fastest m over PSC's is greater under k-means than under k-centre
        metric: time
        of: {program: sc-m}
        against: *psc
        take: {of: lowest}
        relative-to: {objective: centre}
        ratio: {above: 1}
        in: 80%
        where: {objective: means, dataset: *large}

  - name: map-construct-is-no-tighter
    says: Map-construct's many clusters give it no lower largest or mean distance
    source: Section 7.1, other quality metrics
    statements:
      - &tighter
        says: Map-construct's largest distance is at least PSC's
        metric: max-frechet
        of: {program: map-construct}
        against: *psc
        ratio: {at-least: 1}
        in: 80%
        where: *means
        without-empty: true
      - {<<: *tighter, says: Map-construct's mean distance is at least PSC's, metric: mean-frechet}

  - name: envelope-is-looser
    says: Envelope's largest and mean distance are higher nearly everywhere, but competitive
    source: Section 7.1, other quality metrics
    statements:
      - &looser {<<: *tighter, says: Envelope's largest distance is more than PSC's, of: {program: envelope}, ratio: {above: 1}}
      - {<<: *looser, says: Envelope's mean distance is more than PSC's, metric: mean-frechet}
      - {<<: *looser, says: Envelope's largest distance is at most 3 times PSC's, ratio: {at-most: 3}}
      - {<<: *looser, says: Envelope's mean distance is at most 3 times PSC's, metric: mean-frechet, ratio: {at-most: 3}}

  - name: envelope-is-slower
    says: Envelope consistently takes over twice Map-construct's time
    source: Section 7.1, runtime comparison
    statements:
      - says: Envelope takes over twice Map-construct's time
        metric: time
        of: {program: envelope}
        against: {program: map-construct}
        ratio: {above: 2}
        where: *means

  - name: some-parameter-is-fast
    says: There is always an ℓ, and an m, that beats the competitors' times by orders of magnitude
    source: Section 7.1, runtime comparison
    statements:
      - &fastest-l
        <<: *slower
        says: A competitor takes over 100 times the time of the fastest ℓ
        against: {program: sc-l}
        take: {against: lowest}
      - &fastest-m {<<: *fastest-l, says: A competitor takes over 100 times the time of the fastest m, against: {program: sc-m}}
      - {<<: *fastest-l, says: The first without the runs that find no cluster, without-empty: true, remark: true}
      - {<<: *fastest-l, says: The first with 10 for "orders of magnitude", ratio: {above: 10}, remark: true}
      - {<<: *fastest-m, says: The second with 10 for "orders of magnitude", ratio: {above: 10}, remark: true}

  - name: map-construct-is-hungry
    says: Map-construct needs an order of magnitude more memory than the others
    source: Section 7.1, memory consumption
    statements:
      - &hungry
        says: Map-construct takes over 10 times PSC's memory
        metric: memory
        of: {program: map-construct}
        against: *psc
        ratio: {above: 10}
        in: 80%
        where: *means
      - {<<: *hungry, says: Map-construct takes over 10 times Envelope's memory, against: {program: envelope}}

  - name: envelope-is-hungry
    says: Envelope needs at least 100 times the new algorithms' memory on every input
    source: Section 7.1, memory consumption
    statements:
      # The paper does not say than what. This is the kindest reading.
      - says: Envelope takes at least 100 times the memory of the leanest of SC-ℓ, SC-m and PSC
        metric: memory
        of: {program: envelope}
        against: {program: [sc-l, sc-m, psc]}
        take: {against: lowest}
        ratio: {at-least: 100}
        where: *means

  - name: psc-is-best-value
    says: PSC gives the most quality for its time
    source: Section 7.1, runtime comparison
    statements:
      - says: Every other program is slower than PSC, or scores over 1.25 times as much
        metric: time
        of: {program: [sc-l, sc-m, envelope, map-construct]}
        against: *psc
        take: {of: every}
        ratio: {at-least: 1}
        or: {metric: score, ratio: {above: 1.25}}
        in: 80%
        where: *means
