"""Newton steps for g and the background's level, in time alone."""

import numpy as np

from omori.estimation.histogram.smoothing import LAGS
from omori.process.triggering.histogram_lags import LagPairs
from omori.support.arrays import Floats


def plain_step(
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
    aim = pairs.intensity(goal[:-1], kappa, mu * goal[-1])
    for length in 0.9 / 3.0 ** np.arange(5):
        new, moved = old + length * (goal - old), intensity + length * (aim - intensity)
        if _log_ratio(moved, intensity) >= cost @ (new - old):
            return new[:-1], float(new[-1]), moved
    return g, 1.0, intensity


def smoothed_step(
    pairs: LagPairs, g: Floats, kappa: Floats, mu: Floats, cost: Floats, places: Floats
) -> tuple[Floats, float, Floats]:
    """The same under the weak prior, and in logarithms. `places` are those of the lags."""
    old, intensity = np.append(g, 1.0), pairs.intensity(g, kappa, mu)
    if not (g > 0).all():
        return g, 1.0, intensity
    information, logs = pairs.information(kappa, mu, intensity), np.log(g)
    pull, penalty = LAGS.near(places, logs)
    slope = old * (information @ old - cost)
    curvature = information * np.outer(old, old) + np.diag(np.maximum(-slope, 0) + 1e-9)
    curvature[:-1, :-1] += penalty
    step = np.linalg.solve(curvature, slope + np.append(pull, 0))
    step /= max(1.0, np.abs(step).max())
    for length in 3.0 ** -np.arange(5):
        new = old * np.exp(length * step)
        moved = pairs.intensity(new[:-1], kappa, mu * new[-1])
        gain = _log_ratio(moved, intensity) - cost @ (new - old)
        if gain >= LAGS.cost(places, logs + length * step[:-1]) - LAGS.cost(places, logs):
            return new[:-1], float(new[-1]), moved
    return g, 1.0, intensity


def _log_ratio(new: Floats, old: Floats) -> float:
    """Summed over the events that have an intensity."""
    ratio = np.divide(new, old, out=np.ones(len(old)), where=old > 0)
    return float(np.log(ratio, out=ratio).sum())
