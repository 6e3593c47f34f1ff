"""The distribution of the count in each window, at or above each magnitude."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from omori.support.arrays import Floats, Ints

WINDOWS = {"1 Day": 1.0, "1 Week": 7.0, "1 Month": 30.0, "1 Year": 365.0}
"""Each label's days. All start at the time of issue."""
DAYS = np.array(list(WINDOWS.values()))
FRACTILES = np.arange(2, 199) / 200
LOW, MEDIAN, HIGH = np.searchsorted(FRACTILES, [0.025, 0.5, 0.975])
BARS = np.array([0, 1, 2, 5, 10, 20, 50, 100, 200, 500])


@dataclass(frozen=True)
class Counts:
    """Arrays are indexed by window, and then by the place in `magnitudes`."""

    magnitudes: Floats
    expected: Floats
    probability: Floats
    """Of at least one."""
    fractiles: Ints
    """For each of `FRACTILES`, the least count whose cumulative probability reaches it."""
    reaching: Floats
    """For each of `BARS`, the probability of that many or more."""

    def table(self, issued: pd.Timestamp, lowest: float) -> pd.DataFrame:
        """The columns of forecast.csv, for the magnitudes from `lowest` up."""
        rows = [
            {
                "window": label,
                "start": issued,
                "end": issued + pd.Timedelta(days=days),
                "magnitude": self.magnitudes[k],
                "expected": self.expected[w, k],
                **dict(
                    zip(("low", "median", "high"), self.fractiles[w, k, [LOW, MEDIAN, HIGH]], strict=True)
                ),
                "probability": self.probability[w, k],
            }
            for w, (label, days) in enumerate(WINDOWS.items())
            for k in np.flatnonzero(self.magnitudes >= lowest)
        ]
        return pd.DataFrame(rows)
