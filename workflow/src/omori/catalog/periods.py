"""Completeness by period: from a table, from a column of the file, or from the magnitudes."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.completeness import completeness_magnitude
from omori.catalog.window import Completeness, Window, to_time
from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError

_FEWEST = 100  # lone events in a period
_LEAST_SHIFT, _LEAST_Z = 0.1, 5.0  # of the mean magnitude, between two periods
_MOST_SPLITS = 4  # in succession


def completeness_table(catalog: pd.DataFrame, setting: Any) -> tuple[pd.Series | None, list[str]]:
    """The magnitude from each UTC time on, and notes on where it came from. `catalog` has every magnitude."""
    column = "completeness" in catalog and catalog["completeness"].notna().any()
    if setting == "none" or (setting is None and not column):
        return None, []
    if catalog["magnitude"].isna().all():
        raise OmoriError("completeness is set, but the catalog has no magnitudes.")
    if setting is None:
        known = catalog.dropna(subset="completeness")
        between = known["time"] - known["time"].diff().fillna(pd.Timedelta(0)) / 2
        table = pd.Series(known["completeness"].to_numpy(), between)[
            known["completeness"].diff().ne(0).to_numpy()
        ]
        return table, [
            f"The file's column of completeness, from {table.min():g} to {table.max():g}, is used. "
            "`completeness: none` ignores it."
        ]
    if setting == "auto":
        if (table := _estimated(catalog)) is None:
            raise OmoriError(
                "completeness: `auto` needs more events, with magnitudes that vary. Give a table."
            )
        dates = (
            table.index.strftime("%Y-%m-%d")
            if "days" not in catalog
            else [f"day {(time - to_time(0)) / pd.Timedelta(days=1):.6g}" for time in table.index]
        )
        rows = ", ".join(f"{magnitude:g} from {date}" for date, magnitude in zip(dates, table, strict=True))
        return table, [f"The catalog seems complete at magnitude {rows}."]
    for time, _ in setting:
        if isinstance(time, str) == ("days" in catalog):
            form = (
                "counts plain days, so give a number" if "days" in catalog else "has dates, so write a date"
            )
            raise OmoriError(f"completeness has the time {time!r}, but the catalog {form}.")
    table = pd.Series([float(row[1]) for row in setting], [to_time(row[0]) for row in setting]).sort_index()
    if table.index.has_duplicates:
        raise OmoriError(f"completeness has two rows for {table.index[table.index.duplicated()][0]}.")
    return table, []


def is_below(catalog: pd.DataFrame, table: pd.Series) -> Bools:
    """Which events are smaller than the completeness of their time. The first row holds before it too."""
    row = np.maximum(table.index.searchsorted(catalog["time"], side="right") - 1, 0)
    return catalog["magnitude"].to_numpy() < table.to_numpy()[row] - 1e-6


def with_completeness(window: Window, table: pd.Series) -> Window:
    if window.min_magnitude is None or table.max() <= window.min_magnitude + 1e-6:
        return window
    return dataclasses.replace(window, completeness=Completeness(window.days(table.index), table.to_numpy()))


def worst_completeness(catalog: pd.DataFrame) -> float:
    """The magnitude from which every period seems complete. Minus infinity if the events are too few."""
    return -np.inf if (table := _estimated(catalog)) is None else float(table.max())


def _estimated(catalog: pd.DataFrame) -> pd.Series | None:
    """Split the time where the mean magnitude shifts, and estimate the completeness of each part.

    Only events that do not soon follow another are used, since networks miss events in sequences too.
    """
    known = catalog.dropna(subset="magnitude")
    gaps = known["time"].diff().dt.total_seconds().fillna(np.inf)
    lone = known[gaps > 0.1 * gaps.rolling(201, min_periods=1, center=True).quantile(0.75).fillna(0)]
    m = lone["magnitude"].to_numpy()
    starts = [0, *_splits(m, _MOST_SPLITS)]
    estimates = [completeness_magnitude(part) for part in np.split(m, starts[1:])]
    if None in estimates:
        return None
    table = pd.Series(estimates, [known["time"].iloc[0], *lone["time"].iloc[starts[1:]]], dtype=float)
    return table[table.diff().ne(0)]


def _splits(m: Floats, depth: int) -> list[int]:
    k = np.arange(_FEWEST, len(m) - _FEWEST)
    if not depth or not len(k) or not np.ptp(m):
        return []
    shift = np.abs(np.cumsum(m - m.mean())[k - 1]) * len(m) / (k * (len(m) - k))
    z = shift * np.sqrt(k * (len(m) - k) / len(m)) / m.std()
    best = int(np.argmax(z))
    if z[best] < _LEAST_Z or shift[best] < _LEAST_SHIFT:
        return []
    at = int(k[best])
    return [*_splits(m[:at], depth - 1), at, *(at + row for row in _splits(m[at:], depth - 1))]
