"""The plain maximisation step for one class of parent. In numpy it would be most of a small fit's time."""

import numpy as np

from omori.kernels.jit import exact_kernel, helper
from omori.support.arrays import Floats

TINY = 1e-280
"""An exposure or a total below this counts as none."""


@helper
def _divide(pairs: Floats, seen: Floats) -> float:
    """In place. Returns the sum."""
    total = 0.0
    for k in range(len(pairs)):
        pairs[k] = pairs[k] / seen[k] if seen[k] > TINY else 0.0
        total += pairs[k]
    return total


@helper
def _normalise(values: Floats, total: float) -> None:
    for k in range(len(values)):
        values[k] = values[k] / total if total > TINY else 1.0 / len(values)


@exact_kernel
def fit_in_turn(
    mass: Floats, exposure: Floats, kappa: Floats, space: Floats
) -> tuple[Floats, Floats, Floats]:
    """kappa, and the probabilities of the lag and space bins, from the last `kappa` and `space`.

    `mass` and `exposure` are by lag, magnitude and space. See `estimation.histogram.maximisation`.
    """
    lags, magnitudes, cells = exposure.shape
    by_lag, by_magnitude, by_space = np.zeros(lags), np.zeros(magnitudes), np.zeros(cells)
    in_lag, in_magnitude, in_space = np.zeros(lags), np.zeros(magnitudes), np.zeros(cells)
    for k in range(lags):
        for a in range(magnitudes):
            pairs = seen = 0.0
            for s in range(cells):
                by_space[s] += mass[k, a, s]
                pairs, seen = pairs + mass[k, a, s], seen + exposure[k, a, s] * space[s]
            by_lag[k] += pairs
            by_magnitude[a] += pairs
            in_lag[k] += kappa[a] * seen
    total = _divide(by_lag, in_lag)
    over_lags = np.zeros((magnitudes, cells))
    for k in range(lags):
        for a in range(magnitudes):
            for s in range(cells):
                over_lags[a, s] += by_lag[k] * exposure[k, a, s]
    for a in range(magnitudes):
        for s in range(cells):
            in_space[s] += kappa[a] * over_lags[a, s]
    _normalise(by_space, _divide(by_space, in_space))
    for a in range(magnitudes):
        for s in range(cells):
            in_magnitude[a] += over_lags[a, s] * by_space[s]
    _divide(by_magnitude, in_magnitude)
    for a in range(magnitudes):
        by_magnitude[a] *= total
    _normalise(by_lag, total)
    return by_magnitude, by_lag, by_space
