"""One mainshock, and what the catalog says of its zone."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from omori.aftershock_forecast.zone import Zone, distances
from omori.catalog.completeness import MIN_EVENTS, bin_width, completeness_magnitude
from omori.catalog.events import Events
from omori.support.arrays import Floats

ON_EDGE = 1e-6  # a magnitude this close to a threshold has reached it
_NEARBY = 200.0  # km
_PARENT_DAYS, _PAST_DAYS = 365.0, 3652.0
_MOST_PARENTS = 300
_LATEST, _FEW = 500, 20  # events that show what the network records, and that it has changed


@dataclass(frozen=True)
class Sequence:
    """Times are days since the mainshock, up to `elapsed`."""

    mainshock: Events
    elapsed: float
    zone: Zone
    recorded: Events
    """The later events in the zone, of every magnitude."""
    earlier: Events
    """The largest events in the zone in the year before, from `cutoff` up."""
    cutoff: float
    """The least magnitude that the model reads."""
    width: float
    """The step to which magnitudes are rounded."""
    background: float
    """Events per day in the zone, from `cutoff` up, that nothing triggers."""

    @property
    def magnitude(self) -> float:
        return float(self.mainshock.m[0])

    @property
    def floor(self) -> float:
        """The cutoff before rounding."""
        return self.cutoff - self.width / 2

    @property
    def aftershocks(self) -> Events:
        return self.recorded[self.recorded.m >= self.cutoff - ON_EDGE]

    @property
    def parents(self) -> Events:
        """Every event that triggers, but the mainshock."""
        return Events.join([self.earlier, self.aftershocks])

    def unrounded(self, magnitudes: Floats) -> Floats:
        """The true magnitudes from which events are listed at these or more."""
        if not self.width:
            return magnitudes
        return (np.ceil((magnitudes - ON_EDGE) / self.width) - 0.5) * self.width


def reach(zone: Zone) -> float:
    """How many km around a zone's centre count as its region."""
    return max(_NEARBY, 2 * zone.radius)


def cut_sequence(
    events: Events,
    row: int,
    end: float,
    most: int,
    lowest: float,
    completeness: float | None = None,
    zone: Zone | None = None,
    usual_completeness: float = 4.6,
) -> Sequence:
    """The sequence of the event in `row`, up to the day `end`.

    The cutoff is the `completeness` in quiet times, which is estimated if it is None. It is raised to
    `lowest`, to five units below the mainshock, and until at most `most` aftershocks are left.
    """
    origin = events.t[row]
    first, last = np.searchsorted(events.t, [origin - _PAST_DAYS, end], side="right")
    events = dataclasses.replace(events[first:last], t=events.t[first:last] - origin)
    mainshock, others = events[[row - first]], events[np.arange(len(events)) != row - first]
    zone = zone or Zone.around(mainshock, others[others.t > 0])
    others = others[distances(others, zone.longitude, zone.latitude) <= reach(zone)]
    inside = others[zone.contains(others)]
    recorded = inside[inside.t > 0]

    if completeness is None:
        completeness = max(_completeness(others, usual_completeness), _lately(others[others.t < 0], recorded))
    cutoff = max(completeness, lowest, mainshock.m[0] - 5)
    if len(recorded) > most:
        cutoff = max(cutoff, np.sort(recorded.m)[-most - 1] + 0.001)
    sample = others.m[others.m >= cutoff - ON_EDGE][-_LATEST:]
    width = bin_width(sample) if len(sample) >= 10 else min(bin_width(np.append(sample, mainshock.m)), 0.1)
    if width:
        cutoff = round(math.ceil((cutoff - ON_EDGE) / width) * width, 6)

    past = inside[(inside.t <= 0) & (inside.m >= cutoff - ON_EDGE)]
    earlier = past[past.t > -_PARENT_DAYS]
    earlier = earlier[np.sort(np.argsort(earlier.m, kind="stable")[-_MOST_PARENTS:])]
    background = _background(past.t, -events.t[0])
    return Sequence(mainshock, float(end - origin), zone, recorded, earlier, cutoff, width, background)


def _completeness(nearby: Events, usual: float) -> float:
    """From the latest events before the mainshock if they are enough, and else from the latest of all."""
    later_half = nearby.m[-max(MIN_EVENTS, len(nearby) // 2) :]
    for magnitudes in (nearby.m[nearby.t < 0], later_half):
        if (estimate := completeness_magnitude(magnitudes[-_LATEST:])) is not None:
            return estimate
    if not len(nearby):
        return usual
    # With b = 1, half of a complete sample lies within log10(2) of its threshold.
    return max(float(nearby.m.min()), round(float(np.median(nearby.m)) - 0.3, 1))


def _lately(past: Events, recorded: Events) -> float:
    """A bound on the completeness, for a catalog that has stopped listing small events.

    Half of a complete sample lies within 0.3 of its threshold, give or take 0.1 for 20 events.
    """
    before = round(float(np.median(past.m[-_FEW:])) - 0.5, 1) if len(past) >= _FEW else -math.inf
    return max(before, recorded.m.min()) if len(recorded) >= _FEW else before


def _background(times: Floats, days: float) -> float:
    """The mean of the gaps over their variance (Hainzl, Scherbaum and Beauval 2006), at most the whole rate.

    A past of under a year is taken as a year, so that foreshocks do not pass for a steady rate.
    """
    days = max(days, _PARENT_DAYS)
    gaps = np.diff([-days, *times, 0.0])
    return min(len(times) / days, float(gaps.mean() / max(gaps.var(), 1e-12)))
