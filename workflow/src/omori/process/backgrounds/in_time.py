"""A background rate mu(t), in events per day, and its estimator."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.process.backgrounds.base import Background
from omori.support.arrays import Floats, Ints
from omori.support.bins import bin_of
from omori.support.errors import OmoriError
from omori.support.records import record

_STEPS_PER_BANDWIDTH = 20
_MOST_STEPS = 20_000


@record("time_background")
class TimeBackground(Background):
    """Constant between successive `edges`, which span the window. Outside it, the window's mean rate."""

    edges: Floats
    rates: Floats

    @classmethod
    def constant(cls, rate: float, duration: float) -> Self:
        return cls(np.array([0.0, duration]), np.array([rate]))

    @cached_property
    def _counts(self) -> Floats:
        return np.append(0.0, np.cumsum(self.rates * np.diff(self.edges)))

    @property
    def total(self) -> float:
        return float(self._counts[-1] / self.edges[-1])

    def in_time(self, t: Floats) -> Floats:
        return np.where((t < 0) | (t > self.edges[-1]), self.total, self.rates[bin_of(t, self.edges)])

    def at(self, points: Events) -> Floats:
        return self.in_time(points.t)

    def expected(self, times: Floats, cells: Sequence[Region] | None = None) -> Floats:
        if cells is not None:
            raise OmoriError("a model of time alone has no counts for cells.")
        return np.diff(self.cumulative(times))[:, None]

    def scaled(self, factor: float) -> Self:
        return dataclasses.replace(self, rates=self.rates * factor)

    @property
    def n_parameters(self) -> int:
        return len(self.rates)

    def cumulative(self, t: Floats) -> Floats:
        """The expected count from day 0 to each of `t`."""
        return np.interp(t, self.edges, self._counts) + self.total * (t - np.clip(t, 0, self.edges[-1]))

    def mainshocks(self, rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
        knots = np.unique(np.clip([start, *self.edges, end], start, end))
        counts = self.cumulative(knots)
        catalog = np.repeat(np.arange(n), rng.poisson(counts[-1] - counts[0], n))
        return Events.of(np.interp(rng.uniform(counts[0], counts[-1], len(catalog)), counts, knots)), catalog


class TimeEstimator:
    """The background probabilities in each step of the window, over its exposure.

    A kernel background smooths fine steps with a Gaussian that is reflected at the window's ends, so that
    no mass leaves.
    """

    def __init__(self, targets: Events, window: Window, settings: Mapping[str, Any]):
        duration = window.duration
        steps, self._width = settings["background_bins"] if settings["background"] == "histogram" else 1, 0.0
        if settings["background"] == "kernel":
            steps = int(np.clip(_STEPS_PER_BANDWIDTH * duration / settings["bandwidth"], 50, _MOST_STEPS))
            self._width = min(settings["bandwidth"] / duration, 10) * steps
        self._edges = np.linspace(0, duration, steps + 1)
        self._exposure = self._smoothed(np.diff(window.exposed(self._edges)))
        self._sizes = np.bincount(bin_of(targets.t, self._edges), minlength=steps)  # of runs, in time order

    def _smoothed(self, values: Floats) -> Floats:
        if not self._width:
            return values
        from scipy.ndimage import gaussian_filter1d

        return gaussian_filter1d(values, self._width, mode="reflect", truncate=6)

    def build(self, probability: Floats) -> TimeBackground:
        counts, held = np.zeros(len(self._sizes)), self._sizes > 0
        counts[held] = np.add.reduceat(probability, (np.cumsum(self._sizes) - self._sizes)[held])
        return TimeBackground(self._edges, self._smoothed(counts) / self._exposure)

    def at_events(self, probability: Floats) -> Floats:
        return np.repeat(self.build(probability).rates, self._sizes)
