"""How a histogram's range and productivity grow with the parent's magnitude."""

from functools import cached_property

import numpy as np

from omori.support.arrays import Floats, Ints
from omori.support.records import record

FASTEST = 1.4
"""The greatest `Zones.rate`. Rupture lengths grow as 10^(0.6 m) at most (Wells and Coppersmith 1994)."""
BEYOND = 3.0
"""Growth stops this many units above the largest magnitude that was fitted."""

_CUBIC = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_SLOPES = _CUBIC[1:] * np.arange(1, 4)[:, None]


@record("misd_zones", retired=("line_rate",))
class Zones:
    """h(r | m) in proportion to H(r exp(-rate (m - m0))), within the last distance edge.

    H is free: its logarithm is a cubic spline in log distance, with a knot to each distance bin.
    """

    rate: float
    m0: float
    first: float
    step: float
    """The logarithms of the first knot, and of the ratio between knots."""
    heights: Floats
    """The B-spline's coefficients."""

    @classmethod
    def flat(cls, edges: Floats, m0: float, largest: float) -> "Zones":
        """Every bin of equal ratio is equally likely, at any magnitude."""
        middles = log_middles(edges)
        step = float(np.ptp(middles) / (len(middles) - 1))
        knots = len(middles) + int(np.ceil(FASTEST * (largest + BEYOND - m0) / step))
        return cls(0.0, m0, middles[-1] - step * (knots - 1), step, -step * np.arange(knots + 2))

    def basis(self, edges: Floats, m: Floats) -> tuple[Ints, Floats, Floats]:
        """The four `heights` that count in each of `masses`, their weights, and those in log distance."""
        key = edges.tobytes(), m.tobytes()
        if key not in self._bases:  # a step of a fit asks several times
            self._bases[key] = self._basis(edges, m)
        return self._bases[key]

    @cached_property
    def _bases(self) -> dict[tuple[bytes, bytes], tuple[Ints, Floats, Floats]]:
        return {}

    def _basis(self, edges: Floats, m: Floats) -> tuple[Ints, Floats, Floats]:
        place = (log_middles(edges) - self.rate * (m[:, None] - self.m0) - self.first) / self.step
        knot = np.clip(place.astype(int), 0, len(self.heights) - 4)
        powers = np.vander((place - knot).clip(0, 1).ravel(), 4, increasing=True)
        columns = knot[..., None] + np.arange(4)
        slopes = powers[:, :3] @ _SLOPES / self.step
        return columns, (powers @ _CUBIC).reshape(columns.shape), slopes.reshape(columns.shape)

    def masses(self, edges: Floats, m: Floats) -> Floats:
        """The probability of each distance bin, for each magnitude (rows)."""
        columns, weights, _ = self.basis(edges, m)
        logs = (self.heights[columns] * weights).sum(axis=2)
        masses = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -200)) * (edges[1:] - edges[:-1])
        return masses / masses.sum(axis=1, keepdims=True)


@record("misd_trend")
class Trend:
    """The line through log kappa, which serves parents above the `largest` magnitude that was fitted."""

    largest: float
    kappa: float
    """The line's value there."""
    alpha: float
    """Its slope, per unit of magnitude."""


def log_middles(edges: Floats) -> Floats:
    """The logarithm of each bin's middle: the geometric one, or half way from 0."""
    return np.log(np.where(edges[:-1] > 0, np.sqrt(edges[:-1] * edges[1:]), edges[1:] / 2))
