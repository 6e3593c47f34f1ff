"""Great shocks as lines, which their first aftershocks trace."""

import numpy as np

from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE
from omori.catalog.window import Window
from omori.support.arrays import Floats, Ints
from omori.support.records import record

POINTS = 32
"""A line is this many evenly spaced sources, which share its aftershocks."""
DAYS = 2.0
"""Aftershocks trace a line for this long."""
_LEAST_MAGNITUDE, _QUIET_DAYS = 6.0, 30.0
_LEAST_EVENTS, _ELONGATION = 20, 2.0


@record("misd_ruptures")
class Ruptures:
    """The shocks that are lines, in time order. They are known by their times and magnitudes."""

    t: Floats
    m: Floats
    ends: Floats
    """A row (x0, y0, x1, y1) for each."""

    def of(self, events: Events) -> Ints:
        """Each event's rupture, or -1."""
        index, large = np.full(len(events), -1), np.flatnonzero(events.m > self.m.min() - 1e-6)
        same = (np.abs(events.t[large, None] - self.t) < 1e-7) & (
            np.abs(events.m[large, None] - self.m) < 1e-6
        )
        rows, ruptures = np.nonzero(same)
        index[large[rows]] = ruptures
        return index

    def source(self, rupture: Ints, point: Ints) -> tuple[Floats, Floats]:
        """The place of one of each rupture's `POINTS`."""
        (x0, y0, x1, y1), along = self.ends[rupture].T, (point + 0.5) / POINTS
        return x0 + along * (x1 - x0), y0 + along * (y1 - y0)


def find_ruptures(
    events: Events, window: Window, days: float = DAYS, after: float = -np.inf
) -> Ruptures | None:
    """Lines through the first `days` of aftershocks, if many and elongated, of the shocks `after` a day.

    A shock of M 6 or more is searched around for 1.5 times its expected length (Wells and Coppersmith 1994).
    One that follows a larger shock nearby is left a point, as the aftershocks there are not its own.
    """
    if window.projection.planar or not events.has_magnitudes:
        return None
    places, found = events.x + 1j * events.y, {}
    per_km = window.projection.per_degree / KM_PER_DEGREE
    reach = 1.5 * 10 ** (0.59 * np.minimum(events.m, 9.5) - 2.44) * per_km
    large = np.flatnonzero(events.m >= _LEAST_MAGNITUDE)
    for row in large[events.t[large] > after]:
        since = events.t[row] - events.t[large]
        larger = (events.m[large] > events.m[row]) & (np.abs(places[large] - places[row]) < reach[large])
        if (larger & (since >= 0) & (since < _QUIET_DAYS)).any():
            continue
        span = min(days, -since[larger & (since < 0)].max(initial=-np.inf))
        next_ones = places[slice(*np.searchsorted(events.t, events.t[row] + np.array([1e-9, span])))]
        if (ends := _line(next_ones[np.abs(next_ones - places[row]) < reach[row]])) is not None:
            found[row] = ends
    rows = list(found)
    return Ruptures(events.t[rows], events.m[rows], np.array([found[row] for row in rows])) if rows else None


def _line(places: np.ndarray) -> Floats | None:
    """The principal axis of complex `places`, less the tenth farthest from it, between their 2.5% points."""
    if len(places) < _LEAST_EVENTS:
        return None
    kept = places
    for _ in range(3):
        centre = kept.mean()
        axis = np.exp(0.5j * np.angle(np.sum((kept - centre) ** 2)))
        turned = (places - centre) / axis
        kept = places[np.abs(turned.imag) <= np.quantile(np.abs(turned.imag), 0.9)]
    length, width = (np.ptp(np.quantile(part, [0.1, 0.9])) for part in (turned.real, turned.imag))
    if length <= _ELONGATION * width:
        return None
    return (centre + axis * np.quantile(turned.real, [0.025, 0.975])).view(float)
