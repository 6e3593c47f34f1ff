"""What is believed before a sequence starts: generic values, moved by the region's earlier sequences."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from omori.aftershock_forecast.likelihood import NAMES, Likelihood
from omori.aftershock_forecast.mainshock import larger_before
from omori.aftershock_forecast.regimes import Etas
from omori.aftershock_forecast.sequence import Sequence, reach
from omori.aftershock_forecast.zone import distances
from omori.catalog.events import Events
from omori.estimation.optimiser import Estimate, Function, Parameter, maximise
from omori.support.arrays import Bools, Floats

LOW, HIGH = np.array([(-6, 0), (-6, 0), (0.5, 2), (-5, 0), (0.5, 1.8), (-5, -1.38)], dtype=float).T
"""The bounds of the parameters."""
EARLIER_DAYS = 30.0
"""How much of each earlier sequence is read."""
DEEP = 70.0
"""The depth in km below which earthquakes have far fewer aftershocks."""
_REGIONAL = 1 / 3  # of the generic variance lies between regions, and the rest between one region's sequences
_MOST_EARLIER = 15


@dataclass(frozen=True)
class Prior:
    """A normal distribution of the parameters of the likelihood."""

    mean: Floats
    covariance: Floats

    @classmethod
    def generic(cls, published: Etas) -> "Prior":
        """docs/aftershocks.md gives the source of each number."""
        deviations = np.array([published.sigma, 0.127, 0.7, 0.1, 0.7])
        correlation = np.eye(5)
        correlation[:3, :3] = [[1, 0.11, 0.15], [0.11, 1, 0.54], [0.15, 0.54, 1]]
        with_main = np.ix_(*2 * [[0, 0, 1, 2, 3, 4]])
        covariance = (correlation * np.outer(deviations, deviations))[with_main]
        covariance[0, 0] += 0.40**2
        return cls(np.array([published.a - 0.17, published.a, 1.07, -2.5, 1.0, -3.2]), covariance)

    @cached_property
    def precision(self) -> Floats:
        return np.linalg.inv(self.covariance)

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        """The log-density, but for a constant, and its gradient."""
        slope = self.precision @ (self.mean - values)
        return float(slope @ (values - self.mean)) / 2, slope

    def mode(self, *terms: Function) -> Estimate:
        """The top of the density times further terms, such as a likelihood."""

        def total(values: Floats) -> tuple[float, Floats]:
            heights, slopes = zip(*[self(values), *(term(values) for term in terms)], strict=True)
            return sum(heights), np.sum(slopes, axis=0)

        parameters = [Parameter(*each, origin=None) for each in zip(NAMES, LOW, HIGH, strict=True)]
        start = dict(zip(NAMES, self.mean, strict=True))
        return maximise(total, parameters, start, tolerance=1e-5, central=True)  # `information` subtracts

    def moved_by(self, earlier: Iterable[Likelihood]) -> "Prior":
        """The prior of one more sequence in a region that had these.

        A sequence's parameters are the generic ones, plus an offset for the region and one of its own. Each
        likelihood is taken as normal about its posterior's mode, so that the offsets integrate out exactly.
        However long one sequence is, it tells only of its own sum of the two.
        """
        own = (1 - _REGIONAL) * self.covariance
        precision, pull = self.precision / _REGIONAL, np.zeros(len(NAMES))
        for likelihood in earlier:
            top = self.mode(likelihood)
            offset = np.array(list(top.values.values())) - self.mean
            information = self.information(top)
            damping = np.linalg.inv(np.eye(len(NAMES)) + information @ own)
            precision = precision + damping @ information
            pull += damping @ (information + self.precision) @ offset
        regional = np.linalg.inv((precision + precision.T) / 2)
        return Prior(np.clip(self.mean + regional @ pull, LOW, HIGH), own + regional)

    def information(self, top: Estimate) -> Floats:
        """What the data add to the precision at a mode, without any direction in which they take from it."""
        root = np.linalg.cholesky(self.precision)
        whitened = np.linalg.solve(root, np.linalg.solve(root, top.curvature - self.precision).T)
        sizes, axes = np.linalg.eigh(whitened)
        return (root @ axes * np.maximum(sizes, 0)) @ (root @ axes).T


def earlier_mainshocks(events: Events, deep: Bools, row: int, sequence: Sequence) -> list[int]:
    """The rows of the nearest earlier mainshocks like that in `row`. Their aftershocks play no part."""
    least = max(sequence.cutoff + 1.5, min(5.0, sequence.magnitude))
    rows = np.flatnonzero(
        (events.t <= events.t[row] - EARLIER_DAYS) & (events.m >= least) & (deep == deep[row])
    )
    away = distances(events[rows], events.x[row], events.y[row])
    chosen: list[int] = []
    for k in np.lexsort((-rows, away)):
        if away[k] > reach(sequence.zone) or len(chosen) == _MOST_EARLIER:
            break
        if not len(larger_before(events, rows[k])):
            chosen.append(int(rows[k]))
    return chosen
