"""What each large shock's aftershocks so far say of its own productivity.

Shocks of one magnitude differ severalfold in it, and a fit gives only their mean. So from the end of a fit
on, the rate r in a shock's footprint has a factor z. Its prior is lognormal with a mean of 1, and its
log-likelihood at any time is

    the sum over earlier events of log(1 + z r / the rest of their rate) - z times the integral of r.

A factor never looks ahead, so a score stays one of prediction.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Protocol

import numpy as np
from scipy.special import ndtri

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Recording, Window
from omori.kernels.threads import map_threads
from omori.process.backgrounds.base import Background
from omori.process.depths import Depths
from omori.process.simulator import Cascade
from omori.process.triggering.base import Triggering
from omori.process.triggering.footprint_draws import Factors, Placer
from omori.process.triggering.footprints import Course, Footprints, keys
from omori.support.arrays import Floats, Ints

_SPREAD = 0.4 * np.log(10)
"""Of log z. It is that of a mainshock's productivity in USGS's domestic ETAS, as in `aftershock_forecast`."""
_LAGS = 1e-4 * 1.2 ** np.arange(115)  # days after a shock at which its factor is revised
_COARSE, _FINE = np.linspace(-6, 6, 17), np.linspace(-6, 6, 301)  # values of log z
_VALUES = 25  # that a replicate's z may take. Rarer ones would add little to an interval, and much work.
_SWEEPS = 2  # shocks that share a zone compete for its events


class Fitted(Protocol):
    """What is needed here of a `Hawkes` model, whose rates in turn need the factors."""

    @property
    def events(self) -> Events: ...
    @property
    def window(self) -> Window: ...
    @property
    def background(self) -> Background: ...
    @property
    def triggering(self) -> Triggering: ...
    @property
    def footprints(self) -> tuple[Footprints, float] | None: ...
    @property
    def depths(self) -> Depths | None: ...
    @property
    def event_intensity(self) -> Floats: ...
    def parents(self, events: Events | None) -> Events: ...
    def recording(self, events: Events | None) -> Recording | None: ...


def courses(model: Fitted, catalog: Events, days: Floats) -> dict[complex, Course]:
    """For the large shocks of the fit, and of the `catalog` after it. They are also revised on `days`."""
    assert model.footprints is not None
    (rule, share), law, end = model.footprints, model.triggering, model.window.duration
    later = catalog[catalog.t >= end]
    events = model.parents(Events.join([model.events, later]) if len(later) else None)
    seen = np.append(model.events.is_target, rule.region.contains(later.x, later.y))
    shocks, points = events[rule.holds(events)], events[seen]
    if not len(shocks):
        return {}
    rows, which, density = rule.pairs(events, points)
    if model.depths is not None:
        density = density * model.depths.of_pairs(shocks, which, points, rows)
    new = points[model.events.is_target.sum() :]
    rates = model.background.at(new) + law.rate(events, new) if len(new) else new.t
    total = np.append(model.event_intensity[model.events.is_target], rates)

    order, recording = np.argsort(which, kind="stable"), model.recording(events)
    each = np.split(order, np.searchsorted(which[order], np.arange(1, len(shocks))))
    inside, days = share * rule.shares(shocks, rule.region), np.append(end, days)

    def evidence(j: int) -> _Evidence:
        shock, t = shocks[[j]], points.t[rows[each[j]]]
        edges = np.unique(np.append(shock.t + _LAGS, [*days, 0.0]).clip(max(shock.t[0], 0.0)))
        expected = law.expected(shock, edges, inside[[j], None])[:, 0] * _recorded(recording, edges)
        rates = share * density[each[j]] * law.in_time(shock, t, np.ones(1))
        return _Evidence(rows[each[j]], t, rates, edges, expected, end)

    found = map_threads(evidence, range(len(shocks)))
    for one in found * _SWEEPS:
        one.revise(total)
    return dict(zip(keys(shocks).tolist(), (one.course for one in found), strict=True))


def surplus(
    model: Fitted, known: Mapping[complex, Course], parents: Events, points: Events, in_space: bool
) -> Floats:
    """What the factors add to the rate at `points`, or to that of the whole region at their times."""
    assert model.footprints is not None
    (rule, share), total = model.footprints, np.zeros(len(points))
    for trace in rule.traces(parents):
        if (course := known.get(trace.key)) is None:
            continue
        shock, after = parents[[trace.row]], (points.t > trace.t[0]) & (points.t >= course.days[0])
        rows = np.flatnonzero(after & trace.reaches(points.x, points.y) if in_space else after)
        t = points.t[rows]
        if in_space:
            part = trace.density(np.searchsorted(trace.t, t), points.x[rows], points.y[rows])
        else:
            part = rule.shares(shock, rule.region)
        total[rows] += share * (course.at(t) - 1) * part * model.triggering.in_time(shock, t, np.ones(1))
    return total


def with_own_productivities(cascade: Cascade, own: Factors) -> Cascade:
    """The same process, if it has no footprints."""
    if not isinstance(cascade.move, Placer):
        return cascade
    move = replace(cascade.move, own=own)
    return replace(cascade, move=move, gains=move.gains)


def from_prior(rng: np.random.Generator) -> Factors:
    """Factors for the shocks of one simulated catalog. Each comes from the last digits of its shock's time.

    A shock that is given has a median of 1, so that it keeps about the aftershocks that it had.
    """
    salt, values = rng.random(), np.exp(_SPREAD * ndtri((np.arange(_VALUES) + 0.5) / _VALUES))

    def own(shocks: Events) -> Floats:
        drawn = values[((shocks.t * np.pi * 1e6 + salt) * _VALUES).astype(np.int64) % _VALUES]
        return drawn / np.where(shocks.role == HISTORY, 1.0, values.mean())

    return own


class _Evidence:
    """One shock's: the events in reach, its `rates` there, and its children `expected` between `edges`."""

    course: Course

    def __init__(self, rows: Ints, t: Floats, rates: Floats, edges: Floats, expected: Floats, end: float):
        self._rows, self._t, self._rates, self._added = rows, np.maximum(t, end), rates, rates
        self._days, self._expected = edges[edges >= end], np.append(0, np.cumsum(expected))[edges >= end]
        self._before = np.searchsorted(t, self._days)

    def revise(self, total: Floats) -> None:
        """Find the `course`, given the `total` rate at every event, and put it into that."""
        rest = np.maximum(total[self._rows] - self._added, 1e-6 * self._added + 1e-300)
        terms = np.log1p(np.outer(np.exp(_COARSE), self._rates / rest))
        heights = np.insert(np.cumsum(terms, axis=1), 0, 0.0, axis=1)[:, self._before].T @ _to_fine()
        heights -= np.outer(self._expected, np.exp(_FINE)) + (_FINE / _SPREAD + _SPREAD / 2) ** 2 / 2
        chances = np.exp(np.maximum(heights - heights.max(axis=1, keepdims=True), -100))
        chances /= chances.sum(axis=1, keepdims=True)
        spreads = np.sqrt(np.maximum(chances @ _FINE**2 - (chances @ _FINE) ** 2, 0))
        self.course = Course(self._days, chances @ np.exp(_FINE), spreads)
        self._added = self._rates * self.course.at(self._t)
        total[self._rows] = rest + self._added


@cache
def _to_fine() -> Floats:
    """The events' part of the log-likelihood is smooth in log z, so a spline through a few values will do."""
    from scipy.interpolate import CubicSpline  # slow to import

    return CubicSpline(_COARSE, np.eye(len(_COARSE)))(_FINE).T


def _recorded(recording: Recording | None, edges: Floats) -> Floats | float:
    """The mean share between successive edges."""
    if recording is None:
        return 1.0
    return np.diff(np.interp(edges, recording.days, recording.exposed)) / np.diff(edges)
