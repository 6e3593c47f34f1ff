"""Linking events into clusters through their zones of interaction (Reasenberg 1985)."""

import math

import numpy as np

from omori.kernels.boxes import STACK, build_boxes, distance_to, gap
from omori.kernels.jit import exact_kernel, inline
from omori.support.arrays import Bools, Floats, Ints

_DEPTH, _ROW = 3, 4


def link(
    places: Floats,
    radius: float,
    depth: Floats,
    along: Floats,
    time: Ints,
    magnitude: Floats,
    crack: Floats,
    growth: Floats,
    rfact: float,
    shortest: float,
    longest: float,
) -> Ints:
    """For each event, the row of the largest in its cluster.

    With L the largest so far, event i looks ahead for growth[L] (time[i] - time[L]), kept between `shortest`
    and `longest`. It links the events within `rfact` times its `crack` radius and, if it looks further ahead
    than `shortest`, those within that of L. `along` is time as a distance, and affects only the speed.
    """
    points = np.column_stack([places, depth, np.arange(len(places))])
    point, bounds = build_boxes(points, np.column_stack([places, np.nan_to_num(depth), along]))
    return _link(points, radius, point, bounds, time, magnitude, crack, growth, rfact, shortest, longest)


@inline
def _largest(leader: Ints, i: int) -> int:
    while leader[i] != i:
        leader[i] = leader[leader[i]]
        i = leader[i]
    return i


@exact_kernel
def _link(
    points: Floats,
    radius: float,
    point: Ints,
    bounds: Floats,
    time: Ints,
    magnitude: Floats,
    crack: Floats,
    growth: Floats,
    rfact: float,
    shortest: float,
    longest: float,
) -> Ints:
    leader, stack = np.arange(len(points)), np.empty(STACK, np.int64)
    united = np.zeros(len(bounds), np.bool_)  # all of the node's events are known to share a cluster
    united[len(point) :] = True
    for i in range(len(points)):
        big = _largest(leader, i)
        ahead = min(max(growth[big] * (time[i] - time[big]), shortest), longest)
        last = np.searchsorted(time, time[i] + math.ceil(ahead)) - 1
        for zone in range(2 if ahead > shortest else 1):
            centre, reach = (big, crack[big]) if zone else (i, rfact * crack[i])
            _join(points, radius, point, bounds, magnitude, leader, united, stack, i, last, centre, reach)
    for i in range(len(points)):
        leader[i] = _largest(leader, i)
    return leader


@exact_kernel
def _join(
    points: Floats,
    radius: float,
    point: Ints,
    bounds: Floats,
    magnitude: Floats,
    leader: Ints,
    united: Bools,
    stack: Ints,
    i: int,
    last: int,
    centre: int,
    reach: float,
) -> None:
    """Merge the cluster of `i` with those of the later events, up to row `last`, that are near `centre`."""
    own = _largest(leader, i)
    stack[0], waiting = 1, 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        if bounds[node, _ROW, 1] <= i or bounds[node, _ROW, 0] > last:
            continue
        other = _largest(leader, int(bounds[node, _ROW, 0])) if united[node] else -1
        if other != own:
            down = gap(bounds, node, _DEPTH, points[centre, _DEPTH])
            if distance_to(bounds, node, points, centre, radius) ** 2 + down**2 > reach**2:
                continue
            if node < len(point):
                stack[waiting], stack[waiting + 1] = 2 * node, 2 * node + 1
                waiting += 2
                continue
            if magnitude[other] > magnitude[own] or (magnitude[other] == magnitude[own] and other < own):
                own, other = other, own
            leader[other] = own
        while node > 1 and united[node ^ 1] and _largest(leader, int(bounds[node ^ 1, _ROW, 0])) == own:
            node //= 2
            united[node] = True
