"""Gaussians that are summed only at each source's nearest neighbours, which are listed by distance."""

import math

import numpy as np

from omori.kernels.gaussian import half_to_the
from omori.kernels.jit import kernel
from omori.support.arrays import Bools, Floats, Ints

REACH = 4.0
"""Widths beyond which a Gaussian is left out: it is then 3e-4 of its peak."""


@kernel
def tabulate(
    distance: Floats, widened: Bools, widths: Floats, mass: Floats, counts: Ints, values: Floats
) -> int:
    """Put each source's density at its first `counts` neighbours in `values`, and return how many in all.

    Source i has widths[i, 0], but widths[i, 1] at the first neighbours if they are `widened`. Its density
    is divided by its `mass`.
    """
    used = 0
    for i in range(len(distance)):
        count, width = 0, widths[i, 0]
        for k in range(distance.shape[1]):
            count += distance[i, k] < REACH * width
        scale, peak = 0.5 / math.log(2.0) / width**2, np.float32(0.5 / math.pi / width**2 / mass[i])
        row = values[used : used + distance.shape[1]]
        for k in range(count):
            row[k] = peak * half_to_the(np.float32(distance[i, k] ** 2 * scale))
        for k in range(widened.shape[1]):
            width = widths[i, 1] if widened[i, k] else widths[i, 0]
            z = distance[i, k] / width
            if widened[i, k] or k >= count:
                row[k] = math.exp(-0.5 * z * z) * 0.5 / math.pi / width**2 / mass[i] if z < REACH else 0.0
        counts[i] = count = max(count, widened.shape[1])
        used += count
    return used


@kernel
def scatter(near: Ints, counts: Ints, values: Floats, weights: Floats, out: Floats) -> None:
    """Add what `tabulate` found, times each source's weight, to `out` at its neighbours, `near`."""
    used = np.uint64(0)
    for i in range(len(counts)):
        weight, count = weights[i], np.uint64(counts[i])
        for k in range(count):
            out[near[i, k]] += weight * values[used + k]
        used += count
