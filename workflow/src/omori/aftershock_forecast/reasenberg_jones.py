"""USGS's forecast: the rate from magnitude m up is 10^(a + M - m) (t + c)^-p, and only a is updated.

This follows Reasenberg and Jones (1989) as Page et al. (2016) extend it, and as opensha-oaf computes it.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.special import pdtr, softmax

from omori.aftershock_forecast.counts import BARS, DAYS, FRACTILES, Counts
from omori.aftershock_forecast.regimes import Network, Regime
from omori.aftershock_forecast.sequence import ON_EDGE, Sequence
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Floats

_A = np.linspace(-4.5, -0.5, 401)
_GENERIC_DAYS = 3 / 24  # USGS does not update before this
_EXACT_COUNTS = 600


@dataclass(frozen=True)
class ReasenbergJones:
    """`weights` are the probabilities of the values of a, from -4.5 to -0.5 in steps of 0.01."""

    magnitude: float
    law: OmoriLaw
    network: Network
    weights: Floats
    updated: bool

    @classmethod
    def of(cls, sequence: Sequence, regime: Regime, update: bool = True) -> "ReasenbergJones":
        """ln L(a) = N a ln(10) - 10^a times the integral of the rest of the rate above the completeness."""
        generic, main, events = regime.generic, sequence.magnitude, sequence.recorded
        listed_from = min(sequence.cutoff, events.m.min(initial=math.inf))  # a catalog may be cut higher
        network = regime.network._replace(Mcat=max(regime.network.Mcat, main - 5, listed_from))
        law = OmoriLaw(1.0, generic.c, 0.0, generic.p, 0.0)
        variance = generic.sigma0**2 + generic.sigma1**2 / 10 ** max(main, 6)
        heights = -((_A - generic.a) ** 2) / (2 * variance)

        def completeness(t: Any) -> Any:
            return np.maximum(network.Mcat, network.F * main - network.G - network.H * np.log10(t))

        if updated := update and sequence.elapsed >= _GENERIC_DAYS:
            complete = min(
                10 ** ((network.F * main - network.G - network.Mcat) / network.H), sequence.elapsed
            )
            exposure = quad(lambda t: 10 ** (main - completeness(t)) * (t + law.c) ** -law.p, 0, complete)[0]
            exposure += 10 ** (main - network.Mcat) * law.area(complete, sequence.elapsed)
            count = np.sum(events.m >= completeness(events.t) - ON_EDGE)
            heights += count * _A * math.log(10) - 10**_A * exposure
        return cls(main, law, network, softmax(heights), updated)

    @property
    def parameters(self) -> dict[str, float]:
        """Under USGS's names."""
        sigma = math.sqrt(self.weights @ (_A - self.weights @ _A) ** 2)
        fitted = {"a": round(_A[self.weights.argmax()], 2), "b": 1.0, "magMain": self.magnitude}
        spread = {"p": self.law.p, "c": self.law.c, "aSigma": sigma, "pSigma": 0.0}
        return fitted | spread | self.network._asdict()

    def counts(self, start: float, thresholds: Floats) -> Counts:
        """A mixture of Poisson distributions, for windows from `start` days after the mainshock."""
        kept = self.weights > 1e-10
        scales = np.outer(self.law.area(start, start + DAYS), 10 ** (self.magnitude - thresholds))
        means, weights = scales[:, :, None] * 10 ** _A[kept], self.weights[kept] / self.weights[kept].sum()
        fractiles = np.array([[_fractiles(each, weights) for each in window] for window in means])
        reaching = np.stack([1 - pdtr(bar - 1, means) @ weights for bar in BARS[1:]], axis=-1)
        reaching = np.insert(reaching, 0, 1.0, axis=-1)
        probability = np.minimum(-np.expm1(-means) @ weights, 1.0)  # the weights' sum is rounded
        return Counts(thresholds, means @ weights, probability, fractiles, reaching)


def _fractiles(means: Floats, weights: Floats) -> np.ndarray:
    """Exact up to 600. Above that, the distribution is interpolated between counts 0.5% apart."""
    reach = 6 * np.sqrt(means) + 6
    top = means[-1] + reach[-1]
    larger = _EXACT_COUNTS * 1.005 ** np.arange(math.log(top / _EXACT_COUNTS, 1.005) + 1)
    grid = np.concatenate([np.arange(min(_EXACT_COUNTS, top)), np.round(larger)])
    below = (grid[:, None] > means).astype(float)
    row, column = np.nonzero(np.abs(grid[:, None] - means) < reach)
    below[row, column] = pdtr(grid[row], means[column])
    return np.ceil(np.interp(FRACTILES, below @ weights, grid)).astype(np.int64)
