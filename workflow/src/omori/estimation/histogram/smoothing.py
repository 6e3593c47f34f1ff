"""A weak prior that a histogram's logarithm is nearly straight, for bins that hold too few pairs.

The bends have Student's law, so that one which the pairs insist on costs little more than a slight one. The
estimate is the posterior's mode: a penalised Poisson regression (Eilers and Marx 1996), with its penalty
reweighted at each step (Lange, Little and Taylor 1989).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from omori.estimation.prior import WEAK
from omori.support.arrays import Floats

_TAILS = 4.0  # the degrees of freedom of a bend
_STEPS = 20


def bend_cost(bends: Floats) -> float:
    """Minus the log prior of these bends, which are in units of their scale."""
    return float((_TAILS + 1) / 2 * np.log1p(bends**2 / _TAILS).sum())


def stiffness(rows: Floats, heights: Floats) -> Floats:
    """The quadratic form that touches the cost of the bends `rows @ heights` there, and lies above it."""
    return (rows.T * ((_TAILS + 1) / (_TAILS + (rows @ heights) ** 2))) @ rows


@dataclass(frozen=True)
class Straight:
    """The prior for logarithms at some places.

    `bend` is the scale of their second differences if the places are `spacing` apart or closer. Over wider
    gaps it grows as for a slope that is a random walk. The slope from end to end is normal.
    """

    bend: float
    spacing: float
    slope: float
    slope_error: float

    def cost(self, places: Floats, logs: Floats) -> float:
        """Minus the log prior."""
        bends, ends = _rows(self, places.tobytes())
        return bend_cost(bends @ logs) + float(ends @ logs - self.slope / self.slope_error) ** 2 / 2

    def near(self, places: Floats, logs: Floats) -> tuple[Floats, Floats]:
        """The gradient of the log prior, and a bound on minus its Hessian."""
        bends, ends = _rows(self, places.tobytes())
        penalty = stiffness(bends, logs) + np.outer(ends, ends)
        return ends * self.slope / self.slope_error - penalty @ logs, penalty

    def estimate(self, places: Floats, pairs: Floats, exposure: Floats, last: Floats) -> Floats:
        """Pairs per unit of exposure, from the `last` such. The expected pairs add up to those given."""
        total, seen = pairs.sum(), exposure > 1e-280
        if not (total > 0 and seen.any()):
            return np.zeros(len(pairs))
        logs = np.log(np.maximum(last, 1e-30 * last.max() + 1e-300))
        for _ in range(_STEPS):
            shares, (pull, penalty) = _shares(logs, exposure), self.near(places, logs)
            score = pairs - total * shares + pull
            step = np.linalg.solve(_information(total, shares) + penalty + _level(len(logs)), score)
            logs += step / max(1.0, longest := np.abs(step).max())
            if longest < 0.01:
                break
        heights = np.exp(logs - logs[seen].max())
        return heights * (total / (heights @ exposure))

    def freedom(self, places: Floats, pairs: Floats, heights: Floats) -> float:
        """The effective number of parameters in the shape of an estimate, which leaves out its level."""
        penalty = self.near(places, np.log(heights + 1e-300))[1] + _level(len(pairs))
        information = _information(pairs.sum(), pairs / max(pairs.sum(), 1e-300))
        return float(np.trace(np.linalg.solve(information + penalty, information)))


LAGS = Straight(0.15, np.log(10) / 3, -1.0, 1.0)
"""For log g against log lag: a line is a power law, such as Omori's."""
MAGNITUDES = Straight(0.15, 0.5, WEAK["alpha"].centre, WEAK["alpha"].spread)
"""For log kappa against magnitude."""


@lru_cache(8)
def _rows(prior: Straight, packed: bytes) -> tuple[Floats, Floats]:
    """What takes the logarithms to their bends, and to their slope, each in units of its scale."""
    places = np.frombuffer(packed)
    gaps, each = np.maximum(np.diff(places), 0.01 * np.ptp(places) / len(places)), np.eye(len(places))
    around = (gaps[1:] + gaps[:-1])[:, None] / 2
    bends = np.diff(np.diff(each, axis=0) / gaps[:, None], axis=0) * around
    bends /= prior.bend * np.maximum(around / prior.spacing, 1) ** 1.5
    return bends, (each[-1] - each[0]) / (np.ptp(places) or 1.0) / prior.slope_error


def _shares(logs: Floats, exposure: Floats) -> Floats:
    expected = np.exp(logs - logs.max()) * exposure + 1e-300
    return expected / expected.sum()


def _information(total: float, shares: Floats) -> Floats:
    return total * (np.diag(shares) - np.outer(shares, shares))


def _level(n: int) -> Floats:
    """Holds the mean of the logarithms, which neither the shares nor the prior depend on."""
    return np.full((n, n), 1 / n)
