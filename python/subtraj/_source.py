"""Reads whatever the user has. A library is imported only for data that is of its own making."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._arrays import Columns, Trajectories
from ._frame import Frame
from ._keywords import COLUMN_KEYWORDS, in_seconds
from ._progress import Meter


@dataclass(frozen=True)
class Source:
    """Data that has been read, with its frame unless it came from a path."""

    data: _core.Data
    frame: Frame | None


def path_of(data: object) -> str | None:
    return os.path.expanduser(os.fsdecode(data)) if isinstance(data, str | bytes | os.PathLike) else None


def _library(data: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(data).__mro__}


def frame_of(data: Any) -> Frame:
    library = _library(data)
    if "movingpandas" in library:
        from ._pandas import of_moving_pandas

        return of_moving_pandas(data)
    if "pandas" in library and hasattr(data, "iloc"):
        from ._pandas import of_pandas

        return of_pandas(data)
    if "polars" in library and hasattr(data, "lazy"):
        from ._polars import Polars

        return Polars(data)
    if hasattr(data, "__arrow_c_stream__"):
        from ._arrow import Arrow

        return Arrow(data)
    if "shapely" in library:
        return Trajectories(getattr(data, "geoms", [data]))
    if isinstance(data, Mapping):
        return Columns(list(map(str, data)), [np.asarray(own) for own in data.values()])
    if isinstance(data, np.ndarray) and data.dtype.names:
        return Columns(list(data.dtype.names), [data[name] for name in data.dtype.names])
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.shape[1] > 3:
        return Columns([], list(data.T))
    if isinstance(data, np.ndarray | list | tuple):
        return Trajectories([data] if isinstance(data, np.ndarray) and data.ndim == 2 else data)
    raise TypeError(
        "expected a pandas or polars frame, a GeoDataFrame, a MovingPandas collection, an Arrow table, "
        f"a list of arrays or a path, not {type(data).__name__}"
    )


def _counted_from_one(column: object) -> object:
    if isinstance(column, list | tuple):
        return "+".join(str(_counted_from_one(part)) for part in column)
    return column + 1 if isinstance(column, int | np.integer) else column


def read(data: object, keywords: Mapping[str, object], meter: Meter) -> Source:
    path = path_of(data)
    frame = None if path is not None else data if isinstance(data, Frame) else frame_of(data)
    given = {name: value for name, value in in_seconds(keywords).items() if value is not None}
    for name in given.keys() & COLUMN_KEYWORDS:
        if frame is None or str(given[name]) not in frame.names:
            given[name] = _counted_from_one(given[name])
        else:
            given[name] = str(given[name])
    if frame is None:
        return Source(_core.Data.of_path(str(path), given, meter), None)
    return Source(_core.Data.of_frame(frame, {**frame.defaults, **given}, meter), frame)


def read_lines(lines: Any, source: Source, meter: Meter) -> tuple[_core.Data, str | None]:
    """Lines to look for in `source`. Unless they say otherwise, they are in its coordinates.

    If they are rows of a result's table, its other columns come with them, as JSON.
    """
    crs = source.frame.crs if source.frame else None
    if getattr(lines, "crs", None) is not None and hasattr(lines, "to_crs"):
        lines = lines.to_crs("EPSG:4326" if source.data.is_geographic else crs or lines.crs)
    frame = frame_of(lines)
    frame.name = "the lines"
    if frame.geometry is None and "median_seconds" in frame.names:
        raise ValueError("this table has no geometry; pass the result itself as the lines")
    keywords: dict[str, object] = {}
    if frame.crs is None and crs is not None and "x" in frame.names:
        keywords["crs"] = crs.to_json()
    elif frame.crs is None:
        keywords["coordinates"] = "geographic" if source.data.is_geographic else "planar"
    elif frame.crs.is_geographic and not source.data.is_geographic:
        raise ValueError("the lines are in degrees, but the data is planar and names no coordinate system")
    elif not source.data.is_geographic:
        keywords["coordinates"] = "planar"
    key = next((name for name in ("segment", "route") if name in frame.names), None)
    if key is None or frame.geometry is None or "trips" not in frame.names:
        return read(frame, keywords, meter).data, None
    wanted = [key, "name", "from", "to", "trips", "within", "either_direction"]
    rows = lines[[name for name in wanted if name in frame.names]].to_json(
        orient="records", double_precision=15
    )
    return read(frame, {**keywords, "id": key}, meter).data, rows
