"""Walking the pairs of events once.

A pair's cell is (lag bin, the parent's type, distance bin, direction bin), flattened in that order. A type
is whatever the triggering of a parent depends on, such as its magnitude bin. A pair's weight is the
parent's over 2 pi r. Only each child's sum of weights in each cell is kept, so memory is linear.
"""

import math
from typing import NamedTuple

import numpy as np

from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats, Ints

SHIFT = 44
"""A squared distance's bits above this one, its exponent and 8 more, are its key in `Bins.lookup`."""
_RUN = 512
_MOST = 1024  # parents in a lag bin, beyond which the next sample serves


class Parents(NamedTuple):
    """Events in time order, with the cosine and sine of their strikes. Ever thinner samples may follow."""

    t: Floats
    x: Floats
    y: Floats
    cos: Floats
    sin: Floats
    type: Ints
    depth: Floats
    """The columns of `Depths.of_parents`, or none."""
    weight: Floats
    """In a sample, it includes the parents that each stands for."""
    lists: Ints
    """Where the events and each sample start, and where the last ends."""


class Bins(NamedTuple):
    """Bins are open on the left. Distance slots 0 and len(squared) - 1 hold the pairs outside all bins."""

    lags: Floats
    squared: Floats
    """Squared distance edges, then infinity."""
    floor: float
    ceiling: float
    """Squared distances are clipped to these."""
    lookup: Ints
    lookup_start: int
    """lookup[key - lookup_start] is the slot of the least squared distance with that key."""
    directions: Floats
    """The squared cosines of the inner direction edges."""
    to_fault: bool
    """Measure distance from the parent's line of strike."""
    cell_of_slot: Ints
    """For each (type, distance slot, direction), its cell within a lag bin, or -1."""


@kernel
def _before(t: Floats, time: float, low: int, high: int) -> int:
    """The first of the sorted t[low:high] that is not before `time`, or `high`."""
    while low < high:
        middle = (low + high) >> 1
        if t[middle] < time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _sampled(
    t: Floats, lists: Ints, earliest: float, latest: float, first: int, stop: int
) -> tuple[int, int]:
    """The rows that stand for `first` to `stop`, the parents between two times: the fullest short list."""
    for sample in range(1, len(lists) - 1):
        if stop - first <= _MOST:
            break
        stop = _before(t, latest, lists[sample], lists[sample + 1])
        first = _before(t, earliest, lists[sample], stop)
    return first, stop


@inline
def _locate(
    x: float,
    y: float,
    first: int,
    stop: int,
    parents: Parents,
    bins: Bins,
    r2: Floats,
    slot: Ints,
    weight: Floats,
) -> None:
    """For a child at (x, y), each parent's weight and its slot in (type, distance slot, direction)."""
    n = stop - first
    px, py, kind = parents.x[first:stop], parents.y[first:stop], parents.type[first:stop]
    cos, sin, own = parents.cos[first:stop], parents.sin[first:stop], parents.weight[first:stop]
    floor, ceiling, squared, lookup = bins.floor, bins.ceiling, bins.squared, bins.lookup
    for j in range(n):
        dx, dy = x - px[j], y - py[j]
        d2 = (dy * cos[j] - dx * sin[j]) ** 2 if bins.to_fault else dx * dx + dy * dy
        d2 = d2 if d2 > floor else floor
        r2[j] = d2 if d2 < ceiling else ceiling
    for j in range(n):
        weight[j] = own[j] * np.float32(0.5 / math.pi) / np.sqrt(np.float32(r2[j]))
    keys, start, slots = r2.view(np.uint64), np.uint64(bins.lookup_start), np.uint64(len(squared))
    for j in range(n):
        s = np.uint64(lookup[(keys[j] >> np.uint64(SHIFT)) - start])
        while r2[j] > squared[s]:
            s += np.uint64(1)
        slot[j] = kind[j] * slots + s
    if len(bins.directions):
        for j in range(n):
            slot[j] *= len(bins.directions) + 1
        for edge in bins.directions:
            for j in range(n):
                dx, dy = x - px[j], y - py[j]
                slot[j] += (dx * cos[j] + dy * sin[j]) ** 2 < edge * (dx * dx + dy * dy)


@inline
def _by_depth(z: Floats, i: int, first: int, stop: int, depth: Floats, weight: Floats) -> None:
    """`z` has the columns of `Depths.of_children`, or none."""
    if z.shape[1] and z[i, 1] > 0.0:
        for j in range(first, stop):
            near = 1.0 / (1.0 + ((z[i, 0] - depth[j, 0]) * depth[j, 1]) ** 2)
            weight[j - first] *= depth[j, 2] + depth[j, 3] * z[i, 1] * near


