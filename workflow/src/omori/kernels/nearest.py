"""Each point's nearest neighbours, among points that lie in the order of a k-d tree's leaves.

A point's neighbours are no farther than those of the point before it, plus the step between the two. So one
sweep over the boxes within that reach finds them, with no heap.
"""

import numpy as np

from omori.kernels.jit import exact_kernel, helper
from omori.kernels.lanes import (
    WIDTH,
    at_least,
    bits,
    double,
    how_many,
    load,
    lowest_bit,
    single,
    store,
    store_chosen,
    where,
)
from omori.support.arrays import Floats, Ints

_SLACK = 1.0 + 1e-9
_TIED = 4e-7  # the relative difference of keys that count as equal
_LEAST = 1e-30  # no key is less, so none is subnormal
_SPARE = 10  # points that may be ranked beyond those asked for


@helper
def _within(boxes: Floats, first: int, x: float, y: float, reach: float) -> int:
    """The bits of the boxes that come within a squared `reach`. Rows are west, east, south and north."""
    n = boxes.shape[1]
    dx = at_least(load(boxes, first) - x, 0.0) + at_least(double(x) - load(boxes, n + first), 0.0)
    dy = at_least(load(boxes, 2 * n + first) - y, 0.0) + at_least(double(y) - load(boxes, 3 * n + first), 0.0)
    return bits(dx * dx + dy * dy < reach)


@helper
def _threshold(keys: Floats, count: int, k: int) -> tuple[float, float]:
    """Fewer than k keys lie below the first. At least k lie below the second, and few more unless tied."""
    low, high, below = 0.0, 1.0 + _TIED, count
    store(keys, count, np.inf)
    while below > k + _SPARE and high > low * (1.0 + _TIED):
        middle, found = low + (high - low) * (0.5 if low else min((k + _SPARE / 2) / below, 0.9)), 0
        for j in range(0, count, WIDTH):
            found += how_many(load(keys, j) < middle)
        low, high, below = (middle, high, below) if found < k else (low, middle, found)
    return low, high


@exact_kernel
def nearest(
    x: Floats, y: Floats, runs: Floats, groups: Floats, first: int, apart: Floats, near: Ints
) -> None:
    """From the point `first` on, the distances to the nearest points, itself included, and their numbers.

    `runs` has the box of every `WIDTH` points, and `groups` that of every `WIDTH` runs. All are padded with
    infinities. Points are chosen and ranked by keys in single precision, and a last pass sorts near ties.
    """
    k, room = apart.shape[1], apart.shape[1] + _SPARE
    keys, found = np.empty(len(x) + WIDTH, np.float32), np.empty(len(x) + WIDTH, np.int32)
    own, chosen = np.empty(len(keys) + WIDTH, np.float32), np.empty(len(keys), np.int32)
    lane, ranked, squared = np.empty(WIDTH, np.int32), np.empty(room + WIDTH, np.int32), np.empty(room)
    as_bits, ranks, ties = own.view(np.int32), np.empty(room + WIDTH, np.float32), 1
    for j in range(WIDTH):
        lane[j] = j
    while ties < room:
        ties *= 2
    for row in range(len(apart)):
        i, reach, count = first + row, 0.0, 0
        for j in range(max(i - k + 1, 0), max(i + 1, k)):
            reach = max(reach, (x[np.uint64(j)] - x[i]) ** 2 + (y[np.uint64(j)] - y[i]) ** 2)
        if row:
            step = np.sqrt((x[i - 1] - x[i]) ** 2 + (y[i - 1] - y[i]) ** 2)
            reach = min(reach, (apart[row - 1, k - 1] + step) ** 2)
        enough, reach = len(x) if reach else k, reach * _SLACK + 1e-290
        for base in range(0, groups.shape[1] - WIDTH, WIDTH):
            some_groups = _within(groups, base, x[i], y[i], reach)
            while some_groups and count < enough:
                group, some_groups = WIDTH * (base + lowest_bit(some_groups)), some_groups & (some_groups - 1)
                some_runs = _within(runs, group, x[i], y[i], reach)
                while some_runs:
                    run, some_runs = WIDTH * (group + lowest_bit(some_runs)), some_runs & (some_runs - 1)
                    dx, dy = load(x, run) - x[i], load(y, run) - y[i]
                    key = single((dx * dx + dy * dy) * (1.0 / reach)) + _LEAST
                    close = key < 1.0 + _TIED
                    store_chosen(keys, count, key, close)
                    store_chosen(found, count, load(lane, 0) + run, close)
                    count += how_many(close)

        (low, high), held = _threshold(keys, count, k), 0
        for least, limit in ((0.0, low), (low, high)):
            for j in range(0, count if limit else 0, WIDTH):
                key = load(keys, j)
                close = where(key < least, np.inf, key) < limit
                store_chosen(own, held, key, close)
                store_chosen(chosen, held, load(found, j), close)
                held += how_many(close)
        kept = min(held, room)  # the others are all but tied with the last
        for j in range(kept):  # the last bits of a key break ties
            as_bits[j] = (as_bits[j] & -ties) | j
        own[kept] = np.inf
        for base in range(0, kept, WIDTH):
            key, even, odd = load(own, base), single(0.0), single(0.0)
            for j in range(0, kept, 2):
                even = where(key > own[np.uint64(j)], even + 1.0, even)
                odd = where(key > own[np.uint64(j + 1)], odd + 1.0, odd)
            store(ranks, base, even + odd)
        for j in range(kept):
            ranked[np.uint64(ranks[j])] = chosen[j]
        for j in range(held):
            other, place = np.uint64(ranked[j] if j < kept else chosen[j]), min(j, k)
            value = (x[other] - x[i]) ** 2 + (y[other] - y[i]) ** 2
            while place and squared[np.uint64(place - 1)] > value:
                squared[place], ranked[place], place = squared[place - 1], ranked[place - 1], place - 1
            squared[np.uint64(place)], ranked[np.uint64(place)] = value, other
        for j in range(k):
            apart[row, j], near[row, j] = np.sqrt(squared[j]), ranked[j]
