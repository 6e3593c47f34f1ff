"""Counting the pairs of points at each distance."""

import math

import numpy as np

from omori.kernels.jit import exact_kernel
from omori.support.arrays import Floats, Ints


def count_close_pairs(x: Floats, y: Floats, group: Ints, step: float, out: Ints) -> None:
    """Add each pair of points to the column for its distance in steps, if there is one.

    Row 0 of `out` takes every pair, and row g + 1 those within group g. The plane is cut into strips as
    high as the last column's distance, which are laid end to end, so that near points are near in order.
    """
    if len(x):
        reach = step * out.shape[1]
        length = np.ptp(x) + 3 * reach
        along = x - x.min() + length * np.floor((y - y.min()) / reach)
        order = np.argsort(along)
        _count(x[order], y[order], group[order], along[order], length, step, out)


@exact_kernel
def _count(x: Floats, y: Floats, group: Ints, along: Floats, length: float, step: float, out: Ints) -> None:
    reach, near = step * out.shape[1], np.empty(len(x) + 1, np.int64)
    for shift in (0.0, length):  # the point's own strip, then the next
        first = stop = 0
        for i in range(len(x)):
            while first < len(x) and (first <= i or along[first] < along[i] + shift - reach):
                first += 1
            while stop < len(x) and along[stop] < along[i] + shift + reach:
                stop += 1
            count = 0
            for j in range(first, stop):  # without a branch, which could not be predicted
                near[count] = j
                count += (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2 < reach * reach
            for k in range(count):
                j = near[k]
                distance = math.sqrt((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2)
                column = min(int(distance / step), out.shape[1] - 1)
                out[0, column] += 1
                out[group[i] + 1, column] += group[i] == group[j]