@kernel
def walk(
    t: Floats,
    x: Floats,
    y: Floats,
    z: Floats,
    parents: Parents,
    bins: Bins,
    start_share: float,
    start_mass: Floats,
    start_background: Floats,
    starts: Ints,
    cells: Ints,
    weights: Floats,
) -> None:
    """Each child's non-empty cells and their sums of weights, as the rows of a sparse matrix.

    Also the starting probabilities (Fox et al. 2016, equations 20 and 21): each child's background share
    is `start_share`, or that of any one parent if `start_share` is 0, and its parents share the rest evenly.
    `cells` and `weights` need room for one entry more than they will hold.
    On entry `start_background` is 0 for a child that cannot be background and 1 for any other.
    """
    cell_of_slot = bins.cell_of_slot
    per_lag = len(start_mass) // (len(bins.lags) - 1)
    r2, slot, weight = np.empty(_RUN), np.empty(_RUN, np.uint32), np.empty(_RUN, np.float32)
    sums, counts = np.zeros(len(cell_of_slot)), np.zeros(len(cell_of_slot), np.uint32)
    row_counts = np.empty(len(start_mass) + 1)
    used = starts[0] = 0
    for i in range(len(t)):
        candidates = 0
        older = _before(parents.t, t[i] - bins.lags[0], parents.lists[0], parents.lists[1])
        for k in range(len(bins.lags) - 1):
            earliest, stop = t[i] - bins.lags[k + 1], older
            if stop == 0 or parents.t[stop - 1] < earliest:
                continue
            first = older = _before(parents.t, earliest, parents.lists[0], stop)
            if stop - first > _MOST:
                first, stop = _sampled(parents.t, parents.lists, earliest, t[i] - bins.lags[k], first, stop)
            for run in range(first, stop, _RUN):
                end = min(run + _RUN, stop)
                _locate(x[i], y[i], run, end, parents, bins, r2, slot, weight)
                _by_depth(z, i, run, end, parents.depth, weight)
                for j in range(end - run):
                    sums[slot[j]] += weight[j]
                    counts[slot[j]] += 1
            # A short slice lists its own slots; after a long one it is quicker to look at them all.
            short = stop - first <= min(_RUN, len(sums))
            for j in range(stop - first if short else len(sums)):
                s = np.int64(slot[j]) if short else j
                # Written in any case, and kept by moving on: a branch here is too hard to predict.
                cells[used], weights[used] = k * per_lag + cell_of_slot[s], sums[s]
                count = np.int64(counts[s]) if cell_of_slot[s] >= 0 else np.int64(0)
                row_counts[used - starts[i]] = count
                candidates += int(count)
                used += 1 if count > 0 else 0
                sums[s], counts[s] = 0.0, 0
        starts[i + 1] = used
        if candidates:
            start_background[i] *= start_share if start_share > 0.0 else 1.0 / (candidates + 1)
            each = (1.0 - start_background[i]) / candidates
            for entry in range(starts[i], used):
                start_mass[cells[entry]] += row_counts[entry - starts[i]] * each


@kernel
def likeliest_parents(
    t: Floats,
    x: Floats,
    y: Floats,
    z: Floats,
    parents: Parents,
    bins: Bins,
    table: Floats,
    boosts: Floats,
    triggered: Floats,
    best: Ints,
    rate: Floats,
) -> None:
    """For each child, the parent that adds most to its intensity, and how much. The later of equals wins.

    The search runs back in time, and ends when what is left of `triggered` is less than the best so far.
    `boosts` are how many parents each row stands for.
    """
    per_lag = len(table) // (len(bins.lags) - 1)
    r2, slot, weight = np.empty(_RUN), np.empty(_RUN, np.uint32), np.empty(_RUN, np.float32)
    for i in range(len(t)):
        top, top_parent, left = 0.0, -1, triggered[i] * (1.0 + 1e-6)
        older = _before(parents.t, t[i] - bins.lags[0], parents.lists[0], parents.lists[1])
        for k in range(len(bins.lags) - 1):
            if left <= top:
                break
            earliest, stop = t[i] - bins.lags[k + 1], older
            older = _before(parents.t, earliest, parents.lists[0], stop)
            first, stop = _sampled(parents.t, parents.lists, earliest, t[i] - bins.lags[k], older, stop)
            while stop > first and left > top:
                run = max(first, stop - _RUN)
                _locate(x[i], y[i], run, stop, parents, bins, r2, slot, weight)
                _by_depth(z, i, run, stop, parents.depth, weight)
                for j in range(stop - run - 1, -1, -1):
                    cell = bins.cell_of_slot[slot[j]]
                    if cell >= 0:
                        value = table[k * per_lag + cell] * weight[j]
                        left -= value
                        if value > top * boosts[run + j]:
                            top, top_parent = value / boosts[run + j], run + j
                stop = run
        best[i], rate[i] = top_parent, top
