"""The likelihood of a sequence under ETAS in time, when a busy network misses events.

Above the floor m0, t days after a mainshock M, the true rate is

    R(t) = background + 10^(a_main + M - m0) (t + c)^-p + sum_i 10^(a + b (m_i - m0)) (t - t_i + c)^-p

(van der Elst et al. 2022). An event is missed if a larger one came within the blind time T (Hainzl 2016), so
with x = 10^(-b (m - m0)),

    ln L = sum_j [ln(b ln(10) x_j R_j) - T R_j x_j] - integral of (1 - exp(-T R)) / T.
"""

import dataclasses
import math

import numpy as np

from omori.aftershock_forecast.regimes import Etas
from omori.aftershock_forecast.sequence import Sequence
from omori.process.quadrature import nodes_between
from omori.process.triggering.omori import OmoriLaw
from omori.support.arrays import Floats

NAMES = ("a_main", "a", "p", "log_c", "b", "log_blind_time")
"""The parameters, in their order. Logarithms are to base 10, and times in days."""
LN10 = math.log(10)


def floor_shift(published: Etas, floor: float) -> float:
    """What to add to a published a, so that an event has as many aftershocks in all above another floor.

    Each unit of magnitude triggers equally, so with fewer of them in the catalog each is credited with more.
    """
    return math.log10((published.highest - published.lowest) / max(published.highest - floor, 1.0))


class Likelihood:
    """Call it with the values of `NAMES`, whose productivities are on the scale of the `published` ones."""

    def __init__(self, sequence: Sequence, published: Etas):
        self.sequence, self.shift = sequence, floor_shift(published, sequence.floor)
        aftershocks = sequence.aftershocks
        self.parents, self.excess = sequence.parents, aftershocks.m - sequence.floor
        nodes, weights = nodes_between(np.unique([0.0, *aftershocks.t, sequence.elapsed]), 1e-4, 3)
        times = np.concatenate([aftershocks.t, nodes])
        order = np.argsort(times, kind="stable")
        self.times, self.weights = times[order], np.concatenate([np.zeros(len(aftershocks)), weights])[order]
        self.at_events = np.argsort(order)[: len(aftershocks)]

    def laws(self, values: Floats) -> tuple[OmoriLaw, OmoriLaw]:
        """The triggering of the mainshock, and of every other event."""
        a_main, a, p, log_c, b, _ = values
        others = OmoriLaw(10 ** (a + self.shift), 10**log_c, b * LN10, p, self.sequence.floor)
        return dataclasses.replace(others, K=10 ** (a_main + self.shift), alpha=LN10), others

    def height(self, values: Floats) -> float:
        return self._terms(values)[0]

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""
        height, rate, main, (others, by_c, by_p, by_alpha), x, missed = self._terms(values)
        p, c, b, blind = values[2], 10 ** values[3], values[4], 10 ** values[5]
        by_rate = -self.weights * (1 - missed)
        by_rate[self.at_events] += 1 / rate[self.at_events] - blind * x
        hidden = blind * rate[self.at_events] * x
        gradient = [
            LN10 * by_rate @ main,
            LN10 * by_rate @ others,
            by_rate @ (by_p - main * np.log(self.times + c)),
            LN10 * c * by_rate @ (by_c - main * p / (self.times + c)),
            LN10 * (by_rate @ by_alpha + self.excess @ (hidden - 1)) + len(x) / b,
            LN10 * (self.weights @ (missed / blind - rate * (1 - missed)) - hidden.sum()),
        ]
        return height, np.array(gradient)

    def missed(self, values: Floats) -> float:
        """The expected number of events above the floor that were not recorded."""
        _, rate, _, _, _, missed = self._terms(values)
        return float(self.weights @ (rate - missed / 10 ** values[5]))

    def _terms(self, values: Floats) -> tuple[float, Floats, Floats, Floats, Floats, Floats]:
        """The last is the chance that an event at the floor is missed."""
        (first, law), blind = self.laws(values), 10 ** values[5]
        main = first.strength(self.sequence.mainshock.m) * (self.times + law.c) ** -law.p
        others = law.rates(self.parents, self.times)
        rate = self.sequence.background + main + others[0]
        x, seen, missed = np.exp(-law.alpha * self.excess), rate[self.at_events], -np.expm1(-blind * rate)
        height = np.sum(np.log(law.alpha * x * seen) - blind * seen * x) - self.weights @ missed / blind
        return float(height), rate, main, others, x, missed
