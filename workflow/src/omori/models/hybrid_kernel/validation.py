"""Choosing a pair's parameters by split-half cross-validation: equation 11 of Adelfio and Ogata (2010)."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.optimiser import Estimate, Parameter, maximise
from omori.estimation.spread_bounds import least_scale, space_parameters
from omori.models.hybrid_kernel.pair import KernelPair
from omori.process.backgrounds.gaussian_sums import neighbour_distances
from omori.process.region_mass import RegionMass, circles
from omori.support.arrays import Floats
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

    def score(self, pair: KernelPair) -> tuple[float, Floats]:
        """The score, and its gradient in the pair's `values`.

        The shares inside the window cost next to nothing, so their part is found by a central difference.
        """
        log_rates, slopes, shares = pair.log_rates(self.sources, np.exp(-self._log_inside(pair)), self.points)
        gradient = []
        for name, value in pair.values.items():
            slope = slopes[_ORDER.index(name)] / (value if name in ("sigma", "rho") else 1.0)
            changed: list[dict[str, Any]] = [{name: value * (1 + step)} for step in (1e-5, -1e-5)]
            more, less = (self._log_inside(dataclasses.replace(pair, **change)) for change in changed)
            gradient.append(slope - shares @ (more - less) / (2e-5 * value))
        return float(log_rates.sum()) - len(self.points), np.array(gradient)

    def optimise(self, name: str) -> Estimate:
        """The best parameters of a pair. Their search starts from the spacing of the events."""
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

        def function(values: Floats) -> tuple[float, Floats]:
            return self.score(
                KernelPair(name, **{p.name: v for p, v in zip(parameters, values, strict=True)})
            )

        return maximise(function, parameters, start, errors=False, tolerance=1e-5)
