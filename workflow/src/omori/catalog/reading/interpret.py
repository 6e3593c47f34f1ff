"""From a file's cells to events."""

import numpy as np
import pandas as pd

from omori.catalog.reading import measures
from omori.catalog.reading.columns.headers import listing
from omori.catalog.reading.identifiers import identifies
from omori.catalog.reading.magnitudes import read_magnitudes
from omori.catalog.reading.numbers import parse_numbers
from omori.catalog.reading.options import Options
from omori.catalog.reading.table import Table
from omori.catalog.reading.times import read_times
from omori.support.arrays import Bools
from omori.support.errors import OmoriError
from omori.support.files import unguarded
from omori.support.seeds import generator

_DAY_US = 86_400_000_000
# Stated errors are in km and seconds, unless their heading has one of these words.
_OTHER_UNITS = {"location_error": ({"m", "metres", "meters"}, 1e-3), "time_error": ({"ms"}, 1e-3)}


def interpret(table: Table, options: Options) -> pd.DataFrame:
    """One row for each of the table's, in its order, with the ids as the file gives them.

    Beside the catalog's columns there are `row`, the place in the file, and `problem`, which is empty or
    says why the row cannot be used.
    """
    cells = table.cells
    if len(table.problems) > len(cells) / 2:
        place, problem = next(iter(table.problems.items()))
        raise OmoriError(f"most rows cannot be read ({table.counted_in} {place}: {problem}).")
    times = read_times(table, options)
    places = measures.read_places(table)
    events = pd.DataFrame(
        {
            "id": unguarded(cells["id"]) if "id" in cells else pd.Series("", cells.index, dtype="str"),
            "time": times.utc,
            "longitude": places.pop("longitude"),
            "latitude": places.pop("latitude"),
            "depth": measures.read_depths(table, options),
            "magnitude": read_magnitudes(table, options),
            **places,
        },
        index=cells.index,
    )
    if times.days is not None:
        events["days"] = times.days
    elif "days" in cells:
        events["days"] = parse_numbers(cells["days"])
    if table.has("event_type"):
        events["event_type"] = unguarded(cells["event_type"])
    if table.has("completeness"):
        events["completeness"] = parse_numbers(cells["completeness"])
    for role, (word, factor) in _OTHER_UNITS.items():
        if table.has(role):
            errors = parse_numbers(cells[role]) * (factor if table.columns[role].units & word else 1)
            events[role] = np.where((errors > 0) & np.isfinite(errors), errors, np.nan)
    if table.has("updated"):
        events["updated"] = cells["updated"]
    if times.date_only.any():
        events["time"] = times.utc + _times_of_day(events, times.date_only, options.seed)
        table.notes.append(
            f"{times.date_only.sum():,} of {len(events):,} rows have a date but no time of day, and are "
            f"spread at random over their day (seed {options.seed}). Lags below a day mean nothing for them."
        )
        if times.date_only.all() and (unused := table.unused()):
            table.notes[-1] += f" If the times are among {listing(unused)}, name them with `columns`."
    events["time"] = events["time"].dt.tz_localize("UTC")
    events["row"] = cells.index
    events["problem"] = pd.Series(table.problems, dtype="str").reindex(cells.index).fillna("")
    return events.reset_index(drop=True)


def _times_of_day(events: pd.DataFrame, date_only: Bools, seed: int) -> np.ndarray:
    """Uniform times of day. A file in date order keeps its order, and copies of a row get the same time."""
    rows = events[date_only].reset_index(drop=True)
    if rows["time"].is_monotonic_decreasing and not rows["time"].is_monotonic_increasing:
        rows = rows[::-1]
    if (rows["id"] != "").all() and identifies(rows["id"], rows["time"]).all():
        first = ~rows.duplicated(key := ["time", "id"])
    elif rows["magnitude"].notna().any() and rows["latitude"].notna().any():
        first = ~rows.duplicated(key := ["time", "longitude", "latitude", "depth", "magnitude"])
    else:
        rows["row"], key = rows.index, ["row"]
        first = pd.Series(True, rows.index)
    draws = generator(seed, "time of day").integers(0, _DAY_US, int(first.sum()))
    if rows["time"].is_monotonic_increasing:
        draws = draws[np.lexsort((draws, rows["time"][first].to_numpy()))]
    shift = np.zeros(len(events), "timedelta64[us]")
    shift[np.flatnonzero(date_only)[rows.index]] = draws[rows.groupby(key, sort=False, dropna=False).ngroup()]
    return shift
