"""From the simulated events in each pixel to each cell's share of the rate: equation 2.2 of Gordon (2017)."""

from collections.abc import Callable

import numpy as np

from omori.catalog.projection import Projection
from omori.estimation.abilities import HasStrikes
from omori.estimation.model import Model
from omori.forecast.lattice import Lattice
from omori.kernels.spread import spread
from omori.kernels.threads import map_chunks
from omori.process.triggering.strikes import StrikeField
from omori.settings import config
from omori.support.arrays import Floats, Ints

Strikes = Callable[[Floats, Floats], Floats]
"""From projected places to radians anticlockwise from the x axis."""
_WIDE = 2.0  # cells: the events of a cell are smoothed together by a kernel at least this wide
_NARROWEST = 1e-4  # cells


def strikes_of(model: Model, ratio: float | None) -> Strikes | None:
    """The model's strikes. If it has none and `ratio` needs them, they are estimated from its events."""
    if isinstance(model, HasStrikes) and model.has_strikes:
        return model.strike_at
    if ratio is None or ratio == 1:
        return None
    field = StrikeField.of(
        model.events, model.window, config.model_settings("misd", {"strikes": {}})["strikes"]
    )
    return lambda x, y: field.lines(x, y).strike


class Smoother:
    """Smooths one set of counts, with any bandwidth.

    A kernel is a Gaussian in the projected plane. It is cut off at the boundary of the model's region and
    keeps its whole weight, because the simulated events cannot leave that region either.
    """

    def __init__(
        self, lattice: Lattice, projection: Projection, pixels: Ints, strikes: Strikes | None = None
    ):
        """`pixels` has rows of (a pixel, its events)."""
        self._lattice, self._projection, self._strikes = lattice, projection, strikes
        self._fine = np.array([*lattice.centres(pixels[:, 0]), pixels[:, 1]], dtype=float)
        self._frames: dict[bool, tuple[Floats, Floats, Floats]] = {}
        self._angles: dict[bool, Floats] = {}

    def shares(self, bandwidth: float, ratio: float, floor: float) -> Floats:
        """Each cell's share of the rate in the cells that count; `floor` of it is spread evenly by area."""
        even = self._lattice.even
        smooth = (
            self._spread(bandwidth, ratio).ravel()[self._lattice.members] if self._fine.size else 0 * even
        )
        return (1 - floor) * smooth / smooth.sum() + floor * even if smooth.sum() > 0 else even

    def _spread(self, bandwidth: float, ratio: float) -> Floats:
        inside = self._lattice.inside
        merged = bandwidth * ratio >= _WIDE * self._lattice.size * self._projection.per_degree
        points, place, to_cells = self._frame(merged)
        along, across = np.array([[1.0], [0.0]]), np.array([[0.0], [1.0]])
        if ratio < 1 and self._strikes is not None:
            if merged not in self._angles:
                self._angles[merged] = self._strikes(*place)
            along = np.array([np.cos(self._angles[merged]), np.sin(self._angles[merged])])
            across = ratio * np.array([-along[1], along[0]])
        (ax, ay), (bx, by) = (bandwidth * (to_cells * axis).sum(axis=1) for axis in (along, across))
        sy = np.maximum(np.hypot(ay, by), _NARROWEST)
        sx = np.maximum(np.abs(ax * by - ay * bx) / sy, _NARROWEST)
        sources = np.column_stack([*points, sy, np.round((ax * ay + bx * by) / sy**2, 6), sx])

        def some(first: int, stop: int) -> Floats:
            out = np.zeros(inside.shape)
            spread(sources[first:stop], inside, out)
            return out

        return np.sum(map_chunks(some, len(sources), max(len(sources) // 8 + 1, 4096)), axis=0)

    def _frame(self, merged: bool) -> tuple[Floats, Floats, Floats]:
        """The sources (x, y, weight), their projected places, and the matrices from that plane to cells."""
        if merged not in self._frames:
            lattice, points = self._lattice, self._fine
            if merged:
                x, y, weight = points
                cell = np.unique(np.floor(y) * lattice.inside.shape[1] + np.floor(x), return_inverse=True)[1]
                total = np.bincount(cell, weight)
                points = np.array([*(np.bincount(cell, v * weight) / total for v in (x, y)), total])

            def projected(dx: float, dy: float) -> Floats:
                x, y = lattice.size * (points[0] + dx), lattice.size * (points[1] + dy)
                return np.array(self._projection.forward(lattice.west + x, lattice.south + y))

            place, step = projected(0, 0), 0.01
            (a, c), (b, d) = (projected(step, 0) - place) / step, (projected(0, step) - place) / step
            self._frames[merged] = points, place, np.array([[d, -b], [-c, a]]) / (a * d - b * c)
        return self._frames[merged]
