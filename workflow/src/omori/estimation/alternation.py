"""The iteration between a parametric likelihood and its background: Zhuang, Ogata and Vere-Jones (2002)."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from omori.catalog.window import Window
from omori.estimation.optimiser import Estimate, Parameter, curvature_from, maximise
from omori.estimation.pair_control import PairControl
from omori.process.backgrounds.base import Estimator
from omori.support.arrays import Floats
from omori.support.progress import Progress

_NEAR = 1e-3
"""A gain in a round, in log-likelihood per event, below which rough lists of pairs have done their part.

Until then the curvature changes faster than a search can learn it, and is taken afresh from the events.
"""


class OverBackground(Protocol):
    """A likelihood, for a background of fixed shape."""

    window: Window
    density: Floats
    """That shape at each event. It integrates to 1 over the region."""

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""

    def p_background(self, values: Floats) -> Floats: ...

    def scores(self, values: Floats) -> Floats:
        """For each event (columns), the log of the rate, and then its derivative in each parameter."""


class Alternated(NamedTuple):
    estimate: Estimate
    weights: Floats
    """The background probabilities that the last shape was estimated from."""
    rounds: int
    settled: bool

    def marked(self, estimate: Estimate) -> Estimate:
        """An estimate that followed from this iteration, with a warning if that had not settled."""
        if self.settled:
            return estimate
        said = f"The background had not settled after {self.rounds:,} rounds. Raise max_iterations."
        return dataclasses.replace(estimate, converged=False, warnings=[*estimate.warnings, said])


def alternate(
    likelihood: OverBackground,
    estimator: Estimator,
    parameters: Sequence[Parameter],
    start: Mapping[str, float],
    curvature: Floats | None,
    settings: Mapping[str, Any],
    weights: Floats,
    pairs: PairControl,
) -> Alternated:
    """Smooth the events by their background probabilities, from `weights` on, and maximise the likelihood.

    A pass over the pairs costs far more than a smoothing. So each round lets the background settle, and then
    takes one step of the search, until neither moves by the `tolerance` of the settings.
    """
    names, tolerance, progress = [p.name for p in parameters], settings["tolerance"], Progress()
    values = np.clip([start[name] for name in names], *np.transpose([(p.low, p.high) for p in parameters]))

    def smooth(weights: Floats) -> None:
        likelihood.density = estimator.at_events(weights) * likelihood.window.exposure / weights.sum()

    smooth(weights)
    pairs.begin(values)
    far, height = curvature is None, -np.inf
    for rounds in range(1, settings["max_iterations"] + 1):
        if far:
            curvature = curvature_from(likelihood.scores(values)[1:], parameters, values)
        change, latest, density = 0.0, likelihood.p_background(values), likelihood.density
        for inner in range(10 if latest.any() else 0):
            weights, before = np.maximum(_over(likelihood.density, latest, density), 1e-12), weights
            smooth(weights)
            moved = float(np.abs(weights - before).max())
            change = change if inner else moved
            if moved < max(tolerance, change / 5):
                break
        start = dict(zip(names, values, strict=True))
        estimate = maximise(likelihood, parameters, start, curvature, False, tolerance / 10, max_steps=1)
        values, curvature = np.array(list(estimate.values.values())), estimate.curvature
        progress(f"round {rounds}: log-likelihood {estimate.log_likelihood:.2f}")
        settled = estimate.converged and change < tolerance
        near, height = estimate.log_likelihood - height < _NEAR * len(weights), estimate.log_likelihood
        far = not near and (far or (rounds > 1 and pairs.rough))
        if (settled or (near and pairs.rough and change < 0.1)) and pairs.refine(values):
            settled = False
        if settled:
            break
    else:
        pairs.abandon(values)
    return Alternated(estimate, weights, rounds, settled)


def _over(new: Floats, probability: Floats, old: Floats) -> Floats:
    """The background probabilities over a `new` density, in which their odds are linear.

    For a renewal process that is only nearly so. Each round starts from exact ones, so its limit is the same.
    """
    if new is old:
        return probability
    background = probability * np.divide(new, old, out=np.ones(len(old)), where=old > 0)
    return background / np.maximum(background + (1 - probability), 1e-300)
