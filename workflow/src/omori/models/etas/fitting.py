"""The space-time likelihood, and the iteration between it and the background."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation import omori_fit
from omori.estimation.alternation import alternate
from omori.estimation.optimiser import Estimate, Parameter, maximise
from omori.estimation.pair_control import PairControl
from omori.estimation.prior import WEAK, with_prior
from omori.estimation.spread_bounds import EPICENTRAL, GROWTH, space_parameters, space_start
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.choice import background_estimator
from omori.process.pairs import AllPairs, ListedPairs, Pairs, earlier
from omori.process.region_mass import RegionMass, circles
from omori.process.triggering.ellipses import Ellipses
from omori.process.triggering.footprints import LIKELY_EPICENTRAL, Footprints
from omori.process.triggering.scaled import EtasTriggering
from omori.process.triggering.scaled_slopes import integral_slopes, rate_slopes
from omori.support.arrays import Floats, Ints

BASELINE = Parameter("baseline", 0.0, 1000.0, origin=-1.0, at_low=None)


def parameters(events: Events, window: Window, settings: Mapping[str, Any]) -> list[Parameter]:
    """Those of the plain model."""
    chosen = [*omori_fit.omori_parameters(events, window), *space_parameters("d", "q", window, settings)]
    if settings["spatial_kernel"] == "scaled":
        chosen.append(GROWTH)
    return chosen


def starting_values(
    events: Events, window: Window, settings: Mapping[str, Any], baseline: bool = False
) -> dict[str, float]:
    in_space = space_start(events.targets, window, settings) | {"epicentral": LIKELY_EPICENTRAL}
    if not baseline:
        return in_space | omori_fit.omori_start(events, window, settings)
    start = omori_fit.omori_start(events, window, {**settings, "fixed": {"alpha": 1.8} | settings["fixed"]})
    return in_space | start | {"K": start["K"] / 2, "baseline": WEAK["baseline"].centre}


class Likelihood:
    """Of mu, K, c, alpha, p, d, q and perhaps gamma, `epicentral` and `baseline`, for a fixed background.

    `density` is that shape at each of `points`, and integrates to 1 over the region. The sums over pairs are
    kept from the last call, and serve again if only mu, K or the background has changed.
    """

    def __init__(
        self,
        events: Events,
        window: Window,
        settings: Mapping[str, Any],
        ellipses: Ellipses | None = None,
        footprints: Footprints | None = None,
        baseline: bool = False,
    ):
        self.events, self.window, self.settings = events, window, settings
        self.ellipses, self.footprints, self._baseline = ellipses, footprints, baseline
        everyone = settings["background"] == "kernel" and not settings["kernel_correction"]
        self.rows = np.flatnonzero(events.is_target | everyone)
        self.points = events[self.rows]
        self._targets = self.points.is_target if everyone else slice(None)  # which copies nothing
        self.density: Floats = np.full(len(self.points), 1 / window.plane.area)
        self._shapes = circles(events.x, events.y) if ellipses is None else ellipses.shapes(events)
        self._mass = RegionMass(self._shapes, window.plane)
        self._pairs: Pairs = AllPairs(earlier(events, self.points))
        self._traced = None if footprints is None else footprints.listed(events, self.points)
        self._last: tuple[Floats, Floats, Floats] | None = None
        self.passes, self._recorded = 0, window.log_recorded

    @property
    def parameters(self) -> list[Parameter]:
        further = [EPICENTRAL] * bool(self.footprints) + [BASELINE] * self._baseline
        return parameters(self.events, self.window, self.settings) + further

    def law(self, values: Any) -> EtasTriggering:
        _, k, c, alpha, p, d, q, *rest = map(float, values)
        kind, m0 = self.settings["spatial_kernel"], self.settings["reference_magnitude"]
        gamma = rest[0] if kind == "scaled" else alpha if kind == "elliptical" else 0.0
        law = EtasTriggering(k, c, alpha, p, m0, d=d, q=q, gamma=gamma, ellipses=self.ellipses)
        if self.footprints is None:
            return law
        baseline = rest[2] if self._baseline else None
        return dataclasses.replace(law, footprints=self.footprints, epicentral=rest[1], baseline=baseline)

    @property
    def n_points(self) -> int:
        return len(self.points)

    def list_pairs(self, values: Floats, tolerance: float) -> ListedPairs:
        before = earlier(self.events, self.points)
        self._pairs, self._last = AllPairs(before), None  # frees the old lists first
        law = self.law(values)
        guide, floor = law.guide(self.events, self._shapes), values[0] * self.density
        if self._traced:
            floor += (1 - law.epicentral) * law.traced_sums(self.events, self.points, self._traced)[0]
        self._pairs = ListedPairs(guide, self.points, tolerance, before, floor=floor)
        return self._pairs

    def scores(self, values: Floats, exact_at: Ints | None = None) -> Floats:
        if exact_at is None:
            density, rates = self.density, self._triggered(values)[0]
        else:
            points, density = self.points[exact_at], self.density[exact_at]
            rates = self._rates(values, points, AllPairs(earlier(self.events, points)), None)
        intensity = np.maximum(values[0] * density + values[1] * rates[0], 1e-300)
        return np.vstack(
            [np.log(intensity), np.vstack([density, rates[0], values[1] * rates[1:]]) / intensity]
        )

    def _searched(self, rows: Floats) -> Floats:
        """Of a quantity and its derivatives from c to gamma, those of this kernel. One has gamma = alpha."""
        if self.settings["spatial_kernel"] == "elliptical":
            rows[2] += rows[6]
        return rows if self.settings["spatial_kernel"] == "scaled" else rows[:6]

    def _rates(self, values: Floats, points: Events, pairs: Pairs, traced: Pairs | None) -> Floats:
        law = dataclasses.replace(self.law(values), K=1.0)
        return self._searched(rate_slopes(law, law.sums(self.events, points, self._shapes, pairs, traced)))

    def _integrals(self, values: Floats) -> Floats:
        law = dataclasses.replace(self.law(values), K=1.0)
        return self._searched(integral_slopes(law, self.events, self.window, self._mass))

    def _triggered(self, values: Floats) -> tuple[Floats, Floats]:
        """For K = 1: the rate at each point, and its integral. Further rows are derivatives, from c on."""
        if self._last is None or not np.allclose(values[2:], self._last[0], rtol=1e-14, atol=0):
            self.passes += 1
            self._last = (
                values[2:].copy(),
                self._rates(values, self.points, self._pairs, self._traced),
                self._integrals(values),
            )
        return self._last[1:]

    def intensity(self, values: Floats) -> Floats:
        return values[0] * self.density + values[1] * self._triggered(values)[0][0]

    def p_background(self, values: Floats) -> Floats:
        return values[0] * self.density / np.maximum(self.intensity(values), 1e-300)

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        (rates, integrals), targets = self._triggered(values), self._targets
        mu, k, intensity = values[0], values[1], self.intensity(values)[targets]
        slopes = rates[:, targets] @ (1 / intensity) - integrals
        by_mu = np.sum(self.density[targets] / intensity) - self.window.exposure
        height = np.log(intensity).sum() - mu * self.window.exposure - k * integrals[0]
        return float(height) + self._recorded, np.array([by_mu, slopes[0], *(k * slopes[1:])])


def decluster_and_fit(
    likelihood: Likelihood,
    pairs: PairControl,
    start: Mapping[str, float],
    curvature: Floats | None,
    errors: bool,
) -> tuple[Estimate, Map, int]:
    """The estimate, the background, and the rounds of the iteration between them."""
    window, settings = likelihood.window, likelihood.settings
    estimator = background_estimator(likelihood.points, window, settings, settings["kernel_correction"])
    searched = with_prior(omori_fit.hold(likelihood.parameters, settings["fixed"]), settings)
    weights = np.ones(len(likelihood.points))
    result = alternate(likelihood, estimator, searched, start, curvature, settings, weights, pairs)
    estimate, background = result.estimate, estimator.build(result.weights)
    if errors:
        start, curvature = estimate.values, estimate.curvature
        estimate = maximise(likelihood, searched, start, curvature, tolerance=1e-7, central=pairs.central)
    return result.marked(estimate), background.scaled(estimate.values["mu"] / background.total), result.rounds
