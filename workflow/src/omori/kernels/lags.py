"""Sums over the pairs in each lag bin, as differences of running sums. The cost is linear in the events."""

import numpy as np

from omori.kernels.jit import exact_kernel, kernel
from omori.support.arrays import Floats, Ints

_BLOCK = 128


@exact_kernel
def add_parents(bounds: Ints, running: Floats, height: Floats, out: Floats) -> None:
    """Add to out[i] each bin's height times the weight of parents bounds[i, k + 1] to bounds[i, k]."""
    for i in range(len(out)):
        total, upper = out[i], running[bounds[i, 0]]
        for k in range(len(height)):
            lower = running[bounds[i, k + 1]]
            total += height[k] * (upper - lower)
            upper = lower
        out[i] = total


@exact_kernel
def add_children(bounds: Ints, running: Floats, types: Ints, out: Floats) -> None:
    """Add to out[types[j], k] the weight of children bounds[j, k] to bounds[j, k + 1]."""
    for j in range(len(types)):
        row, lower = out[types[j]], running[bounds[j, 0]]
        for k in range(len(row)):
            upper = running[bounds[j, k + 1]]
            row[k] += upper - lower
            lower = upper


@kernel
def add_products(bounds: Ints, running: Floats, background: Floats, inverse: Floats, out: Floats) -> None:
    """Add to `out` the sum over children of z z', where z is the weight of parents in each bin and then the
    background, all times the child's `inverse` intensity."""
    bins = bounds.shape[1] - 1
    z = np.zeros((bins + 1, _BLOCK))
    for first in range(0, len(inverse), _BLOCK):
        n = min(_BLOCK, len(inverse) - first)
        for row in range(n):
            i = first + row
            for k in range(bins):
                z[k, row] = (running[bounds[i, k]] - running[bounds[i, k + 1]]) * inverse[i]
            z[bins, row] = background[i] * inverse[i]
        for a in range(bins + 1):
            for b in range(a + 1):
                total = 0.0
                for row in range(n):
                    total += z[a, row] * z[b, row]
                out[a, b] += total
                out[b, a] = out[a, b]
