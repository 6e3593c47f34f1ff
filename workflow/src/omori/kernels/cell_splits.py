"""Splitting the cells of `cell_bounds`, and drawing a source from each that is left whole.

A split takes the `chosen` rows of `cells`, and writes their parts, of which some may be empty, to `parts`.
`whole` has three rows to work in, and `targets` is one more.
"""

import math
from typing import Any

import numpy as np

from omori.kernels.cell_bounds import AHEAD, cell
from omori.kernels.fastmath import log
from omori.kernels.jit import helper
from omori.kernels.lanes import prefetch
from omori.support.arrays import Floats, Ints

FEW = 3
"""A cell of up to this many sources is split into them at once."""


@helper
def put(cells: Ints, row: Any, point: Any, node: Any, first: Any, stop: Any) -> None:
    k = np.uint64(row)
    cells[k, 0], cells[k, 1], cells[k, 2], cells[k, 3] = point, node, first, stop


@helper
def _search(values: Floats, column: int, targets: Floats, whole: Ints) -> None:
    """Move each slot in whole[0] to the last of the whole[1] from it on with a value of at most its target.

    The searches each take a step in turn, so that their waits for memory overlap.
    """
    slots, counts, going, n = whole[0], whole[1], whole[2], len(targets)
    for each in range(np.uint64(n)):
        going[each] = each
    while n:
        left, n = np.uint64(n), 0
        for each in range(left):
            k = np.uint64(going[each])
            half = counts[k] >> 1
            slots[k] += half * (values[np.uint64(slots[k] + half), np.uint64(column)] <= targets[k])
            counts[k] -= half
            prefetch(values, 2 * (slots[k] + (counts[k] >> 1)))
            going[np.uint64(n)] = k
            n += counts[k] > 1


@helper
def split_in_full(cells: Ints, chosen: Ints, parts: Ints) -> None:
    for k in range(len(chosen)):
        i, node, a, b = cell(cells, chosen[np.uint64(k)])
        for each in range(FEW):
            slot = np.int64(a) + each
            put(parts, FEW * k + each, i, node, slot, min(slot + 1, np.int64(b)))


@helper
def split_in_space(nodes: Ints, links: Ints, cells: Ints, chosen: Ints, parts: Ints) -> None:
    for k in range(len(chosen)):
        i, node, a, b = cell(cells, chosen[np.uint64(min(k + AHEAD, len(chosen) - 1))])
        prefetch(links, a + a)
        prefetch(links, b + b)
        i, node, a, b = cell(cells, chosen[np.uint64(k)])
        child, first, stop = nodes[node, 0], links[a, 1], links[b, 1]
        left, right = nodes[np.uint64(child), 1], nodes[np.uint64(child + 1), 1] - nodes[node, 1]
        put(parts, 2 * k, i, child, left + first, left + stop)
        put(parts, 2 * k + 1, i, child + 1, right + np.int64(a) - first, right + np.int64(b) - stop)


@helper
def split_in_time(
    values: Floats,
    c: float,
    points: Floats,
    cells: Ints,
    chosen: Ints,
    parts: Ints,
    whole: Ints,
    targets: Floats,
) -> None:
    """At the geometric mean of lag + c, or in half if all sources are of one instant."""
    one = np.uint64(1)
    for k in range(np.uint64(len(chosen))):
        i, node, a, b = cell(cells, chosen[k])
        early, late = points[i, 0] - values[a, 0], points[i, 0] - values[b - one, 0]
        lag = math.sqrt((abs(early) + c) * (abs(late) + c)) - c
        targets[k] = points[i, 0] - lag if early > 0.0 else points[i, 0] + lag
        whole[0, k], whole[1, k] = (a, b - a - one) if early != late else (((a + b) >> one) - one, one)
    _search(values, 0, targets[: len(chosen)], whole)
    for k in range(len(chosen)):
        i, node, a, b = cell(cells, chosen[np.uint64(k)])
        middle = whole[0, np.uint64(k)] + 1
        put(parts, 2 * k, i, node, np.int64(a), middle)
        put(parts, 2 * k + 1, i, node, middle, np.int64(b))


@helper
def _uniform(point: int, slot: Any) -> float:
    """A number from 0 to 1 that depends on nothing else: the finaliser of SplitMix64."""
    z = np.uint64((point << 32) + slot + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53)


@helper
def draw(
    values: Floats, links: Ints, seeds: Ints, cells: Ints, log_weights: Floats, whole: Ints, targets: Floats
) -> None:
    """A source of each cell, in proportion to strength. Its row takes the place of the node."""
    n = np.uint64(len(cells))
    for k in range(n):
        i, _, a, b = cell(cells, k)
        log_weights[k] = strength = values[b, 1] - values[a, 1]
        targets[k] = values[a, 1] + strength * _uniform(seeds[i], np.int64(a))
        whole[0, k], whole[1, k] = a, b - a
    _search(values, 1, targets[: len(cells)], whole)
    for k in range(n):
        slot = np.uint64(whole[0, k])
        cells[k, 1] = links[slot, 0]
        log_weights[k] /= values[slot + np.uint64(1), 1] - values[slot, 1]
    for k in range(n):
        log_weights[k] = log(log_weights[k])
