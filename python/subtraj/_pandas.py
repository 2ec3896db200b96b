"""pandas frames, GeoDataFrames and MovingPandas collections."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._core import Cells
from ._frame import ABSENT, Array, Frame, Lines, Table, cells_of, plain, words


class Pandas(Frame):
    """The levels of the index that have a name or hold times come after the columns."""

    def __init__(self, frame: Any) -> None:
        self._frame, index = frame, frame.index
        is_timed = isinstance(index, pd.DatetimeIndex) and index.name is None
        levels = {level: name for level, name in enumerate(["time"] if is_timed else index.names)}
        levels = {level: own for level, own in levels.items() if own is not None and own not in frame.columns}
        self._levels = list(levels)
        labels = [*frame.columns, *levels.values()]
        has_names = labels != list(range(len(labels)))
        super().__init__([str(label) for label in labels] if has_names else [], len(labels), len(frame))

    def _values(self, column: int, rows: slice | Array) -> Any:
        width = self._frame.shape[1]
        if column < width:
            return self._frame.iloc[:, column].array[rows]
        return self._frame.index[rows].get_level_values(self._levels[column - width]).array

    def cells(self, column: int, start: int, stop: int) -> Cells:
        values = self._values(column, slice(start, stop))
        dtype = values.dtype
        if dtype.name == "geometry":
            return _shapes(np.asarray(values))
        if isinstance(dtype, pd.CategoricalDtype):
            values = values.remove_unused_categories()
            return words(values.codes, values.categories.tolist())
        if dtype.kind == "M":
            times = pd.DatetimeIndex(values)
            is_utc = times.tz is not None
            return cells_of((times.tz_convert(None) if is_utc else times).to_numpy(), is_utc=is_utc)
        if dtype.kind == "m":
            return cells_of(pd.TimedeltaIndex(values).to_numpy())
        if dtype.kind == "f":
            is_numpy = isinstance(values, pd.arrays.NumpyExtensionArray)
            return cells_of(np.asarray(values) if is_numpy else values.to_numpy(np.float64, na_value=np.nan))
        if dtype.kind == "i" or (dtype.kind == "u" and dtype.itemsize < 8):
            return cells_of(values.to_numpy(np.int64, na_value=ABSENT))
        try:
            places, distinct = pd.factorize(values)
        except (TypeError, NotImplementedError):  # Lists of positions have no hash.
            return words(np.arange(len(values)), values.tolist())
        return words(places, distinct.tolist())

    def take(self, column: int, rows: Array) -> Any:
        return self._values(column, rows)

    def table(self, columns: Mapping[str, Any], lines: Lines, is_geographic: bool) -> Table:
        texts = {name: pd.Series(own, dtype=str) for name, own in columns.items() if isinstance(own, list)}
        return pd.DataFrame({**columns, **texts})


class GeoPandas(Pandas):
    def __init__(self, frame: Any) -> None:
        super().__init__(frame)
        self.geometry, self.crs = list(frame.columns).index(frame.geometry.name), frame.crs
        if self.crs is not None:
            code = self.crs.to_authority()
            name = ":".join(code) if code else f"{self.crs.name} (no code)"
            self.system = "OGC:CRS84" if self.crs.is_geographic else name

    def table(self, columns: Mapping[str, Any], lines: Lines, is_geographic: bool) -> Table:
        import geopandas
        import shapely

        points, ends = lines()
        owners = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        shapes = shapely.linestrings(points, indices=owners) if len(ends) else []
        # The engine turns Mercator's coordinates into degrees, and lon= and lat= may name other columns.
        is_turned = is_geographic and self.crs is not None and not self.crs.is_geographic
        geometry = geopandas.GeoSeries(shapes, crs="EPSG:4326" if is_turned else self.crs)
        table = super().table(columns, lines, is_geographic)
        return geopandas.GeoDataFrame(table, geometry=geometry.to_crs(self.crs) if is_turned else geometry)


def _shapes(shapes: Array) -> Cells:
    import shapely

    # This leaves out what is empty or missing, and has more than one row for what is no point.
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    if np.any(owners[1:] == owners[:-1]):
        return words(np.arange(len(shapes)), shapely.to_wkb(shapes, hex=True))
    both = np.full((2, len(shapes)), np.nan)
    both[:, owners if len(owners) < len(shapes) else slice(None)] = points.T
    return Cells.points(plain(both[0], np.float64), plain(both[1], np.float64))


def of_pandas(data: Any) -> Frame:
    if isinstance(data, pd.Series):
        data = data.to_frame(name=data.name or "geometry")
    return Pandas(data) if getattr(data, "active_geometry_name", None) is None else GeoPandas(data)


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
