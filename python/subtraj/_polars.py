"""polars frames."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from ._core import Cells
from ._frame import ABSENT, Array, Frame, Lines, Table, cells_of, words


class Polars(Frame):
    def __init__(self, frame: pl.DataFrame | pl.LazyFrame) -> None:
        self._frame = frame.collect() if isinstance(frame, pl.LazyFrame) else frame
        super().__init__(self._frame.columns, self._frame.width, self._frame.height)

    def cells(self, column: int, start: int, stop: int) -> Cells:
        values = self._frame.to_series(column).slice(start, stop - start)
        dtype = values.dtype
        if dtype.is_float() or dtype.is_decimal():
            return cells_of(values.cast(pl.Float64).to_numpy())
        if dtype.is_integer() and dtype not in (pl.UInt64, pl.Int128):
            return cells_of(values.cast(pl.Int64).fill_null(ABSENT).to_numpy())
        if dtype in (pl.Datetime, pl.Duration):
            return cells_of(values.to_numpy(), is_utc=getattr(dtype, "time_zone", None) is not None)
        if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
            return words(np.arange(len(values)), values.to_list())
        texts = values.cast(pl.String)
        distinct = texts.drop_nulls().unique()
        places = texts.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64).fill_null(-1)
        return words(places.to_numpy(), distinct.to_list())

    def take(self, column: int, rows: Array) -> pl.Series:
        return self._frame.to_series(column).gather(rows)

    def table(self, columns: Mapping[str, Any], lines: Lines, is_geographic: bool) -> Table:
        texts = {name: pl.String for name, own in columns.items() if isinstance(own, list)}
        return pl.DataFrame(dict(columns), schema_overrides=texts, nan_to_null=True)
