"""A background whose level changes with time: mu(x, y) m(t), for swarms and induced seismicity."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.backgrounds.base import Estimator, Map
from omori.process.backgrounds.in_time import TimeBackground
from omori.process.backgrounds.penalised import PenalisedRates, basis, roughness
from omori.support.arrays import Floats, Ints
from omori.support.bins import bin_of
from omori.support.records import record

_STEPS = 1000
_EVENTS_PER_SPAN, _FEWEST_SPANS, _MOST_SPANS = 50, 8, 100
_FOREVER = 1e7  # days
_STALE = 0.03  # the map's estimator is set up anew once its clock is this share of the window out


@record("varying_background")
class VaryingBackground(Map):
    """As a map, it is its mean over the window."""

    steady: Map
    level: TimeBackground
    """m(t), whose mean over the window is 1. After it, only a covariate moves it from its last value."""
    level_parameters: float
    exponent: float | None = None
    """The coefficient of the covariate."""

    @property
    def total(self) -> float:
        return self.steady.total

    def rate(self, x: Floats, y: Floats) -> Floats:
        return self.steady.rate(x, y)

    def integrate(self, cell: Region) -> float:
        return self.steady.integrate(cell)

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        return self.steady.sample(rng, n)

    def blurred(self, width: float) -> Self:
        return dataclasses.replace(self, steady=self.steady.blurred(width))

    def scaled(self, factor: float) -> Self:
        return dataclasses.replace(self, steady=self.steady.scaled(factor))

    @property
    def n_parameters(self) -> int | None:
        count = self.steady.n_parameters
        return None if count is None else count + round(self.level_parameters) - 1

    def at(self, points: Events) -> Floats:
        return self.steady.at(points) * self.level.in_time(points.t)

    def in_time(self, t: Floats) -> Floats:
        return self.total * self.level.in_time(t)

    def expected(self, times: Floats, cells: Sequence[Region] | None = None) -> Floats:
        return self.steady.expected(self.level.cumulative(times), cells)

    def mainshocks(self, rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
        events, catalog = self.level.scaled(self.total).mainshocks(rng, n, start, end)
        return Events.of(events.t, *self.sample(rng, len(events))), catalog


class VaryingEstimator:
    """log m is a penalised spline in time, plus a multiple of the covariate if there is one.

    The penalty is on its slope, so with no evidence it is flat. `map_estimator` sets up the map's estimator
    for events on a clock that runs at the pace m, on which the background is steady.
    """

    def __init__(
        self,
        targets: Events,
        window: Window,
        map_estimator: Callable[[Events], Estimator],
        covariate: tuple[Floats, Floats] | None = None,
    ):
        """`covariate` is days, and the value that holds from each of them on."""
        from scipy.sparse import hstack

        self._targets, self._map_estimator, self._clock = targets, map_estimator, np.full(_STEPS + 1, np.inf)
        inside = np.linspace(0, window.duration, _STEPS + 1)
        later = np.empty(0) if covariate is None else covariate[0][covariate[0] > window.duration]
        self._edges = np.array([*inside, *later, _FOREVER])
        self._exposure, self._step = np.diff(window.exposed(inside)), bin_of(targets.t, inside)
        spans = int(np.clip(len(targets) // _EVENTS_PER_SPAN, _FEWEST_SPANS, _MOST_SPANS))
        design = basis(_STEPS, spans)[np.minimum(np.arange(len(self._edges) - 1), _STEPS - 1)]
        penalty, self._driven = roughness(spans + 3, 1), covariate is not None
        if covariate is not None:
            middles = (self._edges[1:] + self._edges[:-1]) / 2
            values = _transformed(covariate[1])[np.maximum(np.searchsorted(covariate[0], middles) - 1, 0)]
            column = values - values[:_STEPS].mean()
            design, penalty = hstack([design, column[:, None]]).tocsr(), np.pad(penalty, (0, 1))
        self._design = design
        self._spline = PenalisedRates(design[:_STEPS], penalty, 1 + self._driven, self._exposure, 100.0)

    def _level(self) -> Floats:
        level = self._spline.rates(self._design)
        return level * self._exposure.sum() / (level[:_STEPS] @ self._exposure)

    def at_events(self, probability: Floats) -> Floats:
        counts = np.bincount(self._step, probability + 1e-12, _STEPS).astype(float)
        self._spline.update(counts, float(probability @ probability / probability.sum()))
        level = self._level()
        clock = np.append(0.0, np.cumsum(level[:_STEPS] * self._exposure))
        if np.abs(clock - self._clock).max() > _STALE * clock[-1]:
            t = np.interp(self._targets.t, self._edges[: _STEPS + 1], clock)
            self._clock, self._map = clock, self._map_estimator(dataclasses.replace(self._targets, t=t))
        return self._map.at_events(probability) * level[self._step]

    def build(self, probability: Floats) -> VaryingBackground:
        level = TimeBackground(self._edges, self._level())
        exponent = float(self._spline.coefficients[-1]) if self._driven else None
        return VaryingBackground(self._map.build(probability), level, self._spline.n_parameters, exponent)


def _transformed(values: Floats) -> Floats:
    """The log of a series that is never negative, plus a twentieth of its mean. Any other is scaled."""
    if values.min() >= 0 and values.max() > 0:
        return np.log(values + values.mean() / 20)
    return values / (values.std() or 1.0)
