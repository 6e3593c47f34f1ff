"""Parquet tables."""

import pandas as pd
import pyarrow as pa

from omori.catalog.reading import headers, limits
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, text_frame
from omori.support.errors import OmoriError


def read(data: bytes, options: Options) -> Table:
    """The columns that have a role. Floats become their shortest text, so a float32 4.3 stays 4.3."""
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        limits.check_rows(file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        limits.check_unpacked(sum(group.total_byte_size for group in groups), len(data))
        headings = file.schema_arrow.names
        columns = headers.require(headings, options.columns)
        names = {role: headings[column.position] for role, column in columns.items()}
        content = file.read(sorted(set(names.values())))
        cells = {role: _as_text(content[name]) for role, name in names.items()}
    except (pa.ArrowException, OSError, KeyError) as error:
        raise OmoriError(f"it is not a readable Parquet table ({error}).") from error
    return Table(text_frame(cells, pd.RangeIndex(1, len(content) + 1)), columns, headings, "row")


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = column.cast(pa.timestamp(column.type.unit, "UTC"))
    return column.cast(pa.large_string())
