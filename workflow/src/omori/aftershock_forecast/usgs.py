"""The layout of USGS's forecast.json, from version 3 of its product specification."""

from typing import Any

import numpy as np
import pandas as pd

from omori.aftershock_forecast.counts import BARS, FRACTILES, HIGH, LOW, MEDIAN, WINDOWS, Counts
from omori.aftershock_forecast.outlook import USGS_MAGNITUDES, Outlook
from omori.aftershock_forecast.sequence import ON_EDGE

FORMAT_VERSION = 1
"""It is among the model's parameters, since the layout has no other place for it."""
_DAY = 86_400_000  # ms


def etas_json(outlook: Outlook) -> dict[str, Any]:
    parameters = {"magMain": outlook.sequence.magnitude}
    for name, row in outlook.estimates.iterrows():
        parameters |= {str(name): row["posterior"], f"{name}_sd": row["posterior_sd"]}
    name = "omori: Bayesian ETAS with missed events"
    return _layout(outlook, outlook.counts, name, parameters | outlook.facts)


def reasenberg_jones_json(outlook: Outlook) -> dict[str, Any]:
    model = outlook.reasenberg_jones
    kind = "Bayesian Combination" if model.updated else "Generic"
    name = f"Reasenberg-Jones (1989, 1994) aftershock model ({kind})"
    return _layout(outlook, outlook.reasenberg_jones_counts, name, model.parameters)


def advisory_window(outlook: Outlook) -> str:
    """The window to tell the public of: a week at first, and longer ones as the sequence ages."""
    elapsed = outlook.sequence.elapsed
    return "1 Week" if elapsed < 14 else "1 Month" if elapsed < 180 else "1 Year"


def _layout(outlook: Outlook, counts: Counts, name: str, parameters: dict[str, Any]) -> dict[str, Any]:
    sequence, zone = outlook.sequence, outlook.sequence.zone
    start = (outlook.issued - pd.Timestamp(0, tz="UTC")) // pd.Timedelta(milliseconds=1)
    place: dict[str, Any] = {"regionType": "circle" if zone.given is None else "polygon"}
    place |= {"regionCenterLat": zone.latitude, "regionCenterLon": zone.longitude}
    place |= {"regionRadius": zone.radius} if zone.given is None else {"regionVertices": zone.given.rings}
    windows = [
        {
            "timeStart": start,
            "timeEnd": start + round(days * _DAY),
            "label": label,
            "bins": [_bin(counts, w, magnitude) for magnitude in USGS_MAGNITUDES],
            "aboveMainshockMag": _bin(counts, w, sequence.magnitude, ranges=False),
        }
        for w, (label, days) in enumerate(WINDOWS.items())
    ]
    return {
        "creationTime": start,
        "expireTime": windows[-1]["timeEnd"],
        "advisoryTimeFrame": advisory_window(outlook),
        "template": "Mainshock",
        "injectableText": "",
        "observations": [
            {"magnitude": magnitude, "count": int(np.sum(sequence.recorded.m >= magnitude - 0.05 - ON_EDGE))}
            for magnitude in USGS_MAGNITUDES
        ],
        "model": {
            "name": name,
            "reference": "#url",
            "parameters": parameters | (place if zone.has_place else {}) | {"format_version": FORMAT_VERSION},
        },
        "fractileProbabilities": FRACTILES,
        "barLabels": BARS,
        "forecast": windows,
        "nextForecastTime": -1,
    }


def _bin(counts: Counts, window: int, magnitude: float, ranges: bool = True) -> dict[str, Any]:
    at = window, int(np.searchsorted(counts.magnitudes, magnitude))
    fractiles, probability = counts.fractiles[at], float(f"{counts.probability[at]:.4g}")
    bars = np.round(-100 * np.diff(counts.reaching[at], append=0)).astype(int)
    bars[0] = 100 - round(100 * probability)
    entry = {
        "magnitude": magnitude,
        "p95minimum": fractiles[LOW],
        "p95maximum": fractiles[HIGH],
        "probability": probability,
        "median": fractiles[MEDIAN],
        "fractileValues": fractiles,
        "barPercentages": bars,
    }
    return {key: value for key, value in entry.items() if ranges or not key.startswith(("p95", "median"))}
