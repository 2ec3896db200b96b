"""NumPy's arrays: as the columns of a table, or one for each trajectory."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._frame import Array, Frame, in_arrow


class Columns(Frame):
    def __init__(self, names: list[str], columns: list[Array]) -> None:
        if any(own.ndim != 1 or len(own) != len(columns[0]) for own in columns):
            raise ValueError("the columns must be flat, and of one length")
        super().__init__(names, len(columns), len(columns[0]) if columns else 0)
        self._columns = columns

    def cells(self, column: int, start: int, stop: int) -> Any:
        values = self._columns[column][start:stop]
        # Arrow has neither another byte order nor times in days, hours or minutes.
        is_coarse = values.dtype.kind in "mM" and np.datetime_data(values.dtype)[0] in ("W", "D", "h", "m")
        dtype = f"{values.dtype.kind}8[s]" if is_coarse else values.dtype.newbyteorder("=")
        values = np.require(values, dtype, ["C", "A"])
        return values if values.dtype in (np.float64, np.int64) else in_arrow(values)

    def take(self, column: int, rows: Array) -> Array:
        return self._columns[column][rows]


class Trajectories(Frame):
    """The rows of all arrays in turn, with the number of the array as the id."""

    def __init__(self, trajectories: Iterable[Any]) -> None:
        self._arrays = [_positions(number, own) for number, own in enumerate(trajectories)]
        widths = {own.shape[1] for own in self._arrays if len(own)}
        if len(widths) > 1:
            raise ValueError("some trajectories have a third column, of times, and some do not")
        names = ["id", "x", "y", "t"][: 1 + max(widths, default=2)]
        self._starts = np.cumsum([0, *map(len, self._arrays)])
        super().__init__(names, len(names), int(self._starts[-1]))
        self.defaults = {"id": "id", "time": "t" if "t" in names else "none"}

    def _owners(self, rows: Array) -> Array:
        return np.searchsorted(self._starts, rows, side="right") - 1

    def _values(self, column: int, start: int, stop: int) -> Array:
        first, last = self._owners(np.array([start, stop - 1]))
        ends = np.clip(self._starts[first : last + 2], start, stop)
        if column == 0:
            return np.repeat(np.arange(first, last + 1, dtype=np.int64), np.diff(ends))
        own = zip(self._arrays[first : last + 1], self._starts[first : last + 1], strict=True)
        parts = [array[max(start - at, 0) : stop - at, column - 1] for array, at in own if len(array)]
        return np.concatenate(parts, dtype=np.float64)

    def cells(self, column: int, start: int, stop: int) -> Any:
        return self._values(column, start, stop)

    def take(self, column: int, rows: Array) -> Array:
        return self._owners(rows) if column == 0 else self._values(column, 0, self.rows)[rows]


def _positions(number: int, trajectory: Any) -> Array:
    try:
        # The third coordinate of a shapely line is a height, and no time.
        is_shape = hasattr(trajectory, "geom_type")
        array = np.asarray(trajectory.coords)[:, :2] if is_shape else np.asarray(trajectory)
        array = array if array.dtype.kind in "iuf" else array.astype(np.float64)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise ValueError(f"trajectory {number} is no array of numbers: {error}") from None
    if array.size == 0:
        return array.reshape(0, 2)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise ValueError(f"trajectory {number} has the shape {array.shape}; its rows must be x, y or x, y, t")
    return array
