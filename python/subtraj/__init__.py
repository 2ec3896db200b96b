"""Finds the routes and the network that trajectories share.

    found = subtraj.routes(frame, within="50m")
    found.routes, found.passes, found.labels

The data is a pandas or polars frame, a GeoDataFrame, a MovingPandas collection, a list of arrays, or
a path. Each function gives the result of the `subtraj` command of its name.
"""

from ._core import VERSION as _VERSION
from ._keywords import DataWarning, Reading
from ._results import Bound, Clustering, Clusters, Matches, Network, Routes
from ._verbs import bound, cluster, find, match, network, routes

__version__ = _VERSION
__all__ = [
    "Bound",
    "Clustering",
    "Clusters",
    "DataWarning",
    "Matches",
    "Network",
    "Reading",
    "Routes",
    "bound",
    "cluster",
    "find",
    "match",
    "network",
    "routes",
]
