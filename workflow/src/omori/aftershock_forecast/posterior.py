"""The parameters that a sequence leaves plausible, as a weighted sample."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from omori.aftershock_forecast.likelihood import LN10, NAMES, Likelihood
from omori.aftershock_forecast.prior import HIGH, LOW, Prior
from omori.support.arrays import Floats

YEAR = 365.0
MOST_BRANCHING = 0.95
"""No simulation's events have more direct aftershocks than this in a year, on average."""
_WALL, _SOFTNESS = 0.85, 0.05  # the prior falls off above this branching ratio, over this much of its log
_ROUNDS = (400, 1200)
_FREEDOM = 8
_CLASS = 0.25  # of magnitude


@dataclass(frozen=True)
class Magnitudes:
    """The Gutenberg-Richter law in classes between `edges`. `inside` is `Zone.share_inside` for each."""

    edges: Floats
    inside: Floats

    @classmethod
    def of(cls, likelihood: Likelihood, largest: float, thresholds: Floats) -> "Magnitudes":
        floor = likelihood.sequence.floor
        edges = np.unique([*np.arange(floor, largest, _CLASS), *thresholds.clip(floor, largest), largest])
        edges = edges[np.append(True, np.diff(edges) > 1e-9)]
        return cls(edges, likelihood.sequence.zone.share_inside((edges[1:] + edges[:-1]) / 2))

    def above(self, b: Floats, magnitudes: Floats) -> Floats:
        """For each b (rows), the events at or above each magnitude for each event above the floor."""
        excess = np.minimum(np.append(magnitudes, self.edges[-1]), self.edges[-1]) - self.edges[0]
        tails = 10.0 ** -np.outer(b, excess)
        return (tails[:, :-1] - tails[:, -1:]) / (1 - tails[:, -1:])

    def strengths(self, b: Floats) -> Floats:
        """For each b (rows) and class, the mean of 10^(b (m - floor)), times the share inside the zone."""
        tails = 10.0 ** -np.outer(b, self.edges - self.edges[0])
        return LN10 * np.outer(b, np.diff(self.edges) * self.inside) / -np.diff(tails)

    def mean_strength(self, b: float) -> float:
        span = self.edges[-1] - self.edges[0]
        return float(LN10 * b * np.diff(self.edges) @ self.inside / (1 - 10 ** (-b * span)))


@dataclass(frozen=True)
class Posterior:
    """`draws` has a row of the values of `NAMES` for each of `weights`, which add up to 1."""

    likelihood: Likelihood
    magnitudes: Magnitudes
    draws: Floats
    weights: Floats

    @property
    def mean(self) -> Floats:
        return self.weights @ self.draws

    @property
    def deviations(self) -> Floats:
        return np.sqrt(self.weights @ (self.draws - self.mean) ** 2)

    @property
    def effective_draws(self) -> float:
        return float(1 / (self.weights @ self.weights))


def branching_ratio(likelihood: Likelihood, magnitudes: Magnitudes, values: Floats) -> float:
    """An average event's direct aftershocks in the zone within a year."""
    law = likelihood.laws(values)[1]
    return law.K * law.total(YEAR) * magnitudes.mean_strength(values[4])


def update(
    prior: Prior, likelihood: Likelihood, magnitudes: Magnitudes, rng: np.random.Generator
) -> Posterior:
    """Importance sampling from Student's t: about the mode at first, and then about that sample's moments.

    An hour's data leave the posterior skewed and bounded, so a normal approximation would not do.
    """

    def stability(values: Floats) -> float:
        excess = math.log(branching_ratio(likelihood, magnitudes, values) / _WALL)
        return -((max(excess, 0.0) / _SOFTNESS) ** 2) / 2

    def with_slope(values: Floats) -> tuple[float, Floats]:
        if (height := stability(values)) == 0:
            return height, np.zeros(len(values))
        steps = 1e-6 * np.eye(len(values))
        return height, np.array(
            [stability(values + step) - stability(values - step) for step in steps]
        ) / 2e-6

    top = prior.mode(likelihood, with_slope)
    centre = np.array(list(top.values.values()))
    covariance = np.linalg.inv(prior.precision + prior.information(top))
    for count in _ROUNDS:
        spread = rng.standard_normal((count, len(NAMES)))
        spread *= np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
        spread[0] = 0  # so that one draw at least is within the bounds
        draws = centre + spread @ np.linalg.cholesky(covariance).T
        proposal = -(_FREEDOM + len(NAMES)) / 2 * np.log1p(np.sum(spread**2, axis=1) / _FREEDOM)
        allowed = ((draws >= LOW - 1e-9) & (draws <= HIGH + 1e-9)).all(axis=1)
        draws = draws[allowed]
        heights = [likelihood.height(values) + prior(values)[0] + stability(values) for values in draws]
        weights = softmax(heights - proposal[allowed])
        # Truncated weights (Ionides 2008) keep one lucky draw from standing for the whole posterior.
        weights = np.minimum(weights, 1 / math.sqrt(len(weights)))
        posterior = Posterior(likelihood, magnitudes, draws, weights / weights.sum())
        centre, trust = posterior.mean, posterior.effective_draws / (posterior.effective_draws + 20)
        found = (draws - centre).T * posterior.weights @ (draws - centre)
        covariance = trust * found + (1 - trust) * covariance
    return posterior
