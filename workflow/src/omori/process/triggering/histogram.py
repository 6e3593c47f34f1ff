"""A triggering function that is constant in each bin."""

from functools import cached_property

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.process.triggering.histogram_lags import LagPairs
from omori.process.triggering.histogram_pairs import Pairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats
from omori.support.records import record


@record("histogram_triggering")
class HistogramTriggering:
    """kappa(m) g(t) h(r) / (2 pi r): equations S6 to S8 of Fox et al. (2016)."""

    layout: Layout
    kappa: Floats
    lag_mass: Floats
    """The probability of each lag bin."""
    space_mass: Floats
    """For each class of parent, the probability of each (distance, direction) bin."""

    @property
    def g(self) -> Floats:
        """Per day."""
        return self.lag_mass / np.diff(self.layout.lag_edges)

    @property
    def h(self) -> Floats:
        """Per unit of distance, by (class, distance bin, direction bin). Its sum over directions is h(r)."""
        edges = self.layout.distance_edges
        return self.space_mass if edges is None else self.space_mass / np.diff(edges)[:, None]

    @cached_property
    def table(self) -> Floats:
        """For each cell, what a parent adds to the intensity, over 1 / (2 pi r)."""
        table = np.einsum("k,a,crd->kacrd", self.g, self.kappa, self.h * self.layout.directions).ravel()
        return np.where(table > 1e-200, table, 0.0)  # arithmetic on subnormal numbers is very slow

    def productivity(self, parents: Events) -> Floats:
        return self.kappa[self.layout.magnitude_bin(parents)]

    @cached_property
    def _lag_cdf(self) -> Floats:
        return np.append(0.0, np.cumsum(self.lag_mass))

    def lag_cdf(self, lag: Floats) -> Floats:
        return np.interp(lag, self.layout.lag_edges, self._lag_cdf)

    def lag_quantile(self, share: Floats) -> Floats:
        return np.interp(share, self._lag_cdf, self.layout.lag_edges)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        """A bin, then a distance and direction uniform within it, then one of the four quadrants."""
        layout, n = self.layout, len(parents)
        assert layout.distance_edges is not None
        classes, cell = layout.class_of(parents), np.empty(n, int)
        for index, mass in enumerate(self.space_mass):
            rows = np.flatnonzero(classes == index)
            cell[rows] = rng.choice(mass.size, len(rows), p=mass.ravel())
        ring, sector = np.divmod(cell, layout.directions)
        distance = rng.uniform(layout.distance_edges[ring], layout.distance_edges[ring + 1])
        if layout.directions == 1:
            angle = rng.uniform(0, 2 * np.pi, n)
        else:
            folded = (sector + rng.uniform(0, 1, n)) * np.pi / 2 / layout.directions
            angle = parents.strike + folded * rng.choice([-1, 1], n) + np.pi * rng.integers(2, size=n)
        return distance * np.cos(angle), distance * np.sin(angle)

    def rate(self, parents: Events, points: Events) -> Floats:
        if self.layout.distance_edges is None:
            return self.in_time(parents, points.t)
        pairs = Pairs(self.layout, self.layout.annotate(parents), points)
        return pairs.expectation(self.table, np.zeros(len(points)))[0]

    def shares(self, parents: Events, region: Region | None) -> Floats:
        layout = self.layout
        if region is None or layout.distance_edges is None:
            return np.ones(len(parents))
        west, east, south, north = region.bounds
        gap = np.hypot(parents.x - parents.x.clip(west, east), parents.y - parents.y.clip(south, north))
        near, shares = np.flatnonzero((gap < layout.distance_edges[-1]) | layout.to_fault), np.zeros(len(gap))
        for first in range(0, len(near), 8192):
            some = layout.annotate(parents[rows := near[first : first + 8192]])
            masses = layout.ring_shares(some, region), self.space_mass[layout.class_of(some)]
            shares[rows] = np.einsum("jrd,jrd->j", *masses)
        return shares

    def in_time(self, parents: Events, t: Floats, shares: Floats | float = 1.0) -> Floats:
        return LagPairs(self.layout, parents, Events.of(t)).intensity(self.g, self.kappa, 0 * t, shares)

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        """The lag's distribution function is a sum of ramps, and running sums give each for all parents."""
        weights = np.vstack([np.zeros(shares.shape[1]), self.productivity(parents)[:, None] * shares])
        count = np.cumsum(weights, axis=0, dtype=np.longdouble)
        moment = np.cumsum(weights.astype(np.longdouble) * np.append(0, parents.t)[:, None], axis=0)
        total = np.zeros((len(times), shares.shape[1]), np.longdouble)
        slopes = np.diff(self.g.astype(np.longdouble), prepend=0, append=0)
        for edge, slope in zip(self.layout.lag_edges, slopes, strict=True):
            reach = np.asarray(times, np.longdouble) - edge
            before = np.searchsorted(parents.t, reach.astype(float))
            total += slope * (count[before] * reach[:, None] - moment[before])
        return np.diff(total, axis=0).astype(float)
