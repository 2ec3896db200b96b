"""What the engine needs of a table in memory, and how NumPy's arrays become its cells."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import Cells

Array: TypeAlias = NDArray[Any]
Table: TypeAlias = Any
"""A pandas or polars frame, a GeoDataFrame, or a structured array."""
Lines: TypeAlias = Callable[[], tuple[NDArray[np.float64], NDArray[np.int64]]]
"""Gives the points of some lines, and where each line ends among them."""

ABSENT = np.iinfo(np.int64).min
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Frame(ABC):
    """The engine asks for the first rows of all columns, and then for batches of those that it chose."""

    name = "the data"
    geometry: int | None = None
    system: str | None = None
    """The name of `crs`, as a file would have it."""
    crs: Any = None

    def __init__(self, names: list[str], width: int, rows: int) -> None:
        self.names, self.width, self.rows = names, width, rows
        self.defaults: dict[str, object] = {}
        """Keywords that its kind settles, unless they are given."""

    @abstractmethod
    def cells(self, column: int, start: int, stop: int) -> Cells:
        """Some rows of a column."""

    @abstractmethod
    def take(self, column: int, rows: Array) -> Any:
        """The values in these rows, with their own type."""

    def table(self, columns: Mapping[str, Any], lines: Lines, is_geographic: bool) -> Table:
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


def plain(values: Array, dtype: type) -> Array:
    """As the engine can read it: in line, and in the machine's byte order."""
    return np.require(values, dtype, ["C", "A", "E"])


def cells_of(values: Array, *, is_utc: bool = False) -> Cells:
    kind = values.dtype.kind
    if kind == "f":
        return Cells.floats(plain(values, np.float64))
    if kind in "iu" and np.can_cast(values.dtype, np.int64):
        return Cells.wholes(plain(values, np.int64))
    if kind in "mM":
        unit = np.datetime_data(values.dtype)[0]
        unit = unit if unit in _PER_SECOND else "s"
        counts = values.astype(f"{kind}8[{unit}]", copy=False).view(np.int64)
        return Cells.instants(plain(counts, np.int64), _PER_SECOND[unit], is_utc or kind == "m")
    if kind == "O":
        return words(np.arange(len(values)), values)
    distinct, places = np.unique(values, return_inverse=True)
    return words(places, np.char.decode(distinct, errors="replace") if kind == "S" else distinct)


def words(places: Array, values: Iterable[object]) -> Cells:
    """Each row has its place among the `values`, or -1."""
    return Cells.words(plain(places, np.int64), [own if type(own) is str else _spelt(own) for own in values])


def _spelt(value: object) -> str:
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    if isinstance(value, bytes):
        return value.hex()  # As WKB is written in a file.
    return str(value.tolist() if isinstance(value, np.ndarray) else value)
