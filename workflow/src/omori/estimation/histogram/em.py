"""The iteration of Algorithms 1 and 2 of Fox et al. (2016)."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import HISTORY, Events
from omori.catalog.window import Window
from omori.estimation.histogram.acceleration import Anderson
from omori.estimation.histogram.growth import is_called_for
from omori.estimation.histogram.maximisation import maximise
from omori.process.backgrounds.base import Estimator
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.histogram_lags import LagPairs
from omori.process.triggering.histogram_pairs import Pairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats
from omori.support.progress import Progress

_NEAR_THE_END = 0.01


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

    def _mu(self, probability: Floats) -> Floats:
        mu = np.zeros(len(probability))
        mu[self.target] = self.background.at_events(probability[self.target])
        return mu

    def _probability(self, mu: Floats, intensity: Floats) -> Floats:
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
        self, pairs: Pairs, start: HistogramTriggering, level: float, tolerance: float
    ) -> Iterator[tuple[_Step, float, bool]]:
        """The same steps, from a guess over a uniform background `level`, and with leaps between them.

        Zones that grow are dropped if, near the end, the pairs do not call for them, and no shock is a line.
        """
        lags, n = len(start.lag_mass), len(self.target)

        def expect(triggering: HistogramTriggering, weights: Floats, mu: Floats) -> tuple[_Step, Floats]:
            intensity, mass = pairs.expectation(triggering.table, mu)
            step = _Step(triggering, weights, intensity, self._probability(mu, intensity), mass)
            mass = mass.reshape(lags, -1)
            return step, np.concatenate([step.probability, mass.sum(axis=1), mass.sum(axis=0)])

        last, counts = expect(start, np.zeros(n), level * self.target)
        triggering, leap, tested = start, Anderson(), self.layout.ruptures is not None
        while True:
            weights, by_lag, by_rest = np.minimum(counts[:n], 1), counts[n : n + lags], counts[n + lags :]
            mass = np.outer(by_lag / max(by_lag.sum(), 1e-300), by_rest)  # only its margins matter
            triggering = maximise(self.layout, mass, self.exposure, triggering)
            step, after = expect(triggering, weights, self._mu(weights))
            change, counts = float(np.abs(step.probability - weights).max()), leap(counts, after)
            tables = last.triggering.table, last.intensity, triggering.table, step.intensity
            last, done = step, change < tolerance and pairs.settled(tolerance, *tables)
            if triggering.zones is not None and not tested and change < max(tolerance, _NEAR_THE_END):
                seen = np.einsum("kacrd,k->acr", self.exposure, triggering.lag_mass)
                tested = True
                if not is_called_for(triggering.zones, self.layout, by_rest.reshape(seen.shape), seen):
                    triggering, leap, done = dataclasses.replace(triggering, zones=None), Anderson(), False
            yield step, change, done

    def in_time(self, pairs: LagPairs, share: float, tolerance: float) -> Iterator[tuple[_Step, float, bool]]:
        """The same, with a Newton step for g and the background's level after each maximisation.

        In time alone, long lags and the background explain nearly the same thing. The published iteration
        crawls along that ridge, and would stop far from its limit.
        """
        previous, mass = pairs.start(share)
        triggering, widths = None, self.layout.lag_widths
        while True:
            mu, triggering = self._mu(previous), maximise(self.layout, mass, self.exposure, triggering)
            kappa = triggering.kappa
            cost = np.append(np.einsum("kacrd,a->k", self.exposure, kappa) * widths, previous.sum())
            g, level, intensity = _newton(pairs, triggering.g, kappa, mu, cost)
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


def _newton(
    pairs: LagPairs, g: Floats, kappa: Floats, mu: Floats, cost: Floats
) -> tuple[Floats, float, Floats]:
    """A better g, a factor on mu, and their intensity. `cost` is the expected count per unit of each.

    The log-likelihood is concave in these. The step goes towards the non-negative maximum of its quadratic
    approximation, never quite to zero, from where the maximisation step could not return.
    """
    from scipy.optimize import nnls

    old, intensity = np.append(g, 1.0), pairs.intensity(g, kappa, mu)
    information = pairs.information(kappa, mu, intensity)
    scale = np.sqrt(np.diag(information)) + 1e-150
    root = np.linalg.cholesky(information / scale / scale[:, None] + 1e-10 * np.eye(len(old)))
    pull = np.where(scale > 1e-149, 2 * information @ old - cost, 0.0) / scale + 1e-10 * old * scale
    goal = nnls(root.T, np.linalg.solve(root, pull), maxiter=100 * len(old))[0] / scale
    seen, aim = intensity > 0, pairs.intensity(goal[:-1], kappa, mu * goal[-1])
    for length in 0.9 / 3.0 ** np.arange(5):
        new, moved = old + length * (goal - old), intensity + length * (aim - intensity)
        if np.log(moved[seen] / intensity[seen]).sum() >= cost @ (new - old):
            return new[:-1], float(new[-1]), moved
    return g, 1.0, intensity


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
        steps = engine.in_time(LagPairs(layout, events, children), share, tolerance)
    elif start is not None:
        level = (share or 0.5) * engine.target.sum() / window.duration / window.plane.area
        pairs = Pairs(layout, events, children, sampled=settings["pairs"] == "auto")
        steps = engine.accelerated(pairs, start, level, tolerance)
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
        step.mass.reshape(layout.shape),
        np.array(trace),
        converged,
    )
