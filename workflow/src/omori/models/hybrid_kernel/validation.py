"""Choosing a pair's parameters by split-half cross-validation: equation 11 of Adelfio and Ogata (2010)."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.optimiser import Estimate, Parameter
from omori.estimation.pair_control import PairControl
from omori.estimation.spread_bounds import least_scale, space_parameters
from omori.models.hybrid_kernel.pair import KernelPair
from omori.process.neighbours import neighbour_distances
from omori.process.pairs import ListedPairs, Pairs
from omori.process.region_mass import RegionMass, circles
from omori.support.arrays import Floats, Ints
from omori.support.seeds import generator

_ORDER = ("sigma", "beta", "rho", "gamma")


class CrossValidation:
    """A random half of the events is smoothed, and scored on the other half.

    `events` are in transformed time, from 0 to `length`.
    """

    def __init__(self, events: Events, length: float, window: Window, settings: Mapping[str, Any]):
        smoothed = generator(settings["seed"], "hybrid_kernel").permutation(len(events)) % 2 == 0
        self.sources, self.points = events[smoothed], events[~smoothed]
        self._length, self._window, self._settings = length, window, settings
        self._mass = None
        if settings["edge_correction"]:
            self._mass = RegionMass(circles(self.sources.x, self.sources.y), window.plane)

    def _log_inside(self, pair: KernelPair) -> Floats:
        """The log of the share of each kernel inside the window."""
        if self._mass is None:
            return np.zeros(len(self.sources))
        in_time = pair.time_masses(np.array([[0.0], [self._length]]) - self.sources.t)[0]
        return np.log(in_time * (self._mass.weights @ pair.space_cdf(self._mass.levels)))

    def scores(self, pair: KernelPair, points: Events, pairs: Pairs | None = None) -> Floats:
        """Rows: the log rate at each point, and its derivatives in the pair's `values`.

        The shares inside the window cost next to nothing, so their part is found by a central difference.
        """
        rows, weight_slopes = [_ORDER.index(name) for name in pair.values], None
        units = np.array([pair.sigma, 1.0, pair.rho, 1.0])
        if self._mass is not None:
            weight_slopes = np.zeros((4, len(self.sources)))
            for row, (name, value) in zip(rows, pair.values.items(), strict=True):
                changed: list[dict[str, Any]] = [{name: value * (1 + step)} for step in (1e-5, -1e-5)]
                more, less = (self._log_inside(dataclasses.replace(pair, **change)) for change in changed)
                weight_slopes[row] = (less - more) / (2e-5 * value) * units[row]
        found = pair.log_rates(self.sources, self.weights(pair), points, pairs, weight_slopes=weight_slopes)
        return np.vstack([found[0], (found[1:] / units[:, None])[rows]])

    def weights(self, pair: KernelPair) -> Floats:
        return np.exp(-self._log_inside(pair))

    def score(self, pair: KernelPair, pairs: Pairs | None = None) -> tuple[float, Floats]:
        """The score, and its gradient in the pair's `values`."""
        totals = self.scores(pair, self.points, pairs).sum(axis=1)
        return float(totals[0]) - len(self.points), totals[1:]

    def optimise(self, name: str, rival: float = -np.inf) -> tuple[Estimate, PairControl]:
        """The best parameters of a pair, and how precise the sums were. The search starts from the spacing
        of the events. `rival` is the best score of another pair.
        """
        spacing, floor = self._length / len(self.sources), least_scale(self._window, self._settings)
        near = float(np.median(neighbour_distances(self.sources.x, self.sources.y, 10)))
        steady = "The pattern of events does not change with transformed time."
        tied = "The kernel has collapsed onto events that share a time, as when times are rounded to days."
        parameters = [Parameter("sigma", 1e-3 * spacing, 100 * self._length, at_low=tied, at_high=steady)]
        start = {"sigma": (5 if name[0] == "P" else 25) * spacing, "beta": 1.7, "rho": near**2, "gamma": 1.7}
        if name[0] == "P":
            slow = "Events far apart in time still inform each other."
            parameters.append(Parameter("beta", 1.01, 20.0, origin=1.0, at_low=slow))
        scale, exponent = space_parameters("rho", "gamma", self._window, self._settings)
        if name[2] == "P":
            parameters += [scale, exponent]
        else:
            parameters.append(dataclasses.replace(scale, low=floor**0.5, high=scale.high**0.5))
            start["rho"] = 2 * near

        score = _Score(self, name, [p.name for p in parameters])
        control = PairControl(score, self._settings, len(self.sources) + len(self.points))
        return control.maximise(score, parameters, start, None, False, 1e-5, rival), control


@dataclasses.dataclass
class _Score:
    """The score of one pair of kernels, as the optimiser and `PairControl` see it."""

    validation: CrossValidation
    name: str
    parameters: list[str]
    pairs: Pairs | None = None

    def _pair(self, values: Floats) -> KernelPair:
        return KernelPair(self.name, **dict(zip(self.parameters, values, strict=True)))

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        return self.validation.score(self._pair(values), self.pairs)

    @property
    def n_points(self) -> int:
        return len(self.validation.points)

    def list_pairs(self, values: Floats, tolerance: float) -> ListedPairs:
        pair, split = self._pair(values), self.validation
        self.pairs = pair.listed(split.sources, split.weights(pair), split.points, tolerance)
        return self.pairs

    def scores(self, values: Floats, exact_at: Ints | None = None) -> Floats:
        pair, split = self._pair(values), self.validation
        if exact_at is None:
            return split.scores(pair, split.points, self.pairs)
        return split.scores(pair, split.points[exact_at])
