"""Choosing bins from the data, where the settings leave them open."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.complete_period import SEQUENCE_DAYS
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.prior import has_prior
from omori.process.backgrounds.choice import is_one_sequence
from omori.support.arrays import Floats
from omori.support.bins import bin_of
from omori.support.errors import OmoriError

_MAGNITUDE_STEP = 0.5
_PER_DECADE = {"lag": (2, 3), "distance": (3, 5)}  # h bends within a decade, where g is nearly a power law


def choose_lag_bins(events: Events, window: Window, settings: Mapping[str, Any]) -> list[float]:
    """Edges in days. An edge-corrected fit reaches half the window, unless that needs every lag."""
    full = _longest_lag(events, window)
    half = settings["edge_correction"] and not needs_every_lag(events, window, settings)
    gaps = np.diff(events.targets.t)
    return _logarithmic(
        "lag", settings, _short(gaps, settings), window.duration / 2 if half else full, full, len(gaps)
    )


def needs_every_lag(events: Events, window: Window, settings: Mapping[str, Any]) -> bool:
    """A single sequence does, and a brief window if the prior can steady the bins that it barely shows."""
    return is_one_sequence(events, window) or (has_prior(settings) and window.duration < SEQUENCE_DAYS)


def reach_every_lag(edges: Floats, events: Events, window: Window) -> bool:
    """If they do not, the later aftershocks have gone into the background."""
    return bool(edges[-1] >= _longest_lag(events, window))


def _longest_lag(events: Events, window: Window) -> float:
    return window.duration - min(events.t[0], 0.0)


def choose_distance_bins(events: Events, window: Window, settings: Mapping[str, Any]) -> list[float]:
    """Edges in projected units. An edge-corrected fit reaches half the region's shorter side."""
    west, east, south, north = window.plane.bounds
    full = float(np.hypot(np.ptp([west, east, *events.history.x]), np.ptp([south, north, *events.history.y])))
    targets = events.targets
    steps = np.hypot(np.diff(targets.x), np.diff(targets.y))
    first = max(_short(steps, settings), 2 * settings["min_distance"])
    reach = min(min(window.plane.sides) / 2 if settings["edge_correction"] else full, window.projection.reach)
    return _logarithmic("distance", settings, first, reach, full, len(steps))


def _short(gaps: Floats, settings: Mapping[str, Any]) -> float:
    """A gap between successive events that 1% of them do not exceed, and without the prior at least 10."""
    positive = np.sort(gaps[gaps > 0])
    if not len(positive):
        return 0.0
    return float(
        positive[min(max(0 if has_prior(settings) else 9, len(positive) // 100), len(positive) // 2)]
    )


def _logarithmic(
    name: str, settings: Mapping[str, Any], first: float, reach: float, full: float, events: int
) -> list[float]:
    """One bin from 0 to `first`, then bins of equal ratio, finer with the prior or from 2,000 events."""
    given, limit = settings.get(f"{name}_bins"), settings.get(f"max_{name}", reach)
    if isinstance(given, list):
        return given
    last = float(full if limit == "full" else limit)
    first = min(first or last, last / 10)
    per_decade = _PER_DECADE[name][events >= 2000 or has_prior(settings)]
    count = given or 1 + max(4, round(np.log10(last / first) * per_decade))
    return [0.0, *np.geomspace(first, last, count)[:-1].tolist(), last]


def choose_magnitude_bins(events: Events, window: Window, settings: Mapping[str, Any]) -> list[float]:
    """Equal bins if their number is given; otherwise half a unit wide, with empty ones joined to the next.

    They span the events whose aftershocks can reach the window.
    """
    given, events = settings.get("magnitude_bins"), events[events.t >= -settings["lag_bins"][-1]]
    if not events.has_magnitudes:
        if given not in (None, 1):
            raise OmoriError("magnitude_bins is set, but the catalog has no magnitudes.")
        return [0.0, 1.0]
    if isinstance(given, list):
        return given
    lowest = float(min(events.m.min(), np.inf if window.min_magnitude is None else window.min_magnitude))
    highest = float(events.m.max())
    if highest - lowest < 1e-6:
        return [lowest, lowest + _MAGNITUDE_STEP]
    if given:
        return np.linspace(lowest, highest, given + 1).tolist()
    count = int(np.ceil((highest - lowest) / _MAGNITUDE_STEP - 1e-9))
    edges = np.append(np.round(lowest + _MAGNITUDE_STEP * np.arange(count), 9), highest)
    return [lowest, *edges[1:][np.unique(bin_of(events.m, edges))].tolist()]
