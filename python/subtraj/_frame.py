"""What the engine needs of a table in memory. Its columns cross as Arrow's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Table: TypeAlias = Any
"""A pandas or polars frame, a GeoDataFrame, a pyarrow Table, or a structured array."""
Lines: TypeAlias = Callable[[], tuple[NDArray[np.float64], NDArray[np.int64]]]
"""Gives the points of some shapes, and where each ends among them. A line has two or more."""


class Frame(ABC):
    """The engine asks for the first rows of all columns, and then for batches of those that it chose."""

    name = "the data"
    geometry: int | None = None
    geo: str | None = None
    """GeoParquet's description of the table."""
    crs: Any = None

    def __init__(self, names: list[str], width: int, rows: int) -> None:
        self.names, self.width, self.rows = names, width, rows
        self.defaults: dict[str, object] = {}
        """Keywords that its kind settles, unless they are given."""

    @abstractmethod
    def cells(self, column: int, start: int, stop: int) -> Any:
        """Some rows of a column, as a table that has `__arrow_c_stream__`, or as 64-bit numbers."""

    @abstractmethod
    def take(self, column: int, rows: Array) -> Any:
        """The values in these rows, with their own type."""

    def in_zone(self, moments: Array, like: Any) -> Any:
        """`moments`, which are in UTC, in the zone of the times `like` if its kind of table has zones."""
        return moments

    def table(self, columns: Mapping[str, Any], lines: Lines | None, is_geographic: bool) -> Table:
        """A table of its own kind, with the `lines` if that has geometry."""
        return structured(columns)


def structured(columns: Mapping[str, Any]) -> Array:
    arrays = {name: as_array(values) for name, values in columns.items()}
    table = np.empty(len(next(iter(arrays.values()))), [(name, own.dtype) for name, own in arrays.items()])
    for name, values in arrays.items():
        table[name] = values
    return table


def as_array(values: Array | list[str]) -> Array:
    return np.array(values, dtype=object) if isinstance(values, list) else values


def in_arrow(values: Any) -> Any:
    """A table of one column. Objects that have no common type in Arrow become their texts."""
    import pyarrow as pa

    try:
        return pa.table({"": pa.array(values, from_pandas=True)})
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        is_absent = [own is None or (isinstance(own, float) and np.isnan(own)) for own in values]
        return pa.table({"": pa.array(list(map(str, values)), mask=np.array(is_absent))})
