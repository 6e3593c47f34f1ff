"""Sums of Gaussians by way of a mesh. Places and widths are in mesh steps.

A Gaussian of variance w^2 is one of variance w^2 - 2 convolved with one of variance 2. `spread` puts the
first on the mesh, and `gather` convolves by the trapezoid rule. For w >= 2 the rule's relative error is
below 4 exp(-2 pi^2) = 1.1e-8. `refine` moves one mesh onto a finer one, so that a single `gather` reads both.
Its error is below 2e-7.
"""

import math

import numpy as np

from omori.kernels.fastmath import exp
from omori.kernels.gaussian import REACH, half_to_the
from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats

LEAST_WIDTH = 2.0
MARGIN = 8
"""`gather` reads this many nodes to each side of a point."""
TILE = 4.0
"""`spread` adds up to four successive sources in one pass, if they lie this close in x and y."""
_VARIANCE = 2.0
_BATCH = 64
_HALVINGS = 0.5 / math.log(2.0)
_COUNTING = np.arange(64, dtype=np.float32)


@inline
def _profile(centre: float, variance: float, peak: float, count: int, out: Floats) -> None:
    """peak exp(-(k - centre)^2 / (2 variance)) for k below `count`, to single precision."""
    nearest = np.rint(centre)
    whole, rest, scale = np.float32(nearest), np.float32(centre - nearest), np.float32(_HALVINGS / variance)
    for k in range((count + 7) & ~7):
        offset = (_COUNTING[k] - whole) - rest
        out[k] = peak * half_to_the(offset * offset * scale)


@kernel
def spread(x: Floats, y: Floats, width: Floats, weight: Floats, mesh: Floats) -> None:
    """Add each source to `mesh`, whose node [row, column] is at (column, row). Widths are from 2 to 4."""
    across, up = np.zeros((4, 64)), np.zeros((4, 64))
    stop = 0
    while stop < len(x):
        first, left, right, bottom, top = stop, np.inf, -np.inf, np.inf, -np.inf
        while stop < min(first + 4, len(x)) and max(abs(x[stop] - x[first]), abs(y[stop] - y[first])) <= TILE:
            reach = REACH * math.sqrt(width[stop] ** 2 - _VARIANCE)
            left, right = min(left, x[stop] - reach), max(right, x[stop] + reach)
            bottom, top = min(bottom, y[stop] - reach), max(top, y[stop] + reach)
            stop += 1
        stop = max(stop, first + 1)
        west, south = max(math.ceil(left), 0), max(math.ceil(bottom), 0)
        columns = min(math.floor(right) + 1, mesh.shape[1]) - west
        rows = min(math.floor(top) + 1, mesh.shape[0]) - south
        if columns <= 0 or rows <= 0:
            continue
        columns = min((columns + 15) & ~15, mesh.shape[1] - west)  # whole vectors are quicker
        for k in range(4):
            j = min(first + k, stop - 1)
            variance = width[j] ** 2 - _VARIANCE
            if j == first + k and weight[j] > 1e-100:
                _profile(x[j] - west, variance, 1.0, columns, across[k])
                _profile(y[j] - south, variance, weight[j] / (2.0 * math.pi * variance), rows, up[k])
            else:
                up[k] = 0.0
        for r in range(rows):
            a, b, c, d = up[0, r], up[1, r], up[2, r], up[3, r]
            row, start = np.uint64(south + r), np.uint64(west)
            for i in range(np.uint64(columns)):
                mesh[row, start + i] += (
                    a * across[0, i] + b * across[1, i] + c * across[2, i] + d * across[3, i]
                )


@inline
def _profiles(places: Floats, out: Floats, ratio: Floats) -> None:
    """out[k, i]: the weight of the k-th node around place i."""
    scale = -0.5 / _VARIANCE
    for i in range(len(places)):
        first = np.floor(places[i]) - (MARGIN - 1) - places[i]
        out[0, i], ratio[i] = exp(scale * first**2), exp(scale * (2.0 * first + 1.0))
    for k in range(1, 2 * MARGIN):
        growth = math.exp(2.0 * scale * (k - 1))
        for i in range(len(places)):
            out[k, i] = out[k - 1, i] * ratio[i] * growth


@kernel
def gather(x: Floats, y: Floats, mesh: Floats, scale: float, out: Floats) -> None:
    """Add `scale` times the sum at each point. Points are at least `MARGIN` nodes from the mesh's edge."""
    across, up, ratio = np.empty((2 * MARGIN, _BATCH)), np.empty((2 * MARGIN, _BATCH)), np.empty(_BATCH)
    weights = np.empty(2 * MARGIN)
    nodes = np.uint64(min(2 * MARGIN, mesh.shape[1]))  # as a constant, its loop would not be vectorised
    for base in range(0, len(x), _BATCH):
        px, py = x[base : base + _BATCH], y[base : base + _BATCH]
        _profiles(px, across, ratio)
        _profiles(py, up, ratio)
        for i in range(len(px)):
            west, south = np.uint64(np.int64(px[i]) - (MARGIN - 1)), np.uint64(np.int64(py[i]) - (MARGIN - 1))
            for k in range(2 * MARGIN):
                weights[k] = across[k, i]
            total = 0.0
            for c in range(nodes):
                column = 0.0
                for r in range(np.uint64(2 * MARGIN)):
                    column += up[r, i] * mesh[south + r, west + c]
                total += column * weights[c]
            out[base + i] += total * scale / (2.0 * math.pi * _VARIANCE)


@kernel
def refine(coarse: Floats, ratio: float, fine: Floats) -> None:
    """Add the rows of `coarse` to those of `fine`, which are `ratio` times closer. Row `MARGIN` is common.

    They are convolved with what `gather` adds on the coarse mesh beyond what it adds on the fine one.
    """
    variance, weights = _VARIANCE * (1.0 - ratio**-2), np.empty(2 * MARGIN)
    peak = 1.0 / (ratio * math.sqrt(2.0 * math.pi * variance))
    for row in range(len(fine)):
        place = MARGIN + (row - MARGIN) / ratio
        first = min(max(int(place) - (MARGIN - 1), 0), len(coarse) - 2 * MARGIN)
        for k in range(2 * MARGIN):
            weights[k] = peak * exp(-0.5 * (first + k - place) ** 2 / variance)
        for column in range(np.uint64(fine.shape[1])):
            total = 0.0
            for k in range(np.uint64(2 * MARGIN)):
                total += weights[k] * coarse[np.uint64(first) + k, column]
            fine[row, column] += total
