"""Mainshocks claiming the events in their windows."""

import numpy as np

from omori.kernels.boxes import STACK, build_boxes, distance_to
from omori.kernels.jit import exact_kernel
from omori.support.arrays import Floats, Ints

_ROW = 3


def claim(
    places: Floats, radius: float, along: Floats, order: Ints, first: Ints, last: Ints, reach: Floats
) -> Ints:
    """For each event, the row of the one that claims it.

    Events take turns in `order`. One that is still unclaimed claims itself and the unclaimed ones in its rows
    `first` to `last` that are within its `reach`. `along` is time as a distance, and affects only the speed.
    """
    points = np.column_stack([places, np.arange(len(places))])
    point, bounds = build_boxes(points, np.column_stack([places, along]))
    return _claim(points, radius, point, bounds, order, first, last, reach)


@exact_kernel
def _claim(
    points: Floats,
    radius: float,
    point: Ints,
    bounds: Floats,
    order: Ints,
    first: Ints,
    last: Ints,
    reach: Floats,
) -> Ints:
    owner, stack = np.full(len(points), -1), np.empty(STACK, np.int64)
    spent = np.zeros(len(bounds), np.bool_)  # all of the node's events are claimed
    for i in order:
        if owner[i] >= 0:
            continue
        stack[0], waiting = 1, 1
        while waiting:
            waiting -= 1
            node = stack[waiting]
            if spent[node] or bounds[node, _ROW, 1] < first[i] or bounds[node, _ROW, 0] > last[i]:
                continue
            if distance_to(bounds, node, points, i, radius) > reach[i]:
                continue
            if node < len(point):
                stack[waiting], stack[waiting + 1] = 2 * node, 2 * node + 1
                waiting += 2
                continue
            owner[point[node - len(point)]], spent[node] = i, True
            while node > 1 and spent[node ^ 1]:
                node //= 2
                spent[node] = True
    return owner
