"""A k-d tree of bounding boxes, which the classical methods of declustering search.

The tree is complete: node 1 is the root, node k has the children 2k and 2k + 1, and each leaf is one point.
Points are repeated to fill the last level. So a test that rules out a box is, at a leaf, the exact test.
"""

import math
from typing import NamedTuple

import numpy as np

from omori.kernels.jit import inline
from omori.support.arrays import Floats, Ints

STACK = 128
"""More than the nodes that can wait in a depth-first search."""


class Boxes(NamedTuple):
    point: Ints
    """The point at each leaf. Leaf i is node `len(point) + i`."""
    bounds: Floats
    """For each node and column, the least and the greatest value. NaN if any point's is."""


def build_boxes(points: Floats, split_by: Floats) -> Boxes:
    """Bound the rows of `points`, halving each node along its widest column of `split_by`."""
    depth = (len(points) - 1).bit_length()
    point = np.arange(2**depth) % len(points)
    columns = np.ascontiguousarray(split_by.T)
    for level in range(depth - 1):
        rows = point.reshape(2**level, -1)
        values = columns.take(rows, axis=1)
        widest = values[np.ptp(values, axis=2).argmax(axis=0), np.arange(len(rows))]
        point = np.take_along_axis(rows, widest.argpartition(rows.shape[1] // 2, axis=1), axis=1).ravel()
    bounds = np.zeros((2 * len(point), points.shape[1], 2))
    bounds[len(point) :] = points[point, :, None]
    for level in reversed(range(depth)):
        parents, children = bounds[2**level : 2 ** (level + 1)], bounds[2 ** (level + 1) : 2 ** (level + 2)]
        np.minimum(children[::2, :, 0], children[1::2, :, 0], out=parents[:, :, 0])
        np.maximum(children[::2, :, 1], children[1::2, :, 1], out=parents[:, :, 1])
    return Boxes(point, bounds)


@inline
def gap(bounds: Floats, node: int, column: int, value: float) -> float:
    """How far a value lies outside a box. 0 if either is NaN."""
    outside = max(bounds[node, column, 0] - value, value - bounds[node, column, 1])
    return outside if outside > 0 else 0.0


@inline
def distance_to(bounds: Floats, node: int, points: Floats, i: int, radius: float) -> float:
    """The least distance from point `i` to a box, in the first three columns.

    It runs along the sphere of that `radius` on which the points lie, or straight if that is infinite.
    """
    square = 0.0
    for column in range(3):
        square += gap(bounds, node, column, points[i, column]) ** 2
    chord = math.sqrt(square)
    return chord if math.isinf(radius) else 2 * radius * math.asin(min(1.0, chord / (2 * radius)))
