"""Telling two modes of a sample apart, with a mixture of two normal laws."""

import numpy as np

from omori.support.arrays import Floats

_BINS = 200
_STARTS = np.array([0.1, 0.5, 0.9])  # the shares of the sample that start in the lower law
_ITERATIONS = 500


def boundary(values: Floats) -> float | None:
    """Where the likeliest mixture's two parts are equally dense, or None if it has only one mode."""
    counts, edges = np.histogram(values, _BINS)
    x, step, mass = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0], counts / len(values)
    lower = np.clip((_STARTS[:, None] - (np.cumsum(mass) - mass)) / np.maximum(mass, 1e-300), 0, 1)
    member = np.stack([lower, 1 - lower], axis=1)  # start, part, bin
    narrowest = step**2 + 0.01 * np.var(values)  # so that no part shrinks onto a few values
    for _ in range(_ITERATIONS):
        weights = member * mass + 1e-300
        share = weights.sum(axis=2, keepdims=True)
        mean = (weights * x).sum(axis=2, keepdims=True) / share
        variance = np.maximum((weights * (x - mean) ** 2).sum(axis=2, keepdims=True) / share, narrowest)
        parts = share * np.exp(-((x - mean) ** 2) / (2 * variance)) / np.sqrt(variance) + 1e-300
        member = parts / parts.sum(axis=1, keepdims=True)
    best = (np.log(parts.sum(axis=1)) @ mass).argmax()
    order = mean[best, :, 0].argsort()
    (low, high), (left, right) = parts[best, order], mean[best, order, 0]
    slope = np.diff(np.concatenate([[0], low + high, [0]]))
    between = (x >= left) & (x <= right)
    if ((slope[:-1] > 0) & (slope[1:] < 0)).sum() < 2 or not between.any():
        return None
    return float(np.interp(0, np.log(high / low)[between], x[between]))
