"""The six functions. Each does what the command of its name does."""

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, Unpack

from . import _core
from ._keywords import DataWarning, Reading, Time, in_seconds
from ._progress import Meter, Progress
from ._results import Bound, Clustering, Clusters, Matches, Network, Result, Routes
from ._source import Source, path_of, read, read_lines

Distance: TypeAlias = float | str
Path: TypeAlias = str | os.PathLike[str]


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, DataWarning, stacklevel=4)


def _run(verb: str, arguments: Mapping[str, Any]) -> tuple[Source, _core.Found]:
    """`arguments` are all those of one of the functions."""
    settings = dict(arguments)
    data, reading, progress = (settings.pop(name) for name in ("data", "reading", "progress"))
    lines = settings.pop("lines", None)
    for unknown in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"{verb}() got an unexpected keyword argument {unknown!r}")
    task = _core.Task(verb, in_seconds(settings))
    with Meter(progress) as meter:
        source = read(data, reading, meter)
        _warn(source.data.warnings + _about_units(source, settings))
        given = _lines(lines, source, meter) if verb == "match" else None
        if isinstance(given, tuple):
            _warn([f"the lines: {own}" for own in given[0].warnings])
        found = task.run(source.data, given, meter)
    _warn(found.warnings)
    return source, found


def _lines(lines: object, source: Source, meter: Meter) -> _core.Found | tuple[_core.Data, str | None] | str:
    if isinstance(lines, Result):
        return lines._found
    return path_of(lines) or read_lines(lines, source, meter)


def _about_units(source: Source, settings: Mapping[str, object]) -> list[str]:
    """A distance such as "50m" is taken as 50 of the data's units, which its system may know to be wrong."""
    crs = source.frame.crs if source.frame and not source.data.is_geographic else None
    if crs is None or not crs.axis_info or crs.axis_info[0].unit_conversion_factor == 1:
        return []
    unit = crs.axis_info[0].unit_name
    names = [name for name in ("within", "min_length", "max_speed") if isinstance(settings.get(name), str)]
    return [
        f"{name}= takes the data's unit for a metre, but it is the {unit}; pass a number" for name in names
    ]


def routes(
    data: Any,
    *,
    within: Distance | None = None,
    min_trips: int | None = None,
    min_length: Distance | None = None,
    either_direction: bool = False,
    max_gap: Time | None = None,
    max_speed: float | str | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Routes:
    """Finds the routes that trips share. Whatever is None is chosen from the data.

    Args:
        data: A pandas or polars frame, a GeoDataFrame, a MovingPandas collection, a list of arrays with
            the columns x, y and perhaps t, or a path. A frame's rows may come in any order.
        within: How far a pass may stray from its route. A distance is a text such as "50m" or "2km", or
            a number in the data's units, which are metres for longitude and latitude.
        min_trips: The fewest different trips on a route.
        min_length: The shortest route.
        either_direction: Count trips that go the other way too.
        max_gap: A longer gap ends a trip: seconds, a timedelta, a text such as "10m", or "none".
        max_speed: A faster jump ends a trip: the data's units a second, "200km/h", or "none".
        threads: By default one a core. The result does not depend on it.
        progress: Whether work that takes long shows on standard error, or a function to tell instead.
        **reading: id=, time=, lon=, lat=, x=, y= and more, where the data leaves doubt. See `Reading`.

    Raises:
        ValueError: If the data cannot be read, or a keyword is outside its range.
        OSError: If a path cannot be opened.
    """
    return Routes(*_run("routes", locals()))


def network(
    data: Any,
    *,
    within: Distance | None = None,
    min_trips: int | None = None,
    either_direction: bool = False,
    max_gap: Time | None = None,
    max_speed: float | str | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Network:
    """Finds the graph that trips travel on.

    Each stretch that `min_trips` trips share is a segment, once in each direction, along the middle of
    its passes. The arguments and the errors are those of `routes`.
    """
    return Network(*_run("network", locals()))


def match(
    lines: Any,
    data: Any,
    *,
    within: Distance | None = None,
    either_direction: bool = False,
    max_gap: Time | None = None,
    max_speed: float | str | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Matches:
    """Finds every pass of given lines: who took this way, when, and how long it took.

    Args:
        lines: What `routes` or `network` returned, or rows of its GeoDataFrame. Those keep their numbers
            and settings, and segments are counted as `network` counts them. Or a shapely line, or anything
            that `data` may be. They are taken to be in the data's coordinates unless they name a system.

    The other arguments and the errors are those of `routes`. `**reading` is for the data alone.
    """
    return Matches(*_run("match", locals()))


def cluster(
    data: Any,
    *,
    algorithm: Literal["psc-refined", "psc", "sc-l", "sc-m", "envelope", "map-construct"] = "psc-refined",
    objective: Literal["means", "centre"] = "means",
    c1: float | None = None,
    c2: float | None = None,
    c3: float | None = None,
    length: int | None = None,
    size: int | None = None,
    effort: float | None = None,
    seed: int | None = None,
    exhaustive: bool = False,
    as_published: bool = False,
    thinning: float | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Clustering:
    """Clusters the subtrajectories, to lower c1·clusters + c2·spread + c3·(share left uncovered).

    Args:
        algorithm: The paper's three, PSC with local search, or our reimplementation of a competitor.
        objective: Whether the spread is the sum of the members' distances, or the largest.
        c1: The price of a cluster; by default 1.
        c2: The price of spread, by default from the data's scale. Higher gives tighter clusters.
        c3: The price of covering nothing; by default the number of trajectories.
        length: For "sc-l", the vertices of every centre.
        size: For "sc-m", the fewest members of a cluster.
        effort: For "psc-refined", how long to search, as a multiple of the default.
        seed: For "psc-refined"; another gives another search.
        exhaustive: Take no shortcuts.
        as_published: Give exactly what the authors' program does, slips included.
        thinning: For "psc" as published, the authors' thinning factor.

    The other arguments and the errors are those of `routes`.
    """
    return Clustering(*_run("cluster", locals()))


def find(
    data: Any,
    *,
    delta: float,
    size: int | None = None,
    length: int | None = None,
    pareto: bool = False,
    patient: bool = False,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Clusters:
    """Finds one cluster, exactly. Pass one of `size`, `length` and `pareto`.

    Args:
        delta: The largest Fréchet distance from a member to the centre; metres for longitude and latitude.
        size: Find the longest centre with at least this many members, itself included.
        length: Find the centre of this many vertices with the most members.
        pareto: List, for any cluster, one with as many members and at least half its length.
        patient: Go on with a search that is expected to take an hour or more.

    The other arguments and the errors are those of `routes`.
    """
    return Clusters(*_run("find", locals()))


def bound(
    data: Any,
    *,
    c1: float | None = None,
    c2: float | None = None,
    c3: float | None = None,
    budget: Time | None = None,
    effort: float | None = None,
    certificate: Path | None = None,
    check: Path | None = None,
    threads: int | None = None,
    progress: Progress = True,
    **reading: Unpack[Reading],
) -> Bound:
    """Proves a score that no k-means clustering can beat.

    Args:
        budget: Stop after this long, with the best bound so far; by default nine minutes.
        effort: How much work to plan, as a multiple of the default.
        certificate: Write the prices that prove the bound to this file.
        check: Do not search, but verify the prices in this file.

    The other arguments and the errors are those of `cluster`.
    """
    source, found = _run("bound", locals())
    return Bound(**json.loads(found.figures), notes=source.data.notes + found.notes)
