"""The shares of a mixture of maps that maximise the sum over the events of probability times log(rate).

`maps` has a row of rates for each map. The last is uniform, and keeps one event's worth of the background, so
that a lone event can still be background.
"""

import numpy as np

from omori.support.arrays import Floats

_LEAST = 1e-6
_FALL = 4.0  # the most by which one of Newton's steps divides a share


def crept(shares: Floats, maps: Floats, probability: Floats) -> Floats:
    """After three steps of EM. To reach the maximum it takes hundreds, as the maps are much alike."""
    for _ in range(3):
        counts = shares * np.einsum("sj,j->s", maps, probability / np.einsum("s,sj->j", shares, maps))
        counts[-1] = max(counts[-1], 1.0)
        shares = np.maximum(counts / counts.sum(), _LEAST)
    return shares


def leapt(shares: Floats, maps: Floats, probability: Floats) -> Floats:
    """After a step of Newton's method, within the bounds."""
    from scipy.optimize import nnls

    count, root = probability.sum(), np.sqrt(probability)
    scaled = maps * (root / np.einsum("s,sj->j", shares, maps))
    information, slope = scaled @ scaled.T, np.einsum("sj,j->s", scaled, root) - count
    factor = np.linalg.cholesky(information + np.diag(1e-6 * np.diag(information) + 1e-9))
    least = np.maximum(shares / _FALL, _LEAST)
    least[-1] = max(least[-1], 1 / (count + 1))
    goal = factor.T @ (shares - least) + np.linalg.solve(factor, slope)
    moved = least + nnls(factor.T, goal, maxiter=100 * len(shares))[0]
    return moved / moved.sum()
