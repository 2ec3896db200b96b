"""pyarrow's tables, and whatever else can hand one over, such as a result of DuckDB."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from ._frame import Array, Frame, Lines, Table


class Arrow(Frame):
    def __init__(self, data: Any) -> None:
        self._table = data if isinstance(data, pa.Table) else pa.table(data)
        super().__init__(self._table.column_names, self._table.num_columns, self._table.num_rows)
        geo = (self._table.schema.metadata or {}).get(b"geo")
        self.geo = geo.decode(errors="replace") if geo else None

    def cells(self, column: int, start: int, stop: int) -> Any:
        return self._table.select([column]).slice(start, stop - start)

    def take(self, column: int, rows: Array) -> Any:
        values = self._table.column(column)
        # pyarrow cannot take from views.
        return (values.cast(pa.large_string()) if values.type == pa.string_view() else values).take(rows)

    def in_zone(self, moments: Array, like: Any) -> Any:
        zone = getattr(getattr(like, "type", None), "tz", None) or "UTC"
        return pa.chunked_array([pa.array(moments, pa.timestamp("ms", zone), from_pandas=True)])

    def table(self, columns: Mapping[str, Any], lines: Lines | None, is_geographic: bool) -> Table:
        def typed(values: Any) -> Any:
            if isinstance(values, pa.ChunkedArray):
                return values
            return pa.array(values, pa.string() if isinstance(values, list) else None, from_pandas=True)

        return pa.table({name: typed(values) for name, values in columns.items()})
