"""The iteration of Algorithms 1 and 2 of Fox et al. (2016)."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Window
from omori.estimation.histogram.acceleration import Anderson
from omori.estimation.histogram.maximisation import maximise
from omori.estimation.histogram.newton import plain_step, smoothed_step
from omori.estimation.prior import has_prior
from omori.process.backgrounds.base import Estimator
from omori.process.triggering.growth import log_middles
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.histogram_lags import LagPairs
from omori.process.triggering.histogram_pairs import Pairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats
from omori.support.progress import Progress

_NEAR = 0.01  # a change of probability, below which the steps in time alone are regular enough to leap from


@dataclass(frozen=True)
class Estimate:
    """The parameters that went into the last update of the probabilities, and what came out of it."""

    triggering: HistogramTriggering
    background_weights: Floats
    """For each target."""
    p_background: Floats
    intensity: Floats
    """For each event; 0 for history."""
    mass: Floats
    """For each cell, its expected number of parent-child pairs."""
    trace: Floats
    """For each iteration: the background count, and the largest change in a background probability."""
    converged: bool


class _Step(NamedTuple):
    """The parameters after a maximisation, and the expectations under them. Arrays are over children."""

    triggering: HistogramTriggering
    weights: Floats
    intensity: Floats
    probability: Floats
    mass: Floats


class _Engine:
    """Ways to iterate. Each yields a step, its change in background probability, and whether to stop."""

    def __init__(self, layout: Layout, background: Estimator, children: Events, exposure: Floats):
        self.layout, self.background, self.exposure = layout, background, exposure
        self.target = children.is_target
        self._all_targets = self.target.all()

    def _mu(self, probability: Floats) -> Floats:
        if self._all_targets:
            return self.background.at_events(probability)
        mu = np.zeros(len(probability))
        mu[self.target] = self.background.at_events(probability[self.target])
        return mu

    def _probability(self, mu: Floats, intensity: Floats) -> Floats:
        if intensity.all():
            return mu / intensity
        return np.divide(mu, intensity, out=self.target.astype(float), where=intensity > 0)

    def in_space(self, pairs: Pairs, tolerance: float) -> Iterator[tuple[_Step, float, bool]]:
        """The published iteration."""
        weights, mass = pairs.start_background, pairs.start_mass
        last: _Step | None = None
        while True:
            mu = self._mu(weights)
            triggering = maximise(self.layout, mass, self.exposure, last.triggering if last else None)
            intensity, mass = pairs.expectation(triggering.table, mu)
            probability = self._probability(mu, intensity)
            change, done = float(np.abs(probability - weights).max()), False
            if last is not None and change < tolerance:
                tables = last.triggering.table, last.intensity, triggering.table, intensity
                done = pairs.settled(tolerance, *tables)
            last, weights = _Step(triggering, weights, intensity, probability, mass), probability
            yield last, change, done

    def accelerated(
        self, pairs: Pairs, start: HistogramTriggering, level: float, tolerance: float, prior: bool
    ) -> Iterator[tuple[_Step, float, bool]]:
        """The same steps, from a guess over a uniform background `level`, and with leaps between them."""
        lags, n = len(start.lag_mass), len(self.target)

        def expect(triggering: HistogramTriggering, weights: Floats, mu: Floats) -> tuple[_Step, Floats]:
            intensity, mass = pairs.expectation(triggering.table, mu)
            step = _Step(triggering, weights, intensity, self._probability(mu, intensity), mass)
            mass = mass.reshape(lags, -1)
            return step, np.concatenate([step.probability, mass.sum(axis=1), mass.sum(axis=0)])

        last, counts = expect(start, np.zeros(n), level * self.target)
        triggering, leap = start, Anderson(len(counts))
        while True:
            weights, by_lag, by_rest = np.minimum(counts[:n], 1), counts[n : n + lags], counts[n + lags :]
            mass = np.outer(by_lag / max(by_lag.sum(), 1e-300), by_rest)  # only its margins matter
            triggering = maximise(self.layout, mass, self.exposure, triggering, prior)
            step, after = expect(triggering, weights, self._mu(weights))
            change, counts = float(np.abs(step.probability - weights).max()), leap(counts, after)
            tables = last.triggering.table, last.intensity, triggering.table, step.intensity
            last, done = step, change < tolerance and pairs.settled(tolerance, *tables)
            yield step, change, done

    def in_time(
        self, pairs: LagPairs, share: float, tolerance: float, prior: bool
    ) -> Iterator[tuple[_Step, float, bool]]:
        """The same, with a Newton step for g and the background's level after each maximisation.

        In time alone, long lags and the background explain nearly the same thing. The published iteration
        crawls along that ridge, and would stop far from its limit.
        """
        previous, mass = pairs.start(share)
        triggering, widths = None, self.layout.lag_widths
        newton = partial(smoothed_step, places=log_middles(self.layout.lag_edges)) if prior else plain_step
        if prior:
            triggering = maximise(self.layout, mass, self.exposure, None)
        leap, change = Anderson(self.layout.shape[1]), np.inf
        while True:
            last = triggering
            mu, triggering = self._mu(previous), maximise(self.layout, mass, self.exposure, triggering, prior)
            kappa = triggering.kappa
            if last is not None and change < _NEAR and kappa.any():
                shown = np.einsum("kacrd,k->a", self.exposure, triggering.lag_mass) + 1e-9
                before, after = (one * shown / (one @ shown) for one in (last.kappa, kappa))
                kappa = leap(before, after) / shown * (kappa @ shown)
            cost = np.append(np.einsum("kacrd,a->k", self.exposure, kappa) * widths, previous.sum())
            g, level, intensity = newton(pairs, triggering.g, kappa, mu, cost)
            if (total := np.sum(g * widths)) > 0:
                triggering = dataclasses.replace(triggering, lag_mass=g * widths / total)
            triggering = dataclasses.replace(triggering, kappa=kappa * total)
            probability, mass = self._probability(mu * level, intensity), pairs.mass(g, kappa, intensity)
            change = float(np.abs(probability - previous).max())
            yield (
                _Step(triggering, previous * level, intensity, probability, mass),
                change,
                change < tolerance,
            )
            previous = probability


def iterate(
    layout: Layout,
    background: Estimator,
    events: Events,
    window: Window,
    settings: Mapping[str, Any],
    start: HistogramTriggering | None = None,
) -> Estimate:
    """Alternate the two steps until no probability changes by `tolerance`, or for `max_iterations`.

    Without a `start`, the iteration in space is the published one.
    """
    is_child = events.role != HISTORY
    children = events[is_child]
    engine = _Engine(
        layout, background, children, layout.exposure(events, window, settings["edge_correction"])
    )
    share, tolerance = settings.get("initial_background", 0.0), settings["tolerance"]
    if layout.distance_edges is None:
        steps = engine.in_time(LagPairs(layout, events, children), share, tolerance, has_prior(settings))
    elif start is not None:
        level = (share or 0.5) * engine.target.sum() / window.duration / window.plane.area
        pairs = Pairs(layout, events, children, sampled=settings["pairs"] == "auto")
        steps = engine.accelerated(pairs, start, level, tolerance, has_prior(settings))
    else:
        steps = engine.in_space(Pairs(layout, events, children, share), tolerance)
    trace, progress = [], Progress()
    for iteration in range(1, settings["max_iterations"] + 1):
        step, change, converged = next(steps)
        trace.append((count := step.probability.sum(), change))
        progress(f"iteration {iteration}: {count:,.1f} background events, largest change {change:.1e}")
        if converged:
            break
    per_event = np.zeros((2, len(events)))
    per_event[:, is_child] = step.probability, step.intensity
    return Estimate(
        step.triggering,
        step.weights[engine.target],
        per_event[0],
        per_event[1],
        step.mass.reshape(layout.full_shape),
        np.array(trace),
        converged,
    )
