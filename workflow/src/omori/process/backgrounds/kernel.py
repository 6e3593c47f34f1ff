"""A background of Gaussian kernels, and the estimator of Fox et al. (2016)."""

import dataclasses
from functools import cached_property
from typing import Any, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels.gaussian import REACH
from omori.process.backgrounds import recycled
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.gaussian_sums import GaussianSum, mass_inside
from omori.support.arrays import Floats, Ints
from omori.support.records import record
from omori.support.seeds import chosen


@record("kernel_background")
class KernelBackground(Map):
    """A sum of Gaussians, cut off at the region's boundary, on a uniform floor."""

    region: Region
    x: Floats
    y: Floats
    width: Floats
    """Kernel j has the covariance width[j]^2 `matrix`."""
    weight: Floats
    """Events per day that each kernel would hold over the whole plane."""
    floor: float = 0.0
    matrix: Floats | None = None
    """2 x 2. None is the identity."""

    @cached_property
    def _root(self) -> Floats:
        return np.eye(2) if self.matrix is None else np.linalg.cholesky(self.matrix)

    def _whiten(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Coordinates in which the kernels are round."""
        (a, _), (b, c) = self._root
        return x / a, (y - b / a * x) / c

    def summation(self, x: Floats, y: Floats, leave_out: bool = False) -> Any:
        """A function from the kernels' weights to their sum at the given points."""
        gaussians = GaussianSum(*self._whiten(self.x, self.y), self.width, *self._whiten(x, y), leave_out)
        return lambda weight: gaussians(weight) / (self._root[0, 0] * self._root[1, 1])

    @cached_property
    def _boxes(self) -> Floats:
        """The west, east, south and north of what each kernel reaches, in whitened coordinates."""
        (x, y), reach = self._whiten(self.x, self.y), (REACH + 1) * self.width
        return np.array([x - reach, x + reach, y - reach, y + reach])

    def _mass_in(self, region: Region) -> tuple[Ints, Floats]:
        """The kernels that reach a region, and the share of each inside it."""
        white = Region(tuple(np.column_stack(self._whiten(*ring.T)) for ring in region.rings))
        (west, east, south, north), boxes = white.bounds, self._boxes
        rows = np.flatnonzero((boxes[0] < east) & (boxes[1] > west) & (boxes[2] < north) & (boxes[3] > south))
        (x, y), width = self._whiten(self.x[rows], self.y[rows]), self.width[rows]
        near = np.hypot(x - x.clip(west, east), y - y.clip(south, north)) < (REACH + 1) * width
        return rows[near], mass_inside(x[near], y[near], width[near], white)

    @cached_property
    def mass(self) -> Floats:
        """The share of each kernel inside the region."""
        return np.bincount(*self._mass_in(self.region), len(self.x)).astype(float)

    @cached_property
    def total(self) -> float:
        return float(np.sum(self.weight * self.mass) + self.floor * self.region.area)

    @property
    def n_parameters(self) -> int | None:
        """Only an estimate that leaves each event out of its own rate has a floor. Its total counts."""
        return 1 if self.floor else None

    def scaled(self, factor: float) -> Self:
        return dataclasses.replace(self, weight=self.weight * factor, floor=self.floor * factor)

    def blurred(self, width: float) -> Self:
        return (
            self
            if self.matrix is not None
            else dataclasses.replace(self, width=np.maximum(self.width, width))
        )

    def rate(self, x: Floats, y: Floats) -> Floats:
        (u, v), (west, east, south, north) = self._whiten(x, y), self._boxes
        far = (u < west.min(initial=np.inf)) | (u > east.max(initial=-np.inf))
        far |= (v < south.min(initial=np.inf)) | (v > north.max(initial=-np.inf))
        rates = np.full(len(x), self.floor, float)
        rates[~far] += self.summation(x[~far], y[~far])(self.weight)
        return rates

    def integrate(self, cell: Region) -> float:
        inside = Region.from_shape(cell.shape.intersection(self.region.shape))
        if not inside.rings:
            return 0.0
        rows, mass = self._mass_in(inside)
        return float(np.sum(self.weight[rows] * mass) + self.floor * inside.area)

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """Draws a kernel, then a point of it that is inside: the law of Algorithm S1 without its thinning."""
        if n == 0:
            return np.empty(0), np.empty(0)
        shares = np.append(self.weight * self.mass, self.floor * self.region.area)
        source = chosen(rng, shares, n)
        x, y = np.empty(n), np.empty(n)
        uniform = source == len(self.x)
        x[uniform], y[uniform] = self.region.sample(rng, int(uniform.sum()))
        rows = np.flatnonzero(~uniform)
        while len(rows):
            j = source[rows]
            dx, dy = self._root @ rng.standard_normal((2, len(rows))) * self.width[j]
            x[rows], y[rows] = self.x[j] + dx, self.y[j] + dy
            rows = rows[~self.region.contains(x[rows], y[rows])]
        return x, y


class KernelEstimator:
    """The weighted kernel estimate of Fox et al. (2016), Algorithm 2, scaled to hold the background count.

    `corrected` divides each kernel by its mass inside the region, and leaves each event out of the rate at
    its own place. One event's worth is then spread uniformly, so that a lone event can still be background.
    Sums are `Recycled` for an iteration that is `creeping`, as the published one is. Leaps would magnify
    their errors.
    """

    def __init__(
        self,
        events: Events,
        window: Window,
        width: Any,
        corrected: bool,
        matrix: Floats | None = None,
        creeping: bool = False,
    ):
        widths = np.array(np.broadcast_to(width, len(events)), dtype=float)
        self._empty = KernelBackground(
            window.plane, events.x, events.y, widths, np.zeros(len(events)), 0.0, matrix
        )
        self._sum = self._empty.summation(events.x, events.y, leave_out=corrected)
        if creeping and len(events) > recycled.FEW:
            self._sum = recycled.Recycled(self._sum, len(events))
        self._duration, self._corrected = window.duration, corrected

    def _parts(self, probability: Floats) -> tuple[Floats, float]:
        count, mass = probability.sum(), self._empty.mass
        if self._corrected:
            scale = count / (count + 1) / self._duration
            return probability / mass * scale, float(scale / self._empty.region.area)
        return probability * (count / (np.sum(probability * mass) or 1.0) / self._duration), 0.0

    def at_events(self, probability: Floats) -> Floats:
        weight, floor = self._parts(probability)
        return self._sum(weight) + floor

    def build(self, probability: Floats) -> KernelBackground:
        weight, floor = self._parts(probability)
        return dataclasses.replace(self._empty, weight=weight, floor=floor)
