"""Spreading weighted points over a lattice of unit cells, each by a Gaussian of its own shape."""

import math

import numpy as np

from omori.kernels.jit import exact_kernel, inline
from omori.support.arrays import Floats

REACH = 5.0
"""Standard deviations beyond which a Gaussian is left out."""
_STEPS = 512  # of the table, to a standard deviation
_TABLE = np.array([0.5 * math.erfc(-(k / _STEPS - REACH) / math.sqrt(2)) for k in range(10 * _STEPS + 2)])
_MOST_STRIPS = 64


@inline
def _normal_cdf(z: float) -> float:
    """To 2e-7, and constant beyond the reach."""
    position = (min(max(z, -REACH), REACH) + REACH) * _STEPS
    k = int(position)
    return _TABLE[k] + (position - k) * (_TABLE[k + 1] - _TABLE[k])


@exact_kernel
def spread(sources: Floats, inside: Floats, out: Floats) -> None:
    """Share each source's weight among out[row, column], by its mass in each cell times `inside`.

    A row of `sources` is x, y, weight, the standard deviation of y, and the slope and standard deviation of
    x given y. A tilted Gaussian is integrated in strips, over each of which the mean of x moves by at most
    half its standard deviation.
    """
    rows, columns = out.shape
    mass = np.zeros((rows, columns))
    for j in range(len(sources)):
        x, y, weight = sources[j, 0], sources[j, 1], sources[j, 2]
        sy, slope, sx = sources[j, 3], sources[j, 4], sources[j, 5]
        south, north = int(max(y - REACH * sy, 0)), int(min(y + REACH * sy + 1, rows))
        wide = REACH * math.sqrt(sx * sx + (slope * sy) ** 2)
        west, east = int(max(x - wide, 0)), int(min(x + wide + 1, columns))
        for row in range(south, north):
            low, high = max(row - y, -REACH * sy), min(row + 1 - y, REACH * sy)
            strips = int(min(2 * abs(slope) * (high - low) / sx + 1, _MOST_STRIPS))
            for strip in range(strips):
                a = (low + (high - low) * strip / strips) / sy
                b = (low + (high - low) * (strip + 1) / strips) / sy
                share = _normal_cdf(b) - _normal_cdf(a)
                if share <= 0:
                    continue
                centre = x
                if slope != 0:
                    mean = (math.exp(-0.5 * a * a) - math.exp(-0.5 * b * b)) / (
                        math.sqrt(2 * math.pi) * share
                    )
                    centre += slope * sy * min(max(mean, a), b)
                first, stop = int(max(centre - REACH * sx, west)), int(min(centre + REACH * sx + 1, east))
                scale = 1 / sx
                left = _normal_cdf((first - centre) * scale)
                for column in range(first, stop):
                    right = _normal_cdf((column + 1 - centre) * scale)
                    mass[row, column] += share * (right - left)
                    left = right
        total = 0.0
        for row in range(south, north):
            for column in range(west, east):
                total += mass[row, column] * inside[row, column]
        scale = weight / total if total > 0 else 0.0
        for row in range(south, north):
            for column in range(west, east):
                out[row, column] += scale * mass[row, column] * inside[row, column]
                mass[row, column] = 0.0
