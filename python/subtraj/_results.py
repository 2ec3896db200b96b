"""What the functions return."""

import html
import json
import os
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._frame import Table, structured
from ._source import Source, path_of


class Result:
    """Lines, and the stretches of trajectories that follow them. In a notebook it shows as its map.

    Attributes:
        settings: The keywords that decided it, as given or as chosen from the data.
        notes: How the data was read and cut, in words.
    """

    _NOUNS = ("routes", "passes")

    def __init__(self, source: Source, found: _core.Found) -> None:
        self._found, self._figures = found, json.loads(found.figures)
        self.settings: dict[str, Any] = self._figures.get("settings", {})
        self.notes: list[str] = source.data.notes + found.notes
        # Ids and times are taken from the frame now, while it is still as it was read.
        self._entries = _table(source, found, "lines")
        self._parts = _table(source, found, "passes")

    @cached_property
    def labels(self) -> NDArray[np.int32]:
        """For each row of the data, in its order, the number of its route, segment or cluster, or -1.

        A row that is in several has the first. For a path there is a label for each vertex that was read.
        """
        return self._found.labels()

    @cached_property
    def lines(self) -> list[NDArray[np.float64]]:
        """For each route, segment or cluster, its points: as longitude and latitude, or as x and y."""
        points, ends = self._found.shapes("lines")
        return np.split(points, ends)[:-1]

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes what the command would: .csv, .parquet, .json, .geojson, .geoparquet, or a map.

        A map is .html, .png or .svg.
        """
        self._found.write(path_of(path) or os.fspath(path))

    def __repr__(self) -> str:
        counts = zip((self._entries, self._parts), self._NOUNS, strict=True)
        words = [f"{noun}: {len(table)}" for table, noun in counts]
        words += [f"{name}={value}" for name, value in self.settings.items()]
        return f"<{type(self).__name__} {', '.join(words)}>"

    def _repr_html_(self) -> str:
        page = html.escape(self._found.page())
        style = "width: 100%; height: 560px; border: 0"
        return f'<iframe title="Map" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


def _table(source: Source, found: _core.Found, name: str) -> Table:
    frame, data, columns = source.frame, source.data, found.columns(name)
    if frame is None:
        return structured(columns)
    if "first_line" in columns:
        first, last = (columns[name] - _core.FIRST_LINE for name in ("first_line", "last_line"))
        columns |= {"first_row": first, "last_row": last}
        if data.id_column is not None:
            columns["id"] = frame.take(data.id_column, first)
        if data.time_column is not None and "start_time" in columns:
            columns["start_time"] = frame.take(data.time_column, first)
            columns["end_time"] = frame.take(data.time_column, last)
    if "entry_time" in columns and data.has_zone:
        for end in ("entry_time", "exit_time"):
            columns[end] = frame.in_zone(columns[end], columns["start_time"])
    lines = None if name == "turns" else partial(found.shapes, name)
    return frame.table(columns, lines, data.is_geographic)


class OfTrips(Result):
    """A result for which the data was cut into trips."""

    def __init__(self, source: Source, found: _core.Found) -> None:
        super().__init__(source, found)
        names = ["trips", "nodes", "turns"] if found.has_nodes else ["trips"]
        self._tables = {name: _table(source, found, name) for name in names}

    @property
    def passes(self) -> Table:
        """A row for each stretch of a trip that follows a line."""
        return self._parts

    @property
    def trips(self) -> Table:
        """A row for each trip, numbered from 1."""
        return self._tables["trips"]

    @cached_property
    def trip_labels(self) -> NDArray[np.int32]:
        """As `labels`, with the number of each row's trip."""
        return self._found.trip_labels()

    def write(
        self,
        path: str | os.PathLike[str],
        table: Literal["routes", "segments", "passes", "trips", "rows", "nodes", "turns"] | None = None,
    ) -> None:
        """Writes what the command's `--output` would, or one `table`.

        A table is .csv or .parquet, or with its geometry .geojson or .geoparquet.
        """
        self._found.write(path_of(path) or os.fspath(path), table)


class OnSegments(OfTrips):
    """A result whose lines may be the segments of a network."""

    def _of_graph(self, name: str) -> Table:
        if name not in self._tables:
            raise AttributeError(f"only the matches of a network have {name}")
        return self._tables[name]

    @property
    def nodes(self) -> Table:
        """A row for each node, with its coordinates."""
        return self._of_graph("nodes")

    @property
    def turns(self) -> Table:
        """A row for each two segments that some trip passes one after the other."""
        return self._of_graph("turns")


class Routes(OfTrips):
    """The routes that trips share."""

    @property
    def routes(self) -> Table:
        """A row for each route, numbered from 1."""
        return self._entries


class Matches(Routes, OnSegments):
    """Who took given lines. `routes` has a row for each line, in their order."""


class Network(OnSegments):
    """The graph that trips travel on."""

    _NOUNS = ("segments", "passes")

    @property
    def segments(self) -> Table:
        """A row for each segment, numbered from 1. `from` and `to` number the nodes."""
        return self._entries


class Clusters(Result):
    """Clusters of subtrajectories."""

    _NOUNS = ("clusters", "members")

    @property
    def clusters(self) -> Table:
        """A row for each cluster, numbered from 0, with its centre."""
        return self._entries

    @property
    def members(self) -> Table:
        """A row for each member. A centre is one of them."""
        return self._parts


class Clustering(Clusters):
    """Clusters that lower a score."""

    @property
    def metrics(self) -> dict[str, float]:
        """The score and its parts, as `subtraj cluster --json` prints them."""
        return dict(self._figures["metrics"])

    @property
    def score(self) -> float:
        """c1·clusters + c2·spread + c3·(share of vertices left uncovered). Lower is better."""
        return self.metrics["score"]


@dataclass(frozen=True)
class Bound:
    """A score that no k-means clustering can beat.

    Attributes:
        lower_bound: That score.
        cut_short: Whether the budget ended the search early. The bound holds all the same.
        settings: c1, c2 and c3, as given or as chosen from the data.
        notes: How the data was read, in words.
    """

    lower_bound: float
    cut_short: bool
    settings: dict[str, float]
    notes: list[str]
