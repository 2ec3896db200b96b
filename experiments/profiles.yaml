# How much of the experiments `make reproduce PROFILE=…` runs. Profiles share stored runs. They
# leave out by plan what takes too long, so their limits are only a guard that no run should meet.
version: 1
profiles:
  default: # All the paper's figures, in minutes.
    limits: {time: 10m, memory: 4GiB}
    except:
      - {where: {experiment: kmeans, c2: [small, large]}, repeats: 1}
      - {where: {program: map-construct, objective: [means, centre]}, repeats: 1}
      - &originals {where: {experiment: originals}, limits: {time: 2h}}
    skip:
      - {dataset: [berlin, drifter, generated-junction]}
      - {dataset: chicago, kind: competitor}
      - {dataset: chicago, experiment: kcentre}
      - {dataset: chicago, c2: [small, large]}
      - {experiment: single-cluster, kind: competitor, dataset: [chicago-4, berlin-10], delta: [small, large]}
      - {experiment: single-cluster, kind: competitor, dataset: [chicago-4, berlin-10], size: [small, large]}
      - {program: movetk, dataset: [chicago-4, berlin-10]}
      - {kind: as-published, dataset: [berlin-10, "*-95"], program: psc}
      - {kind: as-published, dataset: [berlin-10, chicago-4, "*-90", "*-95"], c2: [small, large]}
      - {kind: as-published, dataset: [berlin-10, chicago-4], objective: centre, program: [sc-l, sc-m]}
      - {experiment: as-published, dataset: ["*-90", "*-95"], program: map-construct}
      - {experiment: scaling, dataset: ["*-2000", "*-10"]}
      - {experiment: bounds, dataset: [berlin-10, chicago-4, "*synthetic-*"]}
      - {experiment: bounds, c2: [small, large]}
      - {experiment: originals, dataset: [berlin-10, "chicago*", unid, "*-90", "*-95"]}
      - {experiment: originals, c2: [small, large]}
  full: # All but the competitors, and the original programs, on the largest sets.
    limits: {time: 10m, memory: 4GiB}
    except:
      - {where: {program: map-construct, dataset: chicago}, repeats: 1, limits: {time: 2h}}
      - *originals
    skip:
      - {kind: competitor, dataset: [berlin, drifter, generated-junction, unid]}
      - {experiment: originals, dataset: [chicago, berlin, drifter, unid]}
  paper: # Everything, under the paper's own limits.
    limits: {time: 24h, memory: 128GB}
