"""The shares of a mixture of maps that maximise the sum over the events of probability times log(rate).

`maps` has a row of rates for each map. The last is uniform, and keeps one event's worth of the background, so
that a lone event can still be background.
"""

import numpy as np

from omori.kernels.threads import map_chunks
from omori.support.arrays import Floats

_LEAST = 1e-6
_FALL = 4.0  # the most by which one of Newton's steps divides a share
_CHUNK = 16384  # events, whose maps stay in the memory cache


def crept(shares: Floats, maps: Floats, probability: Floats) -> Floats:
    """After three steps of EM. To reach the maximum it takes hundreds, as the maps are much alike."""

    def slope(first: int, stop: int) -> Floats:
        some = maps[:, first:stop]
        return np.einsum("sj,j->s", some, probability[first:stop] / np.einsum("s,sj->j", shares, some))

    for _ in range(3):
        counts = shares * sum(map_chunks(slope, len(probability), _CHUNK))
        counts[-1] = max(counts[-1], 1.0)
        shares = np.maximum(counts / counts.sum(), _LEAST)
    return shares


def leapt(shares: Floats, maps: Floats, probability: Floats) -> Floats:
    """After a step of Newton's method, within the bounds."""
    from scipy.optimize import nnls

    def products(first: int, stop: int) -> Floats:
        some = maps[:, first:stop]
        scaled = some * (np.sqrt(probability[first:stop]) / np.einsum("s,sj->j", shares, some))
        return scaled @ scaled.T

    count, information = probability.sum(), np.sum(map_chunks(products, len(probability), _CHUNK), axis=0)
    slope = information @ shares - count
    factor = np.linalg.cholesky(information + np.diag(1e-6 * np.diag(information) + 1e-9))
    least = np.maximum(shares / _FALL, _LEAST)
    least[-1] = max(least[-1], 1 / (count + 1))
    goal = factor.T @ (shares - least) + np.linalg.solve(factor, slope)
    moved = least + nnls(factor.T, goal, maxiter=100 * len(shares))[0]
    return moved / moved.sum()
