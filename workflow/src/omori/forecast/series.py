"""A finished forecast, of one window or of a rolling series, as `forecast.npz` holds it.

Beside it in `results/STUDY/MODEL` are `forecast.json` and `forecast.csv` (the table). A model with places
adds `forecast.dat`, for all the windows together, and either `forecast_catalogs.csv` for one window or
`forecasts/0001.dat`, `forecasts/0001.csv` and so on for a rolling series.
"""

from dataclasses import field
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.window import Window
from omori.forecast import refusal
from omori.forecast.gridded import Grid, GriddedForecast
from omori.forecast.sample import Sample
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.records import record, write_npz

FORMAT_VERSION = 1
"""Of `forecast.json`. That of `forecast.npz` is shared with the refusal that may stand in its place."""
COLUMNS = ["window", "start", "end", "magnitude", "expected", "low", "median", "high", "probability"]
_FEWEST_HITS = 10


@record("forecast", kw_only=True)
class Forecast:
    """The expected count in window w, cell c and magnitude bin k is ``rates[w, c] * bin_shares[k]``."""

    window: Window
    """The fitted model's. Only events in its region are forecast."""
    times: Floats
    """The edges of the forecast's windows, in days since the start of `window`."""
    grid: Grid | None
    """None for a model of time alone, which has one cell: the whole region."""
    mask: Bools
    """True for the cells that count. The others lie outside the model's region."""
    rates: Floats
    magnitude_edges: Floats
    """For data without magnitudes, 0 and 10."""
    bin_shares: Floats
    """A row for each window, if a large event raised the corner magnitude during a series."""
    depths: tuple[float, float]
    thresholds: Floats
    """The magnitudes of the table, from the first edge up. For data without magnitudes, one NaN."""
    expected: Floats
    """By window and threshold: the events expected at or above it, before any scaling."""
    frequencies: Ints
    """Rows of (window, threshold, a count of events at or above it, simulations with that count)."""
    settings: dict[str, Any]
    """Complete: what was left to the data has been decided."""
    details: dict[str, Any]
    """Further entries of `forecast.json`."""
    warnings: list[str]
    samples: list[Sample] = field(default_factory=list)
    """One for each window. A file of version 1 has none."""

    def __len__(self) -> int:
        return len(self.times) - 1

    def gridded(self, index: int | None = None) -> GriddedForecast:
        """One window, counted from 0, or the sum of them all."""
        if self.grid is None:
            raise OmoriError("a model of time alone has no gridded forecast.")
        first, stop = (0, len(self)) if index is None else (index, index + 1)
        start, end = (time.isoformat() for time in self.window.times(self.times[[first, stop]]))
        rates, shares = self.rates[first:stop], self.bin_shares
        counts = np.outer(rates.sum(axis=0), shares) if shares.ndim == 1 else rates.T @ shares[first:stop]
        return GriddedForecast(self.grid, self.mask, self.magnitude_edges, counts, start, end, self.depths)

    def distribution(self, index: int, threshold: int = 0) -> tuple[Ints, Ints]:
        """The counts that one window's simulations had, in increasing order, and how many had each."""
        first, stop = np.searchsorted(self.frequencies[:, 0], [index, index + 1])
        rows = self.frequencies[first:stop]
        rows = rows[rows[:, 1] == threshold]
        return rows[:, 2], rows[:, 3]

    def table(self) -> pd.DataFrame:
        """For each window and magnitude: the expected count, its 95% range, and the chance of one or more.

        Where too few simulations reach a magnitude to count on, the chance is 1 - exp(-expected).
        """
        rows = []
        for index, k in np.ndindex(self.expected.shape):
            counts, frequency = self.distribution(index, k)
            low, median, high = np.quantile(
                counts, [0.025, 0.5, 0.975], weights=frequency, method="inverted_cdf"
            )
            hits, expected = frequency[counts > 0].sum(), self.expected[index, k]
            chance = hits / frequency.sum()
            if hits < _FEWEST_HITS and expected * frequency.sum() < _FEWEST_HITS:
                chance = -np.expm1(-expected)
            rows.append((index + 1, self.thresholds[k], expected, low, median, high, chance))
        table = pd.DataFrame(rows, columns=[COLUMNS[0], *COLUMNS[3:]])
        for position, name in enumerate(("start", "end")):
            days = self.times[table["window"] - 1 + position]
            times = self.window.times(days) if self.window.dated else days - self.window.day(0)
            table.insert(position + 1, name, times)
        return table

    def summary(self) -> dict[str, Any]:
        """The content of `forecast.json`."""
        return {
            "format_version": FORMAT_VERSION,
            "windows": len(self),
            "cells": None if self.grid is None else int(self.mask.sum()),
            "expected": float(self.rates[:, self.mask].sum()),
            **self.details,
            "distance_unit": self.window.projection.unit,
            "settings": self.settings,
            "warnings": self.warnings,
        }

    def save(self, path: PathLike) -> None:
        write_npz(path, self, refusal.FORMAT_VERSION)


def load_forecast(path: PathLike) -> Forecast:
    """Read a `forecast.npz`. If the forecast could not be made, the error says why."""
    return refusal.read_result(path)


def load_outcome(path: PathLike) -> Forecast | refusal.Refusal:
    """Read a `forecast.npz`, or why the forecast could not be made."""
    return refusal.attempt(lambda: load_forecast(path), refusal.RefusedError)
