"""Background rates mu(x, y), in events per day and unit area, and their estimators.

An estimator is set up once for a catalog. It then turns the events' background probabilities into the
rate at each event (`at_events`), or into a stored background (`build`).
"""

import dataclasses
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels.gaussian import REACH
from omori.process.backgrounds.gaussian_sums import GaussianSum, mass_inside, neighbour_distances
from omori.support.arrays import Floats, Ints
from omori.support.records import record


class Background(Protocol):
    @property
    def total(self) -> float:
        """Events per day in the whole region."""

    def rate(self, x: Floats, y: Floats) -> Floats:
        """mu at points of the region."""

    def integrate(self, cell: Region) -> float:
        """Events per day in the part of `cell` that is inside the region."""

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """`n` places, with density proportional to mu."""


class Estimator(Protocol):
    def at_events(self, probability: Floats) -> Floats: ...

    def build(self, probability: Floats) -> Background: ...


def bin_of(values: Floats, edges: Floats) -> Ints:
    """Bins open on the left, except the first. Values beyond the edges go to the end bins.

    A value that misses an edge only through rounding is on it.
    """
    inner = edges[1:-1] + 1e-9 * np.diff(edges)[:-1]
    return np.searchsorted(inner, values, side="left")


@record("grid_background")
class GridBackground:
    """Constant in each of the equal cells that tile the region's bounding box. One cell is uniform."""

    region: Region
    rates: Floats
    """Indexed by column (west to east), then row (south to north)."""

    @cached_property
    def edges(self) -> tuple[Floats, Floats]:
        west, east, south, north = self.region.bounds
        return np.linspace(west, east, self.rates.shape[0] + 1), np.linspace(
            south, north, self.rates.shape[1] + 1
        )

    @cached_property
    def _cells(self) -> Any:
        """The part of each cell inside the region."""
        x, y = self.edges
        boxes = shapely.box(x[:-1, None], y[None, :-1], x[1:, None], y[None, 1:])
        return shapely.intersection(boxes, self.region.shape).ravel()

    @cached_property
    def areas(self) -> Floats:
        return shapely.area(self._cells)

    @property
    def total(self) -> float:
        return float(np.sum(self.rates.ravel() * self.areas))

    def cell_of(self, x: Floats, y: Floats) -> Ints:
        """Each point's cell. A point on the boundary whose own cell is outside goes to the nearest inside."""
        cell = bin_of(x, self.edges[0]) * self.rates.shape[1] + bin_of(y, self.edges[1])
        inside = self.areas > 1e-9 * self.areas.max()
        if (stray := ~inside[cell]).any():
            nearest = shapely.STRtree(self._cells[inside]).nearest(shapely.points(x[stray], y[stray]))
            cell[stray] = np.flatnonzero(inside)[nearest]
        return cell

    def rate(self, x: Floats, y: Floats) -> Floats:
        return self.rates.ravel()[self.cell_of(x, y)]

    def integrate(self, cell: Region) -> float:
        return float(np.sum(self.rates.ravel() * shapely.area(shapely.intersection(self._cells, cell.shape))))

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        x, y = np.empty(n), np.empty(n)
        if n:
            cell = rng.choice(self.rates.size, n, p=self.rates.ravel() * self.areas / self.total)
            for index in np.unique(cell):
                rows = np.flatnonzero(cell == index)
                x[rows], y[rows] = self.regions[index].sample(rng, len(rows))
        return x, y

    @cached_property
    def regions(self) -> list[Region]:
        return [Region.from_shape(cell) for cell in self._cells]


class GridEstimator:
    """mu = (sum of the background probabilities in a cell) / (T area): Fox et al. (2016), Algorithm 1."""

    def __init__(self, events: Events, window: Window, shape: tuple[int, int] = (1, 1)):
        self._empty = GridBackground(window.plane, np.zeros(shape))
        self._cell = self._empty.cell_of(events.x, events.y)
        self._exposure = window.duration * np.maximum(self._empty.areas, np.finfo(float).tiny ** 0.5)

    def _rates(self, probability: Floats) -> Floats:
        return np.bincount(self._cell, probability, len(self._exposure)) / self._exposure

    def at_events(self, probability: Floats) -> Floats:
        return self._rates(probability)[self._cell]

    def build(self, probability: Floats) -> GridBackground:
        return dataclasses.replace(
            self._empty, rates=self._rates(probability).reshape(self._empty.rates.shape)
        )


