"""The local strike of faulting, from the epicentres around a place: Gordon (2017), section 2.2.2."""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.window import Window, coordinates
from omori.kernels.strikes import local_moments
from omori.kernels.threads import map_chunks
from omori.process.resolution import choose_min_distance
from omori.process.triggering.given_strikes import GivenStrikes
from omori.process.triggering.pooled_strikes import Directions, Pool, choose_size
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

_RADIUS_DEGREES = 0.05
_CELLS = 1024


class Lines(NamedTuple):
    """The line fitted through each of some points."""

    strike: Floats
    """Radians anticlockwise from the x axis, from -pi/2 to pi/2."""
    r_squared: Floats
    neighbours: Ints
    radius: Floats


@record("strike_field")
class StrikeField:
    """Gives any place a line through it, fitted to the `sources` around it with weights 1 / distance.

    ``regression`` is the thesis's: y on x, in a square of half-width `radius`. ``orthogonal`` minimises
    perpendicular distances in a disc, so that it favours no direction. Where fewer than `min_neighbours`
    sources are in reach, the radius doubles until there are enough. ``pooled`` takes the mean direction to
    the neighbours in that disc, which an outlier or a location `error` moves little, and shares it with
    nearby sources.
    """

    sources: Events
    radius: float
    min_neighbours: int
    method: str
    earlier_only: bool = False
    error: float = 0.0
    given: GivenStrikes | None = None

    @classmethod
    def of(cls, sources: Events, window: Window, settings: Mapping[str, Any]) -> "StrikeField":
        """From the `strikes` settings of a model."""
        if "min_magnitude" in settings:
            if not sources.has_magnitudes:
                raise OmoriError("strikes.min_magnitude is set, but the catalog has no magnitudes.")
            sources = sources[sources.m >= settings["min_magnitude"] - 1e-9]
        if len(sources) <= settings["min_neighbours"]:
            raise OmoriError(
                f"{len(sources)} events are too few to estimate strikes from. "
                "Lower strikes.min_magnitude or strikes.min_neighbours."
            )
        planar = window.projection.planar
        usual = np.sqrt(window.plane.area) / 200 if planar else _RADIUS_DEGREES * window.projection.per_degree
        radius, method = float(settings.get("radius", usual)), settings["method"]
        if method == "auto":
            method = "orthogonal" if settings["earlier_only"] else "pooled"
        if method == "pooled" and settings["earlier_only"]:
            raise OmoriError("strikes.earlier_only needs method: orthogonal or regression.")
        error = max(radius / 20, choose_min_distance(sources, window)) if method == "pooled" else 0.0
        return cls(
            dataclasses.replace(sources, id=None, strike=None),
            radius,
            settings["min_neighbours"],
            method,
            settings["earlier_only"],
            error and float(settings.get("error", error)),
            GivenStrikes.of(window, settings, float(settings.get("reach", radius))),
        )

    @cached_property
    def _index(self) -> tuple[Floats, Ints, tuple[float, float, float, int, int]]:
        x, y = self.sources.x, self.sources.y
        side = float(max(self.radius / 2, max(np.ptp(x), np.ptp(y)) / _CELLS))
        column, row = (((v - v.min()) / side).astype(np.int64) for v in (x, y))
        columns, rows = int(column.max()) + 1, int(row.max()) + 1
        cell = row * columns + column
        starts = np.append(0, np.cumsum(np.bincount(cell, minlength=columns * rows))).astype(np.uint32)
        table = np.array([x, y, self.sources.t]).take(np.argsort(cell, kind="stable"), axis=1)
        return table, starts, (float(x.min()), float(y.min()), side, columns, rows)

    def _moments(self, x: Floats, y: Floats, t: Any = np.inf) -> Floats:
        """The rows of `local_moments`."""
        before = np.full(len(x), t if self.earlier_only else np.inf, dtype=float)
        fixed = *self._index, self.radius, self.min_neighbours, self.method == "regression", self.error

        def moments(first: int, stop: int) -> Floats:
            rows, out = slice(first, stop), np.empty((5, stop - first))
            local_moments(x[rows], y[rows], before[rows], *fixed, out)
            return out

        return np.hstack([np.empty((5, 0)), *map_chunks(moments, len(x), 8192)])

    def _directions(self, sources: Events) -> Directions:
        """At each of these sources, from the others."""
        xx, xy, yy, *_ = dataclasses.replace(self, sources=sources)._moments(sources.x, sources.y)
        return (xx - yy + 2j * xy) / (xx + yy + 1e-300)

    @cached_property
    def pool_size(self) -> int:
        """For ``pooled``: about how many sources share a strike."""
        return choose_size(self.sources, self._directions)

    @cached_property
    def _pool(self) -> Pool:
        return Pool(self.sources, self._directions(self.sources), self.pool_size)

    def lines(self, x: Floats, y: Floats, t: Any = np.inf) -> Lines:
        """The line through each place. A place with no neighbours at all gets strike 0 and R squared 0.

        R squared is that of a regression through the origin. For ``orthogonal`` it is taken in axes turned
        45 degrees from the line, which makes it 0 for a round cloud and 1 for a straight one. For ``pooled``
        it is the square of the mean direction's coherence, which has the same ends.
        """
        x, y = (np.array(v, dtype=float, ndmin=1) for v in (x, y))
        xx, xy, yy, count, radius = self._moments(x, y, t)
        strike: Floats
        if self.method == "pooled":
            mean = self._pool.at(x, y)
            strike, explained, total = np.angle(mean) / 2, np.abs(mean) ** 2, np.ones(len(x))
        elif self.method == "regression":
            strike = np.where((xx == 0) & (yy > 0), np.pi / 2, np.arctan2(xy, xx))
            explained, total = xy**2, xx * yy
        else:
            strike = np.arctan2(2 * xy, xx - yy) / 2
            explained, total = (xx - yy) ** 2 + 4 * xy**2, (xx + yy) ** 2
        r_squared = np.divide(explained, total, out=(count > 0).astype(float), where=total > 0)
        strike = self.given.over(x, y, strike) if self.given else strike
        return Lines(strike, np.minimum(r_squared, 1.0), count.astype(int), radius)

    def annotate(self, events: Events) -> Events:
        """The events with strikes. Those that have them already keep them."""
        if events.strike is not None:
            return events
        return dataclasses.replace(events, strike=self.lines(events.x, events.y, events.t).strike)


def surroundings(catalog: pd.DataFrame, window: Window) -> Events:
    """A catalog's events before the window's end and within its depths, in and just around its region."""
    assert window.region is not None
    t, (x, y) = window.days(catalog["time"]), coordinates(catalog)
    x = x if window.projection.planar else window.region.unwrap(x)
    keep = (t < window.duration) & window.region.contains(x, y, np.sqrt(window.region.area) / 10)
    if window.max_depth is not None:
        keep &= ~(catalog["depth"] > window.max_depth + 1e-9).to_numpy()
    magnitudes = catalog["magnitude"].to_numpy(float)
    events = Events.of(t[keep], *window.projection.forward(x[keep], y[keep]), magnitudes[keep])
    return events[np.argsort(events.t, kind="stable")]
