"""polars frames."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ._frame import Array, Frame, Lines, Table, in_arrow


class Polars(Frame):
    def __init__(self, frame: pl.DataFrame | pl.LazyFrame) -> None:
        self._frame = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
        super().__init__(self._frame.columns, self._frame.width, self._frame.height)

    def cells(self, column: int, start: int, stop: int) -> Any:
        values = self._frame.to_series(column).slice(start, stop - start)
        # polars hands these types over in ways of its own, which Arrow's libraries refuse.
        if any(kind in str(values.dtype) for kind in ("Object", "Int128", "Null")):
            return in_arrow(values.to_list())
        table = values.to_frame()
        return table if hasattr(table, "__arrow_c_stream__") else table.to_arrow()

    def take(self, column: int, rows: Array) -> pl.Series:
        return self._frame.to_series(column).gather(rows)

    def in_zone(self, moments: Array, like: Any) -> pl.Series:
        zone = getattr(getattr(like, "dtype", None), "time_zone", None) or "UTC"
        return pl.Series(moments).dt.replace_time_zone("UTC").dt.convert_time_zone(zone)

    def table(self, columns: Mapping[str, Any], lines: Lines | None, is_geographic: bool) -> Table:
        texts = {name: pl.String for name, own in columns.items() if isinstance(own, list)}
        return pl.DataFrame(dict(columns), schema_overrides=texts, nan_to_null=True)
