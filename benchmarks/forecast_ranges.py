"""Whether 95% ranges hold on real catalogs: `python benchmarks/forecast_ranges.py [KIND ...]`.

The interval score (Gneiting and Raftery 2007) is of log(1 + count), and lower is better.
"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from boxes import boxes

import omori
from omori.kernels.threads import set_threads

SEED, EACH = 2, 20  # the method was chosen on boxes of seed 1


def outcomes(kind: str, fitted: pd.DataFrame, later: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For all of the later period and for its first tenth, with drift and without."""
    fit, start = omori.fit(fitted, kind), fitted.time.max() + pd.Timedelta(seconds=1)
    for share, drift in product([1, 0.1], [False, True]):
        end = start + (later.time.max() - start) * share
        came = int((fit.model.window.admits(later) & (later.time < end)).sum())
        try:
            with nullcontext() if drift else patch("omori.forecast.uncertainty.drift", return_value=0.0):
                row = fit.forecast(start, end, simulations=1000, smoothing={"bandwidth": 0}).table.iloc[0]
        except omori.OmoriError:
            yield {"share": share, "drift": drift, "refused": True}
            continue
        low, high, count, expected = np.log1p([row["low"], row["high"], came, row["expected"]])
        yield {
            "share": share,
            "drift": drift,
            "refused": False,
            "holds": float(low <= count <= high),
            "too few": float(count < low),
            "too many": float(count > high),
            "width": high - low,
            "interval score": high - low + 40 * max(low - count, count - high, 0),
            "log expected": expected,
        }


if __name__ == "__main__":
    set_threads(1)
    warnings.simplefilter("ignore", UserWarning)
    for chosen in sys.argv[1:] or ["misd", "etas"]:
        table = pd.DataFrame(row for drawn in boxes(SEED, EACH) for row in outcomes(chosen, *drawn))
        print(chosen, table.groupby(["share", "drift"]).mean().round(3).to_string(), sep="\n", flush=True)
