"""A triggering function that is constant in each bin, and its maximisation step."""

from functools import cached_property

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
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

    def expected_children(self, parents: Events, times: Floats, region: Region | None) -> Floats:
        """The direct children that `parents` are expected to have in a region, up to each of `times`."""
        weight = self.productivity(parents)
        if region is not None and self.layout.distance_edges is not None:
            west, east, south, north = region.bounds
            gap = np.hypot(parents.x - parents.x.clip(west, east), parents.y - parents.y.clip(south, north))
            near = np.flatnonzero((gap < self.layout.distance_edges[-1]) | self.layout.to_fault)
            parents, weight = parents[near], weight[near]
            for first in range(0, len(parents), 8192):
                some = parents[first : first + 8192]
                shares = self.layout.ring_shares(some, region), self.space_mass[self.layout.class_of(some)]
                weight[first : first + 8192] *= np.einsum("jrd,jrd->j", *shares)
        # The lag's distribution function is a sum of ramps, and running sums give each ramp for all parents.
        count = np.append(0, np.cumsum(weight.astype(np.longdouble)))
        moment = np.append(0, np.cumsum(weight.astype(np.longdouble) * parents.t))
        total = np.zeros(len(times), np.longdouble)
        for edge, slope in zip(
            self.layout.lag_edges, np.diff(self.g.astype(np.longdouble), prepend=0, append=0), strict=True
        ):
            reach = np.asarray(times, np.longdouble) - edge
            before = np.searchsorted(parents.t, reach.astype(float))
            total += slope * (count[before] * reach - moment[before])
        return total.astype(float)


def maximise(
    layout: Layout, mass: Floats, exposure: Floats, last: HistogramTriggering | None
) -> HistogramTriggering:
    """Update g, h and kappa in turn, from each cell's sum of probabilities and its exposure.

    Each is its bins' expected number of pairs over their exposure, weighted by the other two. When every
    parent counts in full, this is step 3 of Algorithm 1 of Fox et al. (2016), whatever `last` is.
    """
    mass = mass.reshape(layout.shape)
    by_lag, by_magnitude, by_space = (np.einsum(f"kacrd->{kept}", mass) for kept in ("k", "a", "crd"))
    if last is None:
        kappa, space = _ratio(by_magnitude, np.einsum("kacrd->a", exposure)), _normalised(by_space)
    else:
        kappa, space = last.kappa, last.space_mass
    lag = _ratio(by_lag, np.einsum("kacrd,acrd->k", exposure, kappa[:, None, None, None] * space))
    seen = np.einsum("kacrd,k->acrd", exposure, lag)
    space = _space_mass(by_space, np.einsum("acrd,a->crd", seen, kappa))
    kappa = _ratio(by_magnitude, np.einsum("acrd,crd->a", seen, space)) * lag.sum()
    return HistogramTriggering(layout, kappa, _normalised(lag[None])[0], space)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 1e-280)


def _normalised(rows: Floats) -> Floats:
    """Each row over its sum. A row of zeros, which the data say nothing about, becomes even."""
    totals = rows.sum(axis=tuple(range(1, rows.ndim)), keepdims=True)
    return np.where(totals > 1e-280, _ratio(rows, totals), 1 / rows[0].size)


def _space_mass(pairs: Floats, exposure: Floats) -> Floats:
    """Maximise sum(pairs log H - exposure H), with each class's H adding up to 1.

    For one class the scale passes to kappa. Several share kappa, so each needs its Lagrange multiplier.
    """
    if len(pairs) > 1:
        exposure = exposure.copy()
        for seen, count in zip(exposure, pairs, strict=True):
            used = count > 1e-12 * count.sum()
            if used.any():
                seen += _multiplier(count[used], seen[used])
    return _normalised(_ratio(pairs, exposure))


def _multiplier(count: Floats, seen: Floats) -> float:
    """The root of sum(count / (seen + x)) = 1, by Newton's method on the reciprocal, from below."""
    x = np.max(count - seen)
    for _ in range(50):
        total = np.sum(count / (seen + x))
        if total - 1 < 1e-10:
            break
        x += total * (total - 1) / np.sum(count / (seen + x) ** 2)
    return float(x)
