"""A study's magnitude cutoff, and how it stands to the completeness of its catalog."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.completeness import MIN_EVENTS, b_value, bin_width, completeness_over_time
from omori.catalog.window import Window
from omori.support.arrays import Floats

_STEP = 0.1
_TOLERANCE = 1e-6


def cutoff_notes(magnitudes: Floats, chosen: float | None, estimate: float | None) -> list[str]:
    """What to say of the `chosen` cutoff, or of its absence, given the estimate of completeness."""
    if np.isnan(magnitudes).all():
        return []
    if chosen is None and estimate is None:
        return [
            f"`min_magnitude` is not set, and completeness cannot be estimated from fewer than {MIN_EVENTS} "
            "events, or from equal magnitudes. All magnitudes are kept."
        ]
    if estimate is None:
        return []
    n_above = int((magnitudes >= estimate - _TOLERANCE).sum())
    if chosen is None:
        return [
            f"`min_magnitude` is not set, so the estimated completeness magnitude, {estimate:g}, is used. "
            f"It keeps {n_above:,} of the window's {len(magnitudes):,} events."
        ]
    # A cutoff of 3.95 is no lower than 4.0 for magnitudes in tenths.
    if chosen < estimate - max(bin_width(magnitudes), _STEP / 2) + _TOLERANCE:
        return [
            f"`min_magnitude` is {chosen:g}, below the estimated completeness magnitude, {estimate:g}. "
            "Small events are probably missing. Unless a fit says that it allows for them, they bias its "
            "b-value and its triggering."
        ]
    return []


def describe_magnitudes(
    catalog: pd.DataFrame, estimate: float | None, window: Window
) -> dict[str, Any] | None:
    """The `magnitudes` entry of intake.json. `catalog` has the window's events at every magnitude."""
    if window.min_magnitude is None:
        return None
    magnitudes = catalog["magnitude"].to_numpy(float)
    width = bin_width(magnitudes[magnitudes >= window.min_magnitude - _TOLERANCE])
    step = max(width, _STEP)
    bins, counts = np.unique(np.floor(magnitudes / step + _TOLERANCE), return_counts=True)
    return {
        "completeness": estimate,
        "bin_width": width,
        "above_cutoff": _slope(magnitudes, window.min_magnitude),
        "above_completeness": _slope(magnitudes, estimate),
        "histogram": {
            "step": step,
            "lower_edge": np.round(bins * step, 6).tolist(),
            "count": counts.tolist(),
        },
        "over_time": completeness_over_time(window.days(catalog["time"]), magnitudes).to_dict("records"),
    }


def _slope(magnitudes: Floats, cutoff: float | None) -> dict[str, Any] | None:
    fit = None if cutoff is None else b_value(magnitudes, cutoff)
    return None if fit is None else asdict(fit)
