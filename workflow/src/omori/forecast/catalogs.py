"""Simulated catalogs in the CSV format of CSEP's catalog-based forecasts."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.csv

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.support.arrays import Ints
from omori.support.files import PathLike, atomic

_NAMES = ["lon", "lat", "mag", "time_string", "depth", "catalog_id", "event_id"]


def write_rows(
    file: BinaryIO, window: Window, limit: int, events: Events, catalog: Ints, numbers: range
) -> None:
    """Append the catalogs with these `numbers` that are below `limit`. `events` have unprojected places.

    A catalog without events gets a row with its number alone, or pyCSEP would not count it. Depths are 0
    unless the model has them.
    """
    if numbers.start >= limit:
        return
    events, catalog = events[catalog < limit], catalog[catalog < limit]
    x, y = events.x, events.y
    if not window.projection.planar:
        # Rounding down keeps each event in its cell.
        x, y = ((np.floor(x * 1e5) + 180e5) % 360e5 - 180e5) / 1e5, np.floor(y * 1e5) / 1e5
    empty = np.setdiff1d(np.arange(numbers.start, min(numbers.stop, limit)), catalog)
    order = np.lexsort((np.append(events.t, 0 * empty), catalog := np.append(catalog, empty)))
    rows = pa.array(order, mask=order >= len(events))
    times = np.datetime_as_string(window.times(events.t).dt.tz_localize(None).to_numpy("datetime64[us]"))
    depth = 0 * events.role if events.depth is None else np.round(events.depth, 2)
    columns = [pa.array(column).take(rows) for column in (x, y, np.nan_to_num(events.m), times, depth)]
    within = np.arange(len(order)) - np.searchsorted(catalog[order], catalog[order])
    table = pa.table([*columns, catalog[order], pa.array(within, mask=order >= len(events))], _NAMES)
    pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False, quoting_style="none"))


def join_rows(path: PathLike, pieces: Iterable[Path]) -> None:
    """Write the header, and then the files that `write_rows` filled."""
    with atomic(path) as partial, partial.open("wb") as file:
        file.write(",".join(_NAMES).encode() + b"\n")
        for piece in pieces:
            with piece.open("rb") as rows:
                shutil.copyfileobj(rows, file)
