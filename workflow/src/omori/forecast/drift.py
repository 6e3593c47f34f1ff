"""How far the background's rate wanders, as the fit's own past shows.

Swarms, slow slip and changes in a network make real counts vary more than a steady model allows.
"""

import math

import numpy as np
from scipy import special

from omori.estimation.hawkes import Hawkes
from omori.support.arrays import Floats

_PERIODS = 20
_LEVEL = 0.05  # of the test, so that a right model's ranges are seldom widened
_MOST = 1.0
_GOLDEN = (math.sqrt(5) - 1) / 2


def drift(model: Hawkes) -> float:
    """The standard deviation of the log of the background's rate, from one period to another.

    It is the scatter of the counts about the model's own, over the background's share of them.
    """
    edges = np.linspace(0, model.window.duration, _PERIODS + 1)
    excess = scatter(np.histogram(model.events.targets.t, edges)[0], model.integrate(edges)[:, 0])
    variation = excess * model.n_events / max(model.n_background, 1.0)
    return min(math.sqrt(math.log1p(variation**2)), _MOST)


def scatter(counts: Floats, expected: Floats) -> float:
    """The v for which counts have the variance expected + (v expected)^2, widened for a new period.

    It brings Pearson's statistic down to its degrees of freedom (Breslow 1984), and is 0 if that statistic
    shows no excess over Poisson counts. A factor that is common to all periods does not count.
    """
    expected, freedom = np.maximum(expected, 1e-9), len(counts) - 1
    expected *= counts.sum() / expected.sum()
    squares = (counts / expected - 1) ** 2

    def pearson(extra: float) -> float:
        return float(np.sum(squares / (1 / expected + extra)))

    if not special.chdtrc(freedom, pearson(0.0)) < _LEVEL:
        return 0.0
    from scipy.optimize import brentq  # the jobs that only simulate need not load it

    extra = brentq(lambda extra: pearson(extra) - freedom, 0.0, 2 * squares.sum() / freedom)
    return math.sqrt(extra * (1 + 1 / len(counts)))


def log_factors(rng: np.random.Generator, spread: float, pairs: int) -> Floats:
    """Normal, in opposite pairs, and such that the factors average 1 and leave the expected count alone.

    Their quantiles advance by the golden ratio, so that the first few already cover the law evenly.
    """
    normal = special.ndtri((rng.random() + _GOLDEN * np.arange(pairs)) % 1)
    return spread * np.column_stack([normal, -normal]).ravel() - spread**2 / 2
