"""pandas frames, GeoDataFrames and MovingPandas collections."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ._frame import Array, Frame, Lines, Table, in_arrow

_ROWS_AT_MOST = 3e8
"""A larger whole number in an index is no row's number, but may be a time since 1970."""


class Pandas(Frame):
    """The levels of the index come after the columns, unless they only number the rows."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        is_bare = list(frame.columns) == list(range(frame.shape[1]))
        levels = {level: _label(frame, level, is_bare) for level in range(frame.index.nlevels)}
        levels = {level: own for level, own in levels.items() if own is not None and own not in frame.columns}
        self._levels = list(levels)
        # pyproj crashes on the engine's thread, which asks for the cells.
        shapes = {
            at: frame.iloc[:, at].array for at, kind in enumerate(frame.dtypes) if kind.name == "geometry"
        }
        self._systems = {at: own.crs.to_json_dict() for at, own in shapes.items() if own.crs is not None}
        labels = [*frame.columns, *levels.values()]
        has_names = labels != list(range(len(labels)))
        super().__init__([str(label) for label in labels] if has_names else [], len(labels), len(frame))

    def _values(self, column: int, rows: slice | Array) -> Any:
        width = self._frame.shape[1]
        if column < width:
            return self._frame.iloc[:, column].array[rows]
        return self._frame.index[rows].get_level_values(self._levels[column - width]).array

    def cells(self, column: int, start: int, stop: int) -> Any:
        values = self._values(column, slice(start, stop))
        if values.dtype.name == "geometry":
            return _shapes(np.asarray(values), self._systems.get(column))
        return in_arrow(pd.Series(values, copy=False))

    def take(self, column: int, rows: Array) -> Any:
        return self._values(column, rows)

    def in_zone(self, moments: Array, like: Any) -> Any:
        return pd.DatetimeIndex(moments, tz="UTC").tz_convert(getattr(like, "tz", None) or "UTC").array

    def table(self, columns: Mapping[str, Any], lines: Lines | None, is_geographic: bool) -> Table:
        texts = {name: pd.Series(own, dtype=str) for name, own in columns.items() if isinstance(own, list)}
        return pd.DataFrame({**columns, **texts})


def _label(frame: Any, level: int, is_bare: bool) -> object:
    """What a level of the index is called as a column, or None."""
    index = frame.index
    if index.names[level] is not None or is_bare or isinstance(index, pd.RangeIndex):
        return index.names[level]
    values = index[:1000].get_level_values(level)
    is_number = values.dtype.kind in "iu" and len(values) > 0
    if is_number and index.nlevels == 1 and values.max() < _ROWS_AT_MOST:
        return None
    is_time = values.dtype.kind in "mM" and "time" not in frame.columns
    return "time" if is_time else f"level_{level}"


class GeoPandas(Pandas):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame)
        self.geometry, self.crs = list(frame.columns).index(frame.geometry.name), frame.crs

    def table(self, columns: Mapping[str, Any], lines: Lines | None, is_geographic: bool) -> Table:
        import geopandas
        import shapely

        table = super().table(columns, lines, is_geographic)
        if lines is None:
            return table
        points, ends = lines()
        owners = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        shapes = (
            shapely.points(points)
            if len(points) == len(ends)
            else shapely.linestrings(points, indices=owners)
        )
        # The engine turns what is not metres into degrees, and lon= and lat= may name other columns.
        is_turned = is_geographic and self.crs is not None and not is_in_degrees(self.crs)
        geometry = geopandas.GeoSeries(shapes, crs="EPSG:4326" if is_turned else self.crs)
        return geopandas.GeoDataFrame(table, geometry=geometry.to_crs(self.crs) if is_turned else geometry)


def is_in_degrees(crs: Any) -> bool:
    """Whether the engine takes the coordinates of `crs` as they are, for longitude and latitude."""
    return crs.is_geographic and crs.axis_info[0].unit_name == "degree" and not crs.prime_meridian.longitude


def _shapes(shapes: Array, system: object) -> Any:
    """As GeoArrow. Plain coordinates cross fastest, but only WKB holds any shape."""
    import shapely

    points, owners = shapely.get_coordinates(shapes, return_index=True)
    if np.array_equal(owners, np.arange(len(shapes))):
        encoding, values = "point", pa.FixedSizeListArray.from_arrays(points.ravel(), 2)
    else:
        encoding, values = "wkb", pa.array(shapely.to_wkb(shapes), pa.large_binary())
    about = {
        "ARROW:extension:name": f"geoarrow.{encoding}",
        "ARROW:extension:metadata": json.dumps({"crs": system}),
    }
    return pa.table([values], schema=pa.schema([pa.field("", values.type, metadata=about)]))


def of_pandas(data: Any) -> Frame:
    if isinstance(data, pd.Series):
        data = data.to_frame(name=data.name or "geometry")
    has_geometry = hasattr(type(data), "crs") and hasattr(data, "crs")
    return GeoPandas(data) if has_geometry else Pandas(data)


def of_moving_pandas(data: Any) -> Frame:
    """Its rows are those of `to_point_gdf()`."""
    trajectories = getattr(data, "trajectories", [data])
    if not trajectories:
        raise ValueError("the data: there are no trajectories")
    points, id_name = data.to_point_gdf(), trajectories[0].get_traj_id_col()
    ids = pd.Index([own.id for own in trajectories]).repeat([own.size() for own in trajectories])
    time_name = points.index.name or "time"
    points = points.drop(columns=time_name, errors="ignore").rename_axis(time_name)
    frame = GeoPandas(points.assign(**{id_name: ids.array}))
    frame.defaults = {"id": id_name, "time": time_name}
    return frame
