"""Each point's nearest neighbours, among points that lie in the order of a k-d tree's leaves.

A point's neighbours are no farther than those of the point before it, plus the step between the two. So one
sweep over the boxes within that reach finds them, with no heap.
"""

import numpy as np

from omori.kernels.jit import exact_kernel, helper
from omori.kernels.lanes import WIDTH, at_least, bits, double, load, lowest_bit, store, total
from omori.support.arrays import Floats, Ints

_SLACK = 1.0 + 1e-10


@helper
def _within(boxes: Floats, first: int, x: float, y: float, reach: float) -> int:
    """The bits of the boxes that come within a squared `reach`. Rows are west, east, south and north."""
    n = boxes.shape[1]
    dx = at_least(load(boxes, first) - x, 0.0) + at_least(double(x) - load(boxes, n + first), 0.0)
    dy = at_least(load(boxes, 2 * n + first) - y, 0.0) + at_least(double(y) - load(boxes, 3 * n + first), 0.0)
    return bits(dx * dx + dy * dy < reach)


@helper
def _threshold(squared: Floats, count: int, k: int, high: float) -> tuple[float, float]:
    """Fewer than k values lie below the first. At least k lie below the second, and few more unless tied."""
    low, below = 0.0, count
    store(squared, count, np.inf)
    while below > k + WIDTH // 2 and high > low * _SLACK + 1e-290:
        middle, lanes = (low + high) / 2, double(0.0)
        for j in range(0, count, WIDTH):
            lanes += load(squared, j) < middle
        if total(lanes) < k:
            low = middle
        else:
            high, below = middle, int(total(lanes))
    return low, high


@exact_kernel
def nearest(
    x: Floats, y: Floats, runs: Floats, groups: Floats, first: int, apart: Floats, near: Ints
) -> None:
    """From the point `first` on, the distances to the nearest points, itself included, and their numbers.

    `runs` has the box of every `WIDTH` points, and `groups` that of every `WIDTH` runs. All are padded with
    infinities.
    """
    k, room = apart.shape[1], apart.shape[1] + WIDTH // 2
    squared, found, one = np.empty(len(x) + WIDTH), np.empty(len(x), np.int64), np.empty(WIDTH)
    keys, chosen, ranks = np.empty(room + WIDTH), np.empty(room + 1, np.int64), np.empty(WIDTH)
    as_bits, ties = keys.view(np.int64), 1
    while ties < room:
        ties *= 2
    for row in range(len(apart)):
        i, reach, count = first + row, 0.0, 0
        for j in range(max(i - k + 1, 0), max(i + 1, k)):
            reach = max(reach, (x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2)
        if row:
            step = np.sqrt((x[i - 1] - x[i]) ** 2 + (y[i - 1] - y[i]) ** 2)
            reach = min(reach, (apart[row - 1, k - 1] + step) ** 2)
        enough, reach = len(x) if reach else k, reach * _SLACK**4 + 1e-290
        for base in range(0, groups.shape[1] - WIDTH, WIDTH):
            some_groups = _within(groups, base, x[i], y[i], reach)
            while some_groups and count < enough:
                group, some_groups = WIDTH * (base + lowest_bit(some_groups)), some_groups & (some_groups - 1)
                some_runs = _within(runs, group, x[i], y[i], reach)
                while some_runs:
                    run, some_runs = WIDTH * (group + lowest_bit(some_runs)), some_runs & (some_runs - 1)
                    dx, dy = load(x, run) - x[i], load(y, run) - y[i]
                    store(one, 0, dx * dx + dy * dy)
                    for lane in range(WIDTH):
                        squared[np.uint64(count)], found[np.uint64(count)] = one[lane], run + lane
                        count += one[lane] < reach

        low, high = _threshold(squared, count, k, reach)
        kept = 0
        for least, most in ((0.0, low), (low, high)):
            for j in range(count):
                chosen[np.uint64(kept)] = j
                kept += (least <= squared[j]) & (squared[j] < most) & (kept < room)
        for j in range(kept):  # the last bits of a key break ties
            keys[j] = squared[chosen[j]] + 1e-280
            as_bits[j] = (as_bits[j] & -ties) | j
        for base in range(0, kept, WIDTH):
            own, even, odd = load(keys, base), double(0.0), double(0.0)
            keys[kept] = np.inf
            for j in range(0, kept, 2):
                even += own > keys[j]
                odd += own > keys[j + 1]
            store(ranks, 0, even + odd)
            for lane in range(min(WIDTH, kept - base)):
                rank, j = np.uint64(ranks[lane]), chosen[base + lane]
                if ranks[lane] < k:
                    apart[row, rank], near[row, rank] = np.sqrt(squared[j]), found[j]
