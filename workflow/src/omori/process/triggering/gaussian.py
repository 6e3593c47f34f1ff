"""The triggering of RETAS: equations 7 to 9 of Stindl and Chen (2022)."""

import dataclasses
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.kernels import omori_gaussian
from omori.kernels.omori_gaussian import BLOCK, REACH
from omori.kernels.threads import map_chunks
from omori.process.backgrounds.gaussian_sums import mass_inside, spatial_order
from omori.process.pairs import AllPairs, Guide, ListedPairs, earlier, worth_listing
from omori.process.triggering.omori import NormalisedOmori
from omori.support.arrays import Floats, Ints
from omori.support.records import record

_GUIDE_Q = 8.0


@record("gaussian_triggering")
class GaussianTriggering(NormalisedOmori):
    """kappa(m) g(t) f(x, y), where f is normal with the variances `sigma1_sq` in x and `sigma2_sq` in y."""

    A: float
    alpha: float
    p: float
    c: float
    sigma1_sq: float
    sigma2_sq: float
    m0: float = 0.0
    pair_tolerance: float = 0.0
    """That of `ListedPairs`, for sums over many pairs. At 0, every sum is exact."""

    @cached_property
    def sigma(self) -> Floats:
        return np.sqrt([self.sigma1_sq, self.sigma2_sq])

    @property
    def peak(self) -> float:
        """The rate at the time and place of a parent of magnitude `m0`."""
        return float(self.A * (self.p - 1) / self.c / (2 * np.pi * self.sigma.prod()))

    def distance_density(self, distance: Floats) -> Floats:
        """h(r), the integral of f around the circle of radius r."""
        narrow, wide = np.sort(self.sigma)
        bessel = special.i0e(distance**2 * (narrow**-2 - wide**-2) / 4)
        return distance / (narrow * wide) * np.exp(-((distance / wide) ** 2) / 2) * bessel

    def distance_cdf(self, distance: Floats) -> Floats:
        """The integral of h, as a mean over the direction of the whitened offset."""
        angle = (np.arange(256) + 0.5) * np.pi / 512
        variance = self.sigma1_sq * np.cos(angle) ** 2 + self.sigma2_sq * np.sin(angle) ** 2
        return -np.expm1(-np.square(distance)[..., None] / (2 * variance)).mean(axis=-1)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        dx, dy = self.sigma[:, None] * rng.standard_normal((2, len(parents)))
        return dx, dy

    def listed(
        self, parents: Events, children: Events, tolerance: float, floor: Floats | float = 0.0
    ) -> ListedPairs:
        """Guided by a power law that is like the Gaussian near its peak, so the widths may still grow."""
        log_peak = np.log(max(self.peak, 1e-300)) + self.alpha * self.excess(parents.m)
        guide = Guide(self._white(parents), log_peak, 2 * _GUIDE_Q, self.c, self.p, _GUIDE_Q)
        return ListedPairs(guide, self._white(children), tolerance, earlier(parents, children), floor=floor)

    def sums(self, parents: Events, children: Events, pairs: ListedPairs | Ints) -> Floats:
        """The triggered rate at each of `children`, then the further columns of `listed_sums` on its scale.

        For exact sums, `pairs` is an order of the children in which neighbours are together.
        """
        table, at, law = self._table(parents), self._at(children), (float(self.c), float(self.p))
        if isinstance(pairs, ListedPairs):
            return pairs.sums(omori_gaussian.listed_sums, table, at, 6, law) * self.peak
        sums = np.empty((len(children), 6))

        def add(first: int, stop: int) -> None:
            rows, out = pairs[first:stop], np.empty((stop - first, 6))
            omori_gaussian.rate_sums(table, at[rows], law, out)
            sums[rows] = out

        map_chunks(add, len(children), 64 * BLOCK)
        return sums * self.peak

    def rate(self, parents: Events, points: Events) -> Floats:
        if self.pair_tolerance and worth_listing(parents, points):
            return self.sums(parents, points, self.listed(parents, points, self.pair_tolerance))[:, 0]
        return self.sums(parents, points, spatial_order(points.x, points.y, BLOCK))[:, 0]

    def strongest_at(self, parents: Events, children: Events) -> tuple[Ints, Floats]:
        """The row of the parent that adds most to each child's rate (-1 if none is near), and how much."""
        listing = self.pair_tolerance and worth_listing(parents, children)
        pairs = (
            self.listed(parents, children, self.pair_tolerance)
            if listing
            else AllPairs(earlier(parents, children))
        )
        table, law = self._table(parents), (float(self.c), float(self.p))
        table = np.vstack([table, table[0], np.arange(len(parents))])
        found = pairs.sums(omori_gaussian.strongest, table, self._at(children), 2, law)
        return found[:, 0].astype(np.int64), found[:, 1] * self.peak

    def _white(self, events: Events) -> Events:
        return dataclasses.replace(events, x=events.x / self.sigma[0], y=events.y / self.sigma[1])

    def _table(self, parents: Events) -> Floats:
        white, excess = self._white(parents), self.excess(parents.m)
        return np.array([self.alpha * excess, white.t, white.x, white.y, excess])

    def _at(self, children: Events) -> Floats:
        white = self._white(children)
        return np.column_stack([white.t, white.x, white.y])

    def pair_rates(self, parents: Events, children: Events) -> Iterator[tuple[Ints, Ints, Floats]]:
        """A few children at a time: their rows, those of the parents in reach, and each pair's rate."""
        order, (sx, sy) = spatial_order(children.x, children.y, BLOCK), self.sigma
        boost = self.peak * np.exp(self.alpha * self.excess(parents.m))
        for first in range(0, len(order), BLOCK):
            few = children[rows := order[first : first + BLOCK]]
            dx = (parents.x - parents.x.clip(few.x.min(), few.x.max())) / sx
            dy = (parents.y - parents.y.clip(few.y.min(), few.y.max())) / sy
            near = np.flatnonzero((dx**2 + dy**2 <= REACH**2) & (parents.t < few.t.max()))
            if len(near):
                lag = few.t[:, None] - parents.t[near]
                squared = ((few.x[:, None] - parents.x[near]) / sx) ** 2
                squared += ((few.y[:, None] - parents.y[near]) / sy) ** 2
                power = np.maximum(-self.p * np.log1p(lag.clip(0) / self.c) - squared / 2, -600)
                yield (
                    rows,
                    near,
                    np.where((lag > 0) & (squared <= REACH**2), boost[near] * np.exp(power), 0.0),
                )

    def shares(self, parents: Events, region: Any, depth: Floats | None = None) -> Floats:
        """The share of each parent's children born inside a region. `depth` is their `clearance`."""
        mass = np.zeros(len(parents)) if depth is None else (depth > 0).astype(float)
        if len(near := self._near(parents, region, depth)):
            x, y = parents.x[near] / self.sigma[0], parents.y[near] / self.sigma[1]
            mass[near] = mass_inside(x, y, np.ones(len(x)), self._whitened(region))
        return mass

    def mass_slopes(self, parents: Events, region: Region, depth: Floats | None = None) -> Floats:
        """The derivatives of `shares` in log `sigma1_sq` and log `sigma2_sq`, a column for each."""
        near, slopes = self._near(parents, region, depth), np.zeros((len(parents), 2))
        if len(near):
            x, y, out = parents.x[near] / self.sigma[0], parents.y[near] / self.sigma[1], slopes[near]
            omori_gaussian.mass_slopes(x, y, self._whitened(region).edges, out)
            slopes[near] = out
        return slopes

    def _whitened(self, region: Region) -> Region:
        return Region(tuple(ring / self.sigma for ring in region.rings))

    def _near(self, parents: Events, region: Region, depth: Floats | None) -> Ints:
        """The parents whose Gaussians may reach the boundary."""
        if depth is None:
            west, east, south, north = region.bounds
            x, y = parents.x, parents.y
            depth = np.hypot(x - x.clip(west, east), y - y.clip(south, north))
        return np.flatnonzero(np.abs(depth) < REACH * self.sigma.max())
