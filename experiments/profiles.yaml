# How much of the experiments `make reproduce PROFILE=…` runs. Profiles share stored runs, and a
# run that timed out is tried again under a higher limit.
version: 1
profiles:
  default: # All the paper's figures, in minutes.
    limits: {time: 20s, memory: 2GiB}
    except:
      - {where: {kind: [competitor, exhaustive]}, limits: {time: 10s}}
    skip:
      - {dataset: [berlin, drifter, generated-junction]}
      - {experiment: kcentre, dataset: chicago}
  full: # The whole matrix, in an afternoon.
    limits: {time: 10m, memory: 2GiB}
    except:
      - where: {experiment: [kmeans, kcentre], program: map-construct, dataset: [berlin-10, "*synthetic-*-50"]}
        limits: {time: 2m}
      - {where: {kind: [competitor, exhaustive]}, limits: {time: 20s}}
    skip:
      - {kind: exhaustive, dataset: [berlin, drifter]}
  paper: # The paper's own limits.
    limits: {time: 24h, memory: 128GB}