@record("kernel_background")
class KernelBackground:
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

    def _mass_in(self, region: Region) -> Floats:
        white = Region(tuple(np.column_stack(self._whiten(*ring.T)) for ring in region.rings))
        west, east, south, north = white.bounds
        (x, y), mass = self._whiten(self.x, self.y), np.zeros(len(self.x))
        near = np.hypot(x - x.clip(west, east), y - y.clip(south, north)) < (REACH + 1) * self.width
        mass[near] = mass_inside(x[near], y[near], self.width[near], white)
        return mass

    @cached_property
    def mass(self) -> Floats:
        """The share of each kernel inside the region."""
        return self._mass_in(self.region)

    @cached_property
    def total(self) -> float:
        return float(np.sum(self.weight * self.mass) + self.floor * self.region.area)

    def rate(self, x: Floats, y: Floats) -> Floats:
        return self.summation(x, y)(self.weight) + self.floor

    def integrate(self, cell: Region) -> float:
        inside = Region.from_shape(cell.shape.intersection(self.region.shape))
        if not inside.rings:
            return 0.0
        return float(np.sum(self.weight * self._mass_in(inside)) + self.floor * inside.area)

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """Draws a kernel, then a point of it that is inside: the law of Algorithm S1 without its thinning."""
        if n == 0:
            return np.empty(0), np.empty(0)
        shares = np.append(self.weight * self.mass, self.floor * self.region.area)
        source = rng.choice(len(shares), n, p=shares / shares.sum())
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
    """

    def __init__(
        self, events: Events, window: Window, width: Any, corrected: bool, matrix: Floats | None = None
    ):
        widths = np.array(np.broadcast_to(width, len(events)), dtype=float)
        self._empty = KernelBackground(
            window.plane, events.x, events.y, widths, np.zeros(len(events)), 0.0, matrix
        )
        self._sum = self._empty.summation(events.x, events.y, leave_out=corrected)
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


def choose_background(events: Events, window: Window, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The background settings of a model, with whatever was left to the data decided."""
    kind = settings["background"]
    if kind == "auto":
        kind = "uniform" if is_one_sequence(events, window) else "kernel"
    chosen = {"background": kind}
    if kind == "kernel" and "bandwidth" not in settings and "min_bandwidth" not in settings:
        typical = min(window.plane.sides) / 200
        chosen["min_bandwidth"] = typical if window.projection.planar else 0.02 * window.projection.per_degree
    return chosen


def is_one_sequence(events: Events, window: Window) -> bool:
    """Whether the window opens on a mainshock and its aftershocks, which a kernel background would swallow.

    It does if the largest event, history included, comes before a tenth of it has passed, and more than a
    quarter of its events do too.
    """
    early = events.t < window.duration / 10
    opens_on_largest = events.has_magnitudes and early[np.nanargmax(events.m)]
    return bool(opens_on_largest and early[events.is_target].mean() > 0.25)


def background_estimator(
    targets: Events, window: Window, settings: Mapping[str, Any], corrected: bool
) -> Estimator:
    """The estimator that the settings name, once `choose_background` has completed them."""
    if settings["background"] == "uniform":
        return GridEstimator(targets, window)
    if settings["background"] == "grid":
        return GridEstimator(targets, window, tuple(settings["grid"]))
    if "bandwidth" in settings:
        return KernelEstimator(targets, window, settings["bandwidth"], corrected)
    distances = neighbour_distances(targets.x, targets.y, settings["neighbours"])
    return KernelEstimator(targets, window, np.maximum(distances, settings["min_bandwidth"]), corrected)
