"""A background whose logarithm is a penalised B-spline surface (Ogata 1998)."""

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.backgrounds.grid import GridBackground
from omori.process.backgrounds.penalised import PenalisedRates, basis, roughness
from omori.process.backgrounds.steadiness import steady_weights
from omori.support.arrays import Floats
from omori.support.records import record

_SPANS = 625  # squares between knots, over the region's bounding box
_CELLS = 4  # along a square's side, at which the surface is tabulated


@record("spline_background", kw_only=True)
class SplineBackground(GridBackground):
    """The surface, on a fine grid."""

    effective_parameters: float

    @property
    def n_parameters(self) -> int:
        return round(self.effective_parameters)

    def integrate(self, cell: Region) -> float:
        (west, east, south, north), (x, y) = cell.bounds, self.edges
        near = np.flatnonzero(np.outer((x[1:] > west) & (x[:-1] < east), (y[1:] > south) & (y[:-1] < north)))
        areas, cut = self.areas[near], ~shapely.contains_properly(cell.shape, self._cells[near])
        areas[cut] = shapely.area(shapely.intersection(self._cells[near[cut]], cell.shape))
        return float(self.rates.ravel()[near] @ areas)

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """From whole cells, again and again until every place is in the region."""
        (x, y), weights, places = self.edges, self.rates.ravel() * (self.areas > 0), np.empty((2, 0))
        while (count := n - places.shape[1]) > 0:
            i, j = np.divmod(rng.choice(len(weights), count, p=weights / weights.sum()), len(y) - 1)
            drawn = np.array([rng.uniform(x[i], x[i + 1]), rng.uniform(y[j], y[j + 1])])
            places = np.hstack([places, drawn[:, self.region.contains(*drawn)]])
        return places[0], places[1]


class SplineEstimator:
    """The penalty is on the surface's slopes. It is learnt from quiet times, as the multiscale maps are."""

    def __init__(self, events: Events, window: Window):
        from scipy.sparse import kron

        width, height = window.plane.sides
        across = int(np.clip(round(np.sqrt(_SPANS * width / height)), 3, _SPANS // 3))
        up = _SPANS // across
        self._empty = GridBackground(window.plane, np.zeros((_CELLS * across, _CELLS * up)))
        self._cell, self._duration = self._empty.cell_of(events.x, events.y), window.duration
        self._steady = steady_weights(events, window.duration)
        design = kron(basis(_CELLS * across, across), basis(_CELLS * up, up))
        slopes = np.kron(roughness(across + 3, 1), np.eye(up + 3)) + np.kron(
            np.eye(across + 3), roughness(up + 3, 1)
        )
        self._surface = PenalisedRates(design, slopes, 1, self._empty.areas, 1.0)

    def _rates(self, probability: Floats) -> Floats:
        rates = self._surface.rates()
        return rates * probability.sum() / (rates @ self._empty.areas) / self._duration

    def at_events(self, probability: Floats) -> Floats:
        weights = probability * self._steady + 1e-12
        counts = np.bincount(self._cell, weights, len(self._empty.areas)).astype(float)
        self._surface.update(counts, float(probability @ probability / probability.sum()))
        return self._rates(probability)[self._cell]

    def build(self, probability: Floats) -> SplineBackground:
        rates = self._rates(probability).reshape(self._empty.rates.shape)
        return SplineBackground(self._empty.region, rates, effective_parameters=self._surface.n_parameters)
