"""How much a cell of `source_tree` can add to the sum at a point, under a guiding kernel.

A cell is a run of slots in one node: some span of time in some box. A row of `cells` is the point, the node,
the first slot and the stop. A row of `points` starts with t, x and y.

`guide` is (c, p, squared, q). With u = |lag| / c, or its square, the kernel is strength (1 + u)^-p
(r^2 + h^2)^-q. An infinite p stands for exp(-u), and an infinite q for exp(-r^2 / h^2). Logarithms are to
base 2 here, and rough: they decide where to split, and enter no weight.
"""

import math
from typing import Any

import numpy as np

from omori.kernels.jit import helper
from omori.kernels.lanes import prefetch
from omori.support.arrays import Floats, Ints

Guide = tuple[float, float, bool, float]

AHEAD = 12
"""A cell's memory is asked for this many cells before it is read."""
WORK_ROWS = 8
_UNSEEN = 0.3
"""Counts as variation across any cell, since the kernel that is summed is never quite the guide."""
_LOG2_E = 1 / math.log(2)


@helper
def rough_log2(x: float) -> float:
    """Increasing, and within 0.01 of the logarithm."""
    bits = np.float64(x).view(np.int64)
    fraction = (bits & (2**52 - 1)) * 2.0**-52
    return float((bits >> 52) - 1023 + fraction * (1.3466 - 0.3466 * fraction))


@helper
def rough_exp2(x: float) -> float:
    """Within 7%, and exactly twice as much for x + 1."""
    return float(np.int64((max(x, -1000.0) + 1023.0) * 2.0**52).view(np.float64))


@helper
def _fall_in_time(lag: float, guide: Guide) -> float:
    u = (lag / guide[0]) ** 2 if guide[2] else lag / guide[0]
    return guide[1] * rough_log2(1.0 + u) if guide[1] < math.inf else _LOG2_E * u


@helper
def _fall_in_space(squared: float, scale: float, guide: Guide) -> float:
    return guide[3] * rough_log2(squared + scale) if guide[3] < math.inf else _LOG2_E * squared / scale


@helper
def greater(a: float, b: float) -> float:
    """One instruction, as it need not allow for NaN."""
    return a if a > b else b


@helper
def _lesser(a: float, b: float) -> float:
    return a if a < b else b


@helper
def cell(cells: Ints, row: Any) -> tuple[Any, Any, Any, Any]:
    """Unsigned, so that no index is tested for its sign."""
    k = np.uint64(row)
    return np.uint64(cells[k, 0]), np.uint64(cells[k, 1]), np.uint64(cells[k, 2]), np.uint64(cells[k, 3])


@helper
def measure_singles(
    sources: Floats, links: Ints, guide: Guide, points: Floats, cells: Ints, least: Floats
) -> None:
    """The log of the `least` term of each cell of one source, whose row takes the place of the node."""
    for k in range(np.uint64(len(cells))):
        cells[k, 1] = row = links[np.uint64(cells[k, 2]), 0]
        prefetch(sources, row * sources.shape[1] + 2)
    for k in range(np.uint64(len(cells))):
        i, j, _, _ = cell(cells, k)
        squared = (points[i, 1] - sources[j, 1]) ** 2 + (points[i, 2] - sources[j, 2]) ** 2
        fall = _fall_in_time(abs(points[i, 0] - sources[j, 0]), guide)
        fall += _fall_in_space(squared, sources[j, 3] ** 2, guide)
        least[k] = rough_log2(sources[j, 5]) - fall - sources[j, 4]


@helper
def measure(
    boxes: Floats,
    values: Floats,
    guide: Guide,
    points: Floats,
    cells: Ints,
    errors: Floats,
    least: Floats,
    in_space: Ints,
    work: Floats,
) -> None:
    """The logs of each cell's greatest error and least sum, and whether it varies most in space."""
    n, one = np.uint64(len(cells)), np.uint64(1)
    for k in range(n):
        i, node, a, b = cell(cells, min(np.int64(k) + AHEAD, len(cells) - 1))
        prefetch(values, a + a)
        prefetch(values, b + b)
        i, node, a, b = cell(cells, k)
        t, x, y = points[i, 0], points[i, 1], points[i, 2]
        work[0, k], work[1, k] = t - values[a, 0], t - values[b - one, 0]
        work[2, k], work[3, k] = boxes[node, 0] - x, x - boxes[node, 1]
        work[4, k], work[5, k] = boxes[node, 2] - y, y - boxes[node, 3]
        work[6, k], work[7, k], least[k] = boxes[node, 4], boxes[node, 5], boxes[node, 6]
        errors[k] = values[b, 1] - values[a, 1]
    for k in range(n):  # apart from the gathering, so that it vectorises
        early, late, strength, slack = abs(work[0, k]), abs(work[1, k]), errors[k], least[k]
        west, east, south, north = work[2, k], work[3, k], work[4, k], work[5, k]
        near = greater(greater(west, east), 0.0) ** 2 + greater(greater(south, north), 0.0) ** 2
        far = _lesser(west, east) ** 2 + _lesser(south, north) ** 2
        soonest = _fall_in_time(_lesser(early, late), guide)
        nearest = _fall_in_space(near, work[6, k], guide) - slack
        over_time = _fall_in_time(greater(early, late), guide) - soonest
        over_space = _fall_in_space(far, work[7, k], guide) + slack - nearest
        upper = rough_log2(strength) - soonest - nearest
        varied = _lesser(0.25 * (over_time + over_space), 1.0 - _UNSEEN) + _UNSEEN
        errors[k], least[k] = upper + rough_log2(varied), upper - over_time - over_space
        in_space[k] = over_space > over_time
