"""Each event's nearest earlier neighbour, by lag x weight x distance^power.

Events enter a tree of their epicentres in time order. Lag x weight is a straight line in time, and each node
keeps the lower envelope of its events' lines, as a stack with the one that is lowest now on top. That value,
with the distance to the node's box, bounds the proximity of all its events, and is exact at a leaf.
"""

import numpy as np

from omori.kernels.boxes import STACK, distance_to
from omori.kernels.jit import exact_kernel, inline
from omori.support.arrays import Floats, Ints


@inline
def _overtaken(time: Ints, weight: Floats, newer: int, older: int, origin: int) -> float:
    """How long after the event `origin` the line of `older` falls below the steeper one of `newer`."""
    wait = weight[older] * (time[newer] - time[older]) / (weight[newer] - weight[older])
    return wait + (time[newer] - time[origin])


@exact_kernel
def _enter(time: Ints, weight: Floats, top: Ints, under: Ints, node: int, i: int) -> None:
    """Add event `i` to the envelopes of a leaf and of the nodes above it."""
    for level in range(under.shape[1] - 1, -1, -1):
        j = top[node]
        if j >= 0 and time[j] == time[i] and weight[j] <= weight[i]:
            return
        while j >= 0:
            k = under[j, level]
            if weight[j] < weight[i] and (
                k < 0 or _overtaken(time, weight, j, k, i) > _overtaken(time, weight, i, j, i)
            ):
                break
            j = k
        top[node], under[i, level] = i, j
        node //= 2


@inline
def _lowest_line(
    time: Ints, weight: Floats, top: Ints, under: Ints, node: int, level: int, now: int
) -> float:
    """A node's least lag x weight. The lines that have been overtaken are dropped for good."""
    while True:
        j = top[node]
        k, line = under[j, level], weight[j] * (now - time[j])
        if k < 0 or weight[k] * (now - time[k]) > line:
            return line
        top[node] = k


@exact_kernel
def nearest_earlier(
    places: Floats,
    radius: float,
    bounds: Floats,
    leaf: Ints,
    time: Ints,
    weight: Floats,
    least: Floats,
    power: float,
    depth: int,
) -> tuple[Ints, Floats]:
    """The row of each event's neighbour, or -1, and its distance, which is at least the event's `least`.

    Events are in time order, and `leaf` is each one's node in a tree of that `depth`.
    """
    n = len(time)
    parent, distance = np.full(n, -1), np.full(n, np.nan)
    top, under = np.full(len(bounds), -1, np.int32), np.empty((n, depth + 1), np.int32)
    nodes, levels, lowest = np.empty(STACK, np.int64), np.empty(STACK, np.int64), np.empty(STACK)
    entered = 0
    for i in range(n):
        while time[entered] < time[i]:
            _enter(time, weight, top, under, leaf[entered], entered)
            entered += 1
        best = np.inf
        nodes[0], levels[0], lowest[0], waiting = 1, 0, 0.0, min(entered, 1)
        while waiting:
            waiting -= 1
            node, level, before = nodes[waiting], levels[waiting] + 1, waiting
            if lowest[waiting] >= best:
                continue
            if level > depth:
                best, parent[i] = lowest[waiting], top[node]
                distance[i] = max(distance_to(bounds, node, places, i, radius), least[i])
                continue
            curvature = radius if level == depth else np.inf  # a chord bounds its arc, and is quicker
            for child in range(2 * node, 2 * node + 2):
                if top[child] < 0:
                    continue
                apart = max(distance_to(bounds, child, places, i, curvature), least[i])
                bound = _lowest_line(time, weight, top, under, child, level, time[i]) * apart**power
                if bound < best:
                    slot = waiting
                    if waiting > before and bound > lowest[before]:  # the more promising child goes on top
                        nodes[waiting], lowest[waiting], slot = nodes[before], lowest[before], before
                    nodes[slot], lowest[slot], levels[waiting] = child, bound, level
                    waiting += 1
    return parent, distance
