"""The centroids and ellipses of large events, from their early aftershocks (after Ogata 1998)."""

import dataclasses

import numpy as np

from omori.catalog.events import Events
from omori.catalog.projection import KM_PER_DEGREE
from omori.catalog.window import Window
from omori.process.region_mass import circles
from omori.support.arrays import Floats, Ints
from omori.support.records import record

MIN_AFTERSHOCKS = 8
_LONGEST = 10.0  # the greatest ratio of an ellipse's axes
_Q = 2.0  # the exponent of the kernel that is fitted to one event's aftershocks


@record("ellipses")
class Ellipses:
    """The events whose kernels are not circles about their epicentres."""

    events: Events
    centre: Floats
    """One row of x and y for each."""
    matrix: Floats
    """S of Adelfio and Ogata (2010), equation 14: 2 x 2 for each, with determinant 1."""
    aftershocks: Ints
    """How many each was estimated from."""

    def shapes(self, parents: Events) -> Floats:
        """The parents' centres and metrics, as `kernels.radial` takes them.

        An event is known by its time, place and magnitude, so that it keeps its ellipse in any catalog.
        """
        shapes, own = circles(parents.x, parents.y), self.events
        rows = np.flatnonzero(np.isin(parents.t, own.t))
        found = parents[rows]
        for k in np.flatnonzero(np.isin(own.t, found.t))[::-1]:
            same = (found.t == own.t[k]) & (found.m == own.m[k]) & (found.x == own.x[k])
            shapes[:, rows[same & (found.y == own.y[k])]] = self._shapes[k, :, None]
        return shapes

    @property
    def _shapes(self) -> Floats:
        a = np.sqrt(self.matrix[:, 0, 0])
        return np.column_stack([self.centre, a, self.matrix[:, 0, 1] / a, 1 / a])

    @property
    def axes(self) -> tuple[Floats, Floats]:
        """The ratio of each one's axes, and the direction of the long one in degrees clockwise from y."""
        sizes, vectors = np.linalg.eigh(self.matrix)
        return np.sqrt(sizes[:, 1] / sizes[:, 0]), np.degrees(np.arctan2(*vectors[:, :, 0].T)) % 180


def find_ellipses(events: Events, window: Window, magnitude: float, days: float, floor: float) -> Ellipses:
    """For each event of `magnitude` or more, use the events near it in the next `days`, until a larger one.

    Near is within 30 km plus a rupture length of 10^(m / 2 - 1.5) km; in a planar catalog, anywhere. An early
    aftershock of a larger event stays round, since what follows it belongs mostly to that event. So does
    one in a sequence under way, where the `days` before it held over half as many near events as those after.
    The centroid and the ellipse each have to earn their two parameters, by BIC.
    `floor` is the least scale of a kernel, in squared units of distance.
    """
    rows, centres, matrices, counts = [], [], [], []
    unit = np.inf if window.projection.planar else window.projection.per_degree / KM_PER_DEGREE
    is_aftershock = np.zeros(len(events), bool)
    for j in np.flatnonzero(events.m >= magnitude - 1e-9):
        soon = slice(*np.searchsorted(events.t, [events.t[j], events.t[j] + days], side="right"))
        lately = slice(*np.searchsorted(events.t, [events.t[j] - days, events.t[j]]))
        reach = (30 + 10 ** (events.m[j] / 2 - 1.5)) * unit
        before = np.sum(np.hypot(events.x[lately] - events.x[j], events.y[lately] - events.y[j]) <= reach)
        offsets = np.column_stack([events.x[soon] - events.x[j], events.y[soon] - events.y[j]])
        near = np.hypot(*offsets.T) <= reach
        offsets = offsets[near][np.cumsum(events.m[soon][near] > events.m[j]) == 0]
        is_aftershock[soon] |= near & (events.m[soon] <= events.m[j])
        if is_aftershock[j] or len(offsets) < max(MIN_AFTERSHOCKS, 2 * before):
            continue
        forms = [(False, False), (True, False), (False, True), (True, True)]
        fits = [_fit(offsets, moved, stretched, floor) for moved, stretched in forms]
        best = np.argmax([fit[0] for fit in fits] - np.sum(forms, axis=1) * np.log(len(offsets)))
        if best:
            rows.append(j)
            centres.append(fits[best][1] + [events.x[j], events.y[j]])
            matrices.append(fits[best][2])
            counts.append(len(offsets))
    if events.id is None:
        events = dataclasses.replace(events, id=np.arange(1, len(events) + 1).astype(str))
    return Ellipses(
        events[np.array(rows, int)],
        np.reshape(centres, (-1, 2)),
        np.reshape(matrices, (-1, 2, 2)),
        np.array(counts, int),
    )


def _fit(offsets: Floats, moved: bool, stretched: bool, floor: float) -> tuple[float, Floats, Floats]:
    """The log-likelihood, centre and S of the kernel (1 + r' S r / s)^-2 that fits the offsets best, by EM.

    Its heavy tail keeps a few distant events from turning the ellipse, as they would turn a covariance.
    """
    centre = np.median(offsets, axis=0) if moved else np.zeros(2)
    weight, height = np.ones(len(offsets)), -np.inf
    for _ in range(200):
        apart = offsets - centre
        sizes, axes = np.linalg.eigh((apart.T * weight) @ apart / weight.sum() * 2 * (_Q - 1))
        sizes = np.maximum(
            sizes if stretched else sizes.mean(), np.full(2, max(floor, sizes[1] / _LONGEST**2))
        )
        spread = 1 + np.sum((apart @ axes) ** 2 / sizes, axis=1)
        height, before = float(-_Q * np.log(spread).sum() - len(spread) * np.log(sizes).mean()), height
        if abs(height - before) < 1e-5:
            break
        weight = 1 / spread
        centre = weight @ offsets / weight.sum() if moved else centre
    return height, centre, axes / sizes @ axes.T * np.sqrt(sizes.prod())
