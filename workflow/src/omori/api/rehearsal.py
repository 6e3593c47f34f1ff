"""Compiling a first run's later kernels on an idle core, while its fit compiles the earlier ones.

A fit starts with the kernels of its background. So a made-up catalog is fitted without one, and forecast.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from omori.api.fitting import fit
from omori.kernels.jit import is_first_time
from omori.kernels.threads import set_threads
from omori.settings.schemas import schema

_EVENTS = 1000  # enough for lists of pairs
_PLAIN: dict[str, Any] = {"background": "uniform", "missed_events": "none", "max_iterations": 20}


def rehearse(kinds: Iterable[str]) -> None:
    """Each of these kinds of model that has a background map, once for each version of the kernels."""
    set_threads(1)
    for kind in kinds:
        known = schema(f"models/{kind}")["properties"]
        if "uniform" in known.get("background", {}).get("enum", ()) and is_first_time(kind):
            fitted = fit(_catalog(), kind, **{key: value for key, value in _PLAIN.items() if key in known})
            fitted.decluster()
            fitted.forecast("2003-01-01", "2003-01-02", simulations=100)


def _catalog() -> pd.DataFrame:
    """A quarter of the events closely follow another."""
    rng = np.random.default_rng(0)
    events = rng.random((_EVENTS, 3))
    events[::4] = events[1::4] + 1e-3 * rng.exponential(size=(_EVENTS // 4, 3))
    times = pd.Timestamp("2000-01-01", tz="UTC") + pd.to_timedelta(1000 * events[:, 0], "D")
    magnitudes = 3 + rng.exponential(0.43, _EVENTS)
    return pd.DataFrame(
        {"time": times, "longitude": events[:, 1], "latitude": events[:, 2], "magnitude": magnitudes}
    )
