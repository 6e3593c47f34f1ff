"""What cleaning leaves on disk: `cleaned.parquet`, the catalog before selection, and `rejected.csv`."""

from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from omori.support.files import PathLike, atomic, check_version, unguarded

FORMAT_VERSION = 1


def write_cleaned(path: PathLike, events: pd.DataFrame) -> None:
    """Write events that have the columns of `catalog.csv`."""
    table = pa.Table.from_pandas(events, preserve_index=False)
    with atomic(path) as partial:
        pq.write_table(table.replace_schema_metadata({"format_version": str(FORMAT_VERSION)}), partial)


def read_cleaned(path: PathLike) -> pd.DataFrame:
    """The events in time order, at every time, place and magnitude that the source has."""
    table = pq.read_table(path)
    check_version(path, int(table.schema.metadata[b"format_version"]), FORMAT_VERSION)
    return table.to_pandas()


def read_rejected(path: PathLike) -> pd.DataFrame:
    """The removed rows as text, with NaN for an empty cell."""
    return pd.read_csv(Path(path), dtype="str", keep_default_na=False, na_values=[""]).apply(unguarded)
