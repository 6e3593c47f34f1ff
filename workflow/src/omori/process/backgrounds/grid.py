"""A background that is constant in each cell of a grid, and its estimator."""

import dataclasses
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.backgrounds.base import Map
from omori.support.arrays import Floats, Ints
from omori.support.bins import bin_of
from omori.support.records import record
from omori.support.seeds import chosen


@lru_cache(8)
def _tiling(region: Region, columns: int, rows: int) -> tuple[tuple[Floats, Floats], Any]:
    """The edges of the cells, and the part of each inside the region. Replicates share them."""
    west, east, south, north = region.bounds
    x, y = np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
    boxes = shapely.box(x[:-1, None], y[None, :-1], x[1:, None], y[None, 1:])
    return (x, y), shapely.intersection(boxes, region.shape).ravel()


@record("grid_background")
class GridBackground(Map):
    """Constant in each of the equal cells that tile the region's bounding box. One cell is uniform."""

    region: Region
    rates: Floats
    """Indexed by column (west to east), then row (south to north)."""

    @property
    def edges(self) -> tuple[Floats, Floats]:
        return _tiling(self.region, *self.rates.shape)[0]

    @property
    def _cells(self) -> Any:
        return _tiling(self.region, *self.rates.shape)[1]

    @cached_property
    def areas(self) -> Floats:
        return shapely.area(self._cells)

    @property
    def total(self) -> float:
        return float(np.sum(self.rates.ravel() * self.areas))

    @property
    def n_parameters(self) -> int:
        return int(np.count_nonzero(self.areas))

    def scaled(self, factor: float) -> Self:
        return dataclasses.replace(self, rates=self.rates * factor)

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
            cell = chosen(rng, self.rates.ravel() * self.areas, n)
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
