"""Telling which event is the mainshock."""

import re

import numpy as np

from omori.aftershock_forecast.zone import distances, zone_radius
from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.support.errors import OmoriError

_RECENT, _YEAR = 30.0, 365.0
_SECOND = 1 / 86_400


def largest_recent(events: Events) -> int:
    """The row of the largest event of the last 30 days, or of the largest whose aftershock it is."""
    recent = np.flatnonzero(events.t >= events.t[-1] - _RECENT)
    row = int(recent[events.m[recent].argmax()])
    larger = larger_before(events, row)
    return int(larger[events.m[larger].argmax()]) if len(larger) else row


def larger_before(events: Events, row: int) -> np.ndarray:
    """The rows of the events of the year before one that are at least as large, and whose zones hold it."""
    first = np.searchsorted(events.t, events.t[row] - _YEAR)
    rows = first + np.flatnonzero(events.m[first:row] >= events.m[row])
    return rows[distances(events[rows], events.x[row], events.y[row]) <= zone_radius(events.m[rows])]


def named(events: Events, name: str | float, clock: Window) -> int:
    """The row of the event with an id, or of the largest within a second or else a minute of a time.

    A date stands for its whole day. `clock` counts the events' days, from the time of issue.
    """
    if isinstance(name, str) and events.id is not None and name in events.id:
        return int((events.id == name).argmax())
    try:
        day = clock.day(name)
    except OmoriError as error:
        raise OmoriError(f"mainshock: no event up to `issued` has that id, and {error}") from None
    if day > 0:
        raise OmoriError(f"mainshock ({name}) must not come after issued ({clock.start}).")
    spans = [(-_SECOND, _SECOND), (-60 * _SECOND, 60 * _SECOND)]
    if re.fullmatch(r"\d{4}-\d\d-\d\d", str(name)):
        spans = [(0.0, 1.0)]
    for before, after in spans:
        if len(rows := np.flatnonzero((events.t >= day + before) & (events.t < day + after))):
            return int(rows[events.m[rows].argmax()])
    gaps = np.abs(events.t - day)
    rows = np.flatnonzero(gaps <= gaps.min() + 1)
    row = rows[events.m[rows].argmax()]
    raise OmoriError(
        f"mainshock: up to `issued`, there is no event at {name}. Times are in UTC. Did you mean the "
        f"M{events.m[row]:g} at {clock.times(events.t[row])[0]:%Y-%m-%dT%H:%M:%S}?"
    )
