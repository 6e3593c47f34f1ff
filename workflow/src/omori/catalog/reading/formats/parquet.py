"""Parquet tables."""

from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from omori.catalog.reading import limits
from omori.catalog.reading.columns.choice import choose, sample_rows
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table, as_text, text_frame
from omori.support.errors import OmoriError

_BATCH_ROWS = 65_536


def read(data: bytes, options: Options) -> Table:
    """The columns that have a role. Floats become their shortest text, so a float32 4.3 stays 4.3."""
    try:
        content = _flat_columns(data)
        headings, n_rows = content.column_names, content.num_rows
        rows = pa.array(sample_rows(n_rows, len(headings)), pa.int64())
        sample = [[as_text(cell) for cell in _sampled(column.take(rows))] for column in content.columns]
        columns, notes = choose(headings, list(zip(*sample, strict=True)), options)
        cells = {role: _as_text(content.column(column.position)) for role, column in columns.items()}
    except (pa.ArrowException, OSError, KeyError) as error:
        raise OmoriError(f"it is not a readable Parquet table ({error}).") from error
    return Table(text_frame(cells, pd.RangeIndex(1, n_rows + 1)), columns, headings, "row", notes=notes)


def _flat_columns(data: bytes) -> pa.Table:
    """The table, with nulls for lists and the like. Its size is checked before repeated values are copied."""
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(data))
    metadata, schema = file.metadata, file.schema_arrow
    limits.check_columns(metadata.num_columns)
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    n_rows = sum(group.num_rows for group in groups)
    limits.check_rows(n_rows)
    limits.check_pieces(n_rows, len(data))
    chunks = [group.column(i) for group in groups for i in range(metadata.num_columns)]
    limits.check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks), len(data))
    flat = [field for field in schema if not pa.types.is_nested(field.type)]
    widths = (field.type.byte_width if pa.types.is_fixed_size_binary(field.type) else 8 for field in flat)
    limits.check_unpacked(n_rows * sum(widths), len(data))

    # A dictionary is measured before it is spelt out. Text that repeats its neighbour's start cannot be, and
    # is read in batches that could not pass the limit even if every cell were as long as the whole column.
    deltas = [
        chunk for chunk in chunks if any(e.startswith("DELTA") and "BYTE" in e for e in chunk.encodings)
    ]
    delta_names = {chunk.path_in_schema for chunk in deltas}
    coded = {field.name for field in flat} - delta_names
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    longest = max((chunk.total_uncompressed_size for chunk in deltas), default=0) * len(delta_names)
    batch_rows = max(1, min(_BATCH_ROWS, limits.most_unpacked(len(data)) // max(1, longest)))
    file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=sorted(coded & texts))
    batches, size = [], 0
    for batch in file.iter_batches(batch_rows, columns=[field.name for field in flat], use_threads=False):
        size += sum(map(_spelt_out_bytes, batch.columns))
        limits.check_unpacked(size, len(data))
        batches.append(pa.RecordBatch.from_arrays(list(map(_spelt_out, batch.columns)), batch.schema.names))
    content = pa.Table.from_batches(batches) if batches else pa.schema(flat).empty_table()
    for position, field in enumerate(schema):
        if pa.types.is_nested(field.type):
            content = content.add_column(position, field.name, pa.nulls(content.num_rows))
    return content


def _spelt_out_bytes(column: pa.Array) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    return int(pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0)


def _spelt_out(column: pa.Array) -> pa.Array:
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column


def _sampled(column: pa.ChunkedArray) -> list[Any]:
    try:
        return list(_as_text(column).to_pylist())
    except pa.ArrowException:  # a geometry, or other bytes
        return [None] * len(column)


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = column.cast(pa.timestamp(column.type.unit, "UTC"))
    return column.cast(pa.large_string())
