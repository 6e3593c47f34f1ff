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
from omori.kernels.jit import exact_kernel, helper, kernel
from omori.kernels.lanes import WIDTH, double, load, single, store, total
from omori.support.arrays import Floats

LEAST_WIDTH = 2.0
MARGIN = WIDTH // 2
"""`gather` reads this many nodes to each side of a point."""
TILE = 4.0
"""`spread` adds up successive sources in one pass, if they lie this close in x and y."""
_VARIANCE = 2.0
_BATCH = 16
_HALVINGS = 0.5 / math.log(2.0)
_LONGEST = 4 * WIDTH  # the nodes that a batch reaches along a side
_FAINT = 1e-30  # starts each sum, which is then never subnormal


@helper
def _powers(centre: float, variance: float, count: int, nodes: Floats, out: Floats, first: int) -> None:
    """From out[first] on, how often a Gaussian has halved at each of `count` `nodes`, in whole lanes."""
    nearest = np.rint(centre)
    for k in range(0, count, WIDTH):
        offset = (load(nodes, k) - nearest) - (centre - nearest)
        store(out, first + k, offset * offset * (_HALVINGS / variance))


@helper
def _halve(powers: Floats, count: int) -> None:
    for k in range(count):
        powers[k] = half_to_the(powers[k])


@exact_kernel
def spread(x: Floats, y: Floats, width: Floats, weight: Floats, mesh: Floats) -> None:
    """Add each source to `mesh`, whose node [row, column] is at (column, row). Widths are from 2 to 4.

    The last `WIDTH` columns are only room to write in. Within a batch, sums are in single precision.
    """
    nodes, profiles = np.empty(_LONGEST, np.float32), np.empty(2 * _LONGEST * _BATCH, np.float32)
    for k in range(_LONGEST):
        nodes[k] = k
    stop, line = 0, mesh.shape[1]
    while stop < len(x):
        first, left, right, bottom, top, most = stop, np.inf, -np.inf, np.inf, -np.inf, 0.0
        while (
            stop < min(first + _BATCH, len(x))
            and max(abs(x[stop] - x[first]), abs(y[stop] - y[first])) <= TILE
        ):
            reach = REACH * math.sqrt(width[stop] ** 2 - _VARIANCE)
            left, right = min(left, x[stop] - reach), max(right, x[stop] + reach)
            bottom, top = min(bottom, y[stop] - reach), max(top, y[stop] + reach)
            most, stop = max(most, weight[stop]), stop + 1
        stop = max(stop, first + 1)
        west, south = max(math.ceil(left), 0), max(math.ceil(bottom), 0)
        columns = (min(math.floor(right) + 1, line - WIDTH) - west + WIDTH - 1) // WIDTH * WIDTH
        rows = min(math.floor(top) + 1, len(mesh)) - south
        if columns <= 0 or rows <= 0 or most < 1e-100:
            continue
        each = columns + (rows + WIDTH - 1) // WIDTH * WIDTH
        for j in range(first, stop):
            variance = width[j] ** 2 - _VARIANCE
            _powers(x[j] - west, variance, columns, nodes, profiles, (j - first) * each)
            _powers(y[j] - south, variance, rows, nodes, profiles, (j - first) * each + columns)
        _halve(profiles, (stop - first) * each)
        for j in range(first, stop):
            peak = weight[j] / most / (width[j] ** 2 - _VARIANCE)
            for k in range((j - first) * each, (j - first) * each + columns, WIDTH):
                store(profiles, k, load(profiles, k) * (peak if peak > 1e-18 else 0.0))
        for row in range(0, rows, 4):
            for column in range(0, columns, WIDTH):
                a = b = c = d = single(_FAINT)
                for k in range(0, (stop - first) * each, each):
                    across, up = load(profiles, k + column), np.uint64(k + columns + row)
                    a += across * profiles[up]
                    b += across * profiles[up + np.uint64(1)]
                    c += across * profiles[up + np.uint64(2)]
                    d += across * profiles[up + np.uint64(3)]
                for r in range(min(4, rows - row)):
                    at = (south + row + r) * line + west + column
                    store(mesh, at, load(mesh, at) + double(a) * (most / (2.0 * math.pi)))
                    a, b, c = b, c, d


@exact_kernel
def gather(x: Floats, y: Floats, mesh: Floats, scale: float, out: Floats) -> None:
    """Add `scale` times the sum at each point. Points are at least `MARGIN` nodes from the mesh's edge."""
    nodes, profiles = np.empty(WIDTH, np.float32), np.empty(2 * WIDTH * _BATCH, np.float32)
    for k in range(WIDTH):
        nodes[k] = k - (MARGIN - 1)
    line = mesh.shape[1]
    for first in range(0, len(x), _BATCH):
        stop = min(first + _BATCH, len(x))
        for i in range(first, stop):
            _powers(x[i] - np.floor(x[i]), _VARIANCE, WIDTH, nodes, profiles, 2 * WIDTH * (i - first))
            _powers(y[i] - np.floor(y[i]), _VARIANCE, WIDTH, nodes, profiles, 2 * WIDTH * (i - first) + WIDTH)
        _halve(profiles, 2 * WIDTH * (stop - first))
        for i in range(first, stop):
            at = (np.int64(y[i]) - (MARGIN - 1)) * line + np.int64(x[i]) - (MARGIN - 1)
            own, sums = 2 * WIDTH * (i - first), double(0.0)
            for row in range(WIDTH):
                sums += load(mesh, at + row * line) * profiles[np.uint64(own + WIDTH + row)]
            out[i] += total(sums * load(profiles, own)) * (scale / (2.0 * math.pi * _VARIANCE))


@kernel
def refine(coarse: Floats, ratio: float, start: int, stop: int, fine: Floats) -> None:
    """Fill some rows of `fine`, which are `ratio` times closer than `coarse`'s. Row `MARGIN` is common.

    They are convolved with what `gather` adds on the coarse mesh beyond what it adds on the fine one.
    """
    variance, weights = _VARIANCE * (1.0 - ratio**-2), np.empty(2 * MARGIN)
    peak = 1.0 / (ratio * math.sqrt(2.0 * math.pi * variance))
    for row in range(start, stop):
        place = MARGIN + (row - MARGIN) / ratio
        first = min(max(int(place) - (MARGIN - 1), 0), len(coarse) - 2 * MARGIN)
        for k in range(2 * MARGIN):
            weights[k] = peak * exp(-0.5 * (first + k - place) ** 2 / variance)
        for column in range(np.uint64(fine.shape[1])):
            total = 0.0
            for k in range(np.uint64(2 * MARGIN)):
                total += weights[k] * coarse[np.uint64(first) + k, column]
            fine[row, column] = total
