"""The forms that RETAS's triggering can take: their parameters, and their terms in the likelihood."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation import omori_fit, spread_bounds
from omori.estimation.optimiser import Parameter
from omori.estimation.prior import with_prior
from omori.kernels.omori_gaussian import BLOCK
from omori.process.backgrounds.gaussian_sums import clearance, spatial_order
from omori.process.pairs import AllPairs, ListedPairs, earlier
from omori.process.region_mass import RegionMass, circles
from omori.process.triggering.gaussian import GaussianTriggering
from omori.process.triggering.scaled import EtasTriggering
from omori.process.triggering.scaled_slopes import integral_slopes, rate_slopes
from omori.support.arrays import Floats, Ints

Law = GaussianTriggering | EtasTriggering


class Form(Protocol):
    """For one catalog. Derivatives and parameters are in the order of `names`."""

    names: tuple[str, ...]

    def parameters(self, settings: Mapping[str, Any]) -> list[Parameter]: ...

    def guesses(self, settings: Mapping[str, Any]) -> list[dict[str, float]]:
        """Starting values, each of which triggers about half of the events."""

    def listed(self, law: Any, tolerance: float, floor: Floats) -> ListedPairs:
        """Lists of parents for the targets."""

    def rates(self, law: Any, points: Events, pairs: ListedPairs | None) -> tuple[Floats, Floats]:
        """phi at each point, and the gradient of its log. Without `pairs`, the sums are exact."""

    def expected(self, law: Any) -> tuple[float, Floats]:
        """Phi, the aftershocks expected in the window, and its gradient."""


class Gaussian:
    """Equations 7 to 9 of Stindl and Chen (2022)."""

    names: tuple[str, ...] = ("p", "c", "sigma1_sq", "sigma2_sq", "A", "alpha")

    def __init__(self, events: Events, window: Window, m0: float):
        self.events, self.window, self._excess = events, window, np.nan_to_num(events.m - m0)
        self._depth, self._order = clearance(events.x, events.y, window.plane), _in_blocks(events.targets)

    def parameters(self, settings: Mapping[str, Any]) -> list[Parameter]:
        size = max(self.window.plane.sides)
        slopes = (-5.0, 10.0) if np.ptp(self._excess) > 0 else (0.0, 0.0)
        variances = max(1e-7 * size, settings.get("min_distance", 0.0) / 2) ** 2, (10 * size) ** 2
        repeats = "Repeated epicentres can cause this: the likelihood grows without limit as it shrinks."
        return [
            Parameter(
                "p",
                1.001,
                10.0,
                origin=1.0,
                at_low="The decay is too slow to have a finite total, so A and the branching ratio count "
                "aftershocks far beyond the catalog's end, and only A (p - 1) is determined.",
                at_high="The decay is closer to exponential than to a power law.",
            ),
            Parameter("c", 1e-8, 10 * self.window.duration),
            Parameter("sigma1_sq", *variances, at_low=repeats),
            Parameter("sigma2_sq", *variances, at_low=repeats),
            Parameter("A", 1e-10, 1e5, at_low="The catalog shows no triggering."),
            Parameter("alpha", *slopes, origin=None),
        ]

    def guesses(self, settings: Mapping[str, Any]) -> list[dict[str, float]]:
        """A few scales of lag and distance."""
        targets = self.events.targets
        nearest = np.full(len(targets), np.inf)
        for back in range(1, 6):
            apart = np.hypot(targets.x[back:] - targets.x[:-back], targets.y[back:] - targets.y[:-back])
            nearest[back:] = np.minimum(nearest[back:], np.where(apart > 0, apart, np.inf))
        nearest = np.minimum(nearest, max(self.window.plane.sides))
        alpha = float(np.ptp(self._excess) > 0)
        shared = {"p": 1.2, "alpha": alpha, "A": 0.5 / np.exp(alpha * self._excess).mean()}
        return [
            {**shared, "c": c, "sigma1_sq": distance**2, "sigma2_sq": distance**2}
            for distance in np.quantile(nearest, [0.1, 0.25, 0.5])
            for c in np.quantile(np.diff(np.unique(targets.t)), [0.05, 0.5])
        ]

    def listed(self, law: GaussianTriggering, tolerance: float, floor: Floats) -> ListedPairs:
        return law.listed(self.events, self.events.targets, tolerance, floor)

    def rates(
        self, law: GaussianTriggering, points: Events, pairs: ListedPairs | None
    ) -> tuple[Floats, Floats]:
        over = pairs or (self._order if len(points) == len(self._order) else _in_blocks(points))
        sums = law.sums(self.events, points, over).T
        decay, nearness, dx2, dy2, magnitude = sums[1:] / np.maximum(sums[0], 1e-300)
        slopes = [
            1 / (law.p - 1) - decay,
            (law.p * (1 - nearness) - 1) / law.c,
            (dx2 - 1) / (2 * law.sigma1_sq),
            (dy2 - 1) / (2 * law.sigma2_sq),
            np.full(len(decay), 1 / law.A if law.A else 0.0),
            magnitude,
        ]
        return sums[0], np.array(slopes)

    def expected(self, law: GaussianTriggering) -> tuple[float, Floats]:
        events, plane, p, c = self.events, self.window.plane, law.p, law.c
        lags = np.maximum(np.array([[0.0], [self.window.duration]]) - events.t, 0.0)
        decay = np.log1p(lags / c)
        unborn = np.exp((1 - p) * decay)
        born, in_p, in_c = (
            ends[1] - ends[0]
            for ends in (law.lag_cdf(lags), decay * unborn, (1 - p) * unborn * lags / (c * (c + lags)))
        )
        boost = np.exp(law.alpha * self._excess)
        inside = boost * law.shares(events, plane, self._depth)
        in_sigma = (boost * born) @ law.mass_slopes(events, plane, self._depth) / law.sigma**2
        slopes = law.A * np.array(
            [inside @ in_p, inside @ in_c, *in_sigma, 0.0, inside * self._excess @ born]
        )
        slopes[4] = inside @ born
        return float(law.A * slopes[4]), slopes


def _in_blocks(points: Events) -> Ints:
    return spatial_order(points.x, points.y, BLOCK)


class Scaled:
    """The triggering of `etas`: a power law in distance, whose scale grows with the parent's magnitude."""

    names: tuple[str, ...] = ("K", "c", "alpha", "p", "d", "q", "gamma")

    def __init__(self, events: Events, window: Window, m0: float):
        self.events, self.window, self._m0 = events, window, m0
        self._mass = RegionMass(circles(events.x, events.y), window.plane)
        self._held = omori_fit.held_without_magnitudes(events, ["alpha", "gamma"])

    def parameters(self, settings: Mapping[str, Any]) -> list[Parameter]:
        in_time = omori_fit.omori_parameters(self.events, self.window)[1:]
        in_space = spread_bounds.space_parameters("d", "q", self.window, settings)
        return with_prior(omori_fit.hold([*in_time, *in_space, spread_bounds.GROWTH], self._held), settings)

    def guesses(self, settings: Mapping[str, Any]) -> list[dict[str, float]]:
        given = {"fixed": self._held, "reference_magnitude": self._m0}
        in_space = spread_bounds.space_start(self.events.targets, self.window, settings)
        return [in_space | omori_fit.omori_start(self.events, self.window, given)]

    def listed(self, law: EtasTriggering, tolerance: float, floor: Floats) -> ListedPairs:
        events, targets = self.events, self.events.targets
        return ListedPairs(law.guide(events), targets, tolerance, earlier(events, targets), floor=floor)

    def rates(self, law: EtasTriggering, points: Events, pairs: ListedPairs | None) -> tuple[Floats, Floats]:
        over = pairs or AllPairs(earlier(self.events, points))
        rows = rate_slopes(law, dataclasses.replace(law, K=1.0).sums(self.events, points, None, over))
        return law.K * rows[0], np.vstack([rows[0] / law.K, rows[1:]]) / np.maximum(rows[0], 1e-300)

    def expected(self, law: EtasTriggering) -> tuple[float, Floats]:
        rows = integral_slopes(dataclasses.replace(law, K=1.0), self.events, self.window, self._mass)
        return float(law.K * rows[0]), np.append(rows[0], law.K * rows[1:])


FORMS: dict[str, type[Gaussian | Scaled]] = {"gaussian": Gaussian, "scaled": Scaled}


def law_of(values: Mapping[str, float], m0: float, pair_tolerance: float = 0.0) -> Law:
    """The triggering of whichever form has these parameters."""
    law: Any
    law, form = (EtasTriggering, Scaled) if "d" in values else (GaussianTriggering, Gaussian)
    return law(**{name: float(values[name]) for name in form.names}, m0=m0, pair_tolerance=pair_tolerance)
