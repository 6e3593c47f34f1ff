"""Walking the pairs of events once.

A pair's cell is (lag bin, the parent's type, distance bin, direction bin), flattened in that order. A type
is whatever the triggering of a parent depends on, such as its magnitude bin. A pair's weight is the
parent's over 2 pi r. Only each child's sum of weights in each cell is kept, so memory is linear.

Children come in time order. A row of `children` is t, x and y, and then any columns of `Depths.of_children`.
"""

from typing import NamedTuple

import numpy as np

from omori.kernels.jit import helper, kernel
from omori.kernels.lanes import WIDTH, at_least, bits, load, lowest_bit, root, single, store
from omori.support.arrays import Floats, Ints

WORD = 4 * WIDTH
"""The slots that are searched for sums at a time."""
_RUN = 512
_SHORT = 32  # parents in a lag bin, whose own slots are quicker to go through than all slots
_MOST = 1024  # parents in a lag bin, beyond which the next sample serves


class Parents(NamedTuple):
    """Lists of parents in time order: all of them, and then any ever thinner samples.

    Each list ends in padding, whose times are infinite.
    """

    reached: Ints
    """For each list and lag edge, the first parent that may be within it. A search moves these on."""
    t: Floats
    x: Floats
    y: Floats
    slot: Ints
    """The first of those of its type."""
    weight: Floats
    """Over 2 pi. In a sample, it includes the parents that each stands for."""
    strike: Floats
    """Rows: its cosine and sine, or none."""
    depth: Floats
    """Rows: the columns of `Depths.of_parents`, or none."""


class Bins(NamedTuple):
    """Bins are open on the left. The first and last distance slots hold the pairs outside all bins."""

    lags: Floats
    squared: Floats
    """Squared distance edges, in single precision."""
    floor: float
    """No squared distance is less."""
    directions: Floats
    """The squared cosines of the inner direction edges."""
    to_fault: bool
    """Measure distance from the parent's line of strike."""
    cell_of_slot: Ints
    """For each (type, direction, distance slot), its cell within a lag bin, or -1. In whole `WORD`s."""


@helper
def _span(t: Floats, lags: Floats, time: float, k: int, reached: Ints) -> tuple[int, int]:
    """The parents in lag bin k, in the fullest list that has few. `reached` keeps each list's place."""
    first = stop = 0
    for level in range(len(reached)):
        for edge in range(k, k + 2):
            first, passed = reached[level, edge], WIDTH
            while passed == WIDTH:
                passed = lowest_bit(~bits(load(t, first) < time - lags[edge]))
                first += passed
            reached[level, edge] = first
        stop = reached[level, k]
        if stop - first <= _MOST:
            break
    return first, stop


@helper
def _locate(
    children: Floats, i: int, first: int, stop: int, parents: Parents, bins: Bins, slot: Ints, weight: Floats
) -> None:
    """For one child, the slot and weight of each parent."""
    x, y, squared, n = children[i, 1], children[i, 2], bins.squared, len(parents.t)
    for j in range(first, stop, WIDTH):
        dx, dy, slots = load(parents.x, j) - x, load(parents.y, j) - y, load(parents.slot, j)
        r2 = dx * dx + dy * dy
        if len(parents.strike):
            cos, sin = load(parents.strike, j), load(parents.strike, n + j)
            along, across = dx * cos + dy * sin, dy * cos - dx * sin
            for edge in range(len(bins.directions)):
                slots += (slots * 0 + len(squared) + 1) * (along * along < r2 * bins.directions[edge])
            if bins.to_fault:
                r2 = across * across
        rounded = at_least(single(r2), bins.floor)
        for edge in range(len(squared)):
            slots += rounded > squared[edge]
        store(slot, j - first, slots)
        store(weight, j - first, load(parents.weight, j) / root(rounded))
    if len(parents.depth) and children[i, 4] > 0.0:
        for j in range(first, stop, WIDTH):
            apart = (load(parents.depth, j) - children[i, 3]) * load(parents.depth, n + j)
            related = load(parents.depth, 3 * n + j) * children[i, 4] / (apart * apart + 1.0)
            store(weight, j - first, load(weight, j - first) * (load(parents.depth, 2 * n + j) + related))


@kernel
def walk(
    children: Floats, parents: Parents, bins: Bins, starts: Ints, cells: Ints, weights: Floats, pairs: Floats
) -> None:
    """Each child's non-empty cells and their sums of weights, as the rows of a sparse matrix.

    `pairs` gets their numbers of pairs too, unless it is empty. All need room for one entry more.
    """
    cell_of_slot, counting = bins.cell_of_slot, len(pairs) > 0
    per_lag, t, lags, reached = 0, parents.t, bins.lags, parents.reached
    for s in range(len(cell_of_slot)):
        per_lag += cell_of_slot[s] >= 0
    slot, weight = np.empty(_RUN + len(cell_of_slot), np.uint32), np.empty(_RUN + WIDTH, np.float32)
    # Odd pairs have sums of their own, so that fewer additions wait for the one before.
    sums, odd = np.zeros(len(cell_of_slot)), np.zeros(len(cell_of_slot))
    counts = np.zeros(len(sums), np.int64)
    used = starts[0] = 0
    for i in range(len(children)):
        for k in range(len(lags) - 1):
            first, stop = _span(t, lags, children[i, 0], k, reached)
            for run in range(first, stop, _RUN):
                size = min(stop - run, _RUN)
                _locate(children, i, run, run + size, parents, bins, slot, weight)
                slot[size], weight[size] = 0, 0.0  # the first slot is outside all bins
                for j in range(np.uint64(0), np.uint64(size), np.uint64(2)):
                    one, other = slot[j], slot[j + np.uint64(1)]
                    sums[one] += weight[j]
                    odd[other] += weight[j + np.uint64(1)]
                    if counting:
                        counts[one] += 1
                        counts[other] += 1
            count = stop - first
            if count > _SHORT:
                count = 0
                for word in range(0, len(sums), WORD):
                    mask = 0
                    for part in range(0, WORD, WIDTH):
                        mask |= bits(load(sums, word + part) + load(odd, word + part) > 0.0) << part
                    while mask:
                        slot[np.uint64(count)], count, mask = (
                            word + lowest_bit(mask),
                            count + 1,
                            mask & (mask - 1),
                        )
            for j in range(count):
                # Written in any case, and kept by moving on: a branch here is too hard to predict.
                s, entry = slot[j], np.uint64(used)
                cells[entry], weights[entry] = k * per_lag + cell_of_slot[s], sums[s] + odd[s]
                if counting:
                    pairs[entry], counts[s] = counts[s], 0
                used += (cell_of_slot[s] >= 0) & (sums[s] + odd[s] > 0.0)
                sums[s] = odd[s] = 0.0
        starts[i + 1] = used


@kernel
def likeliest_parents(
    children: Floats,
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
    per_lag, reached = len(table) // (len(bins.lags) - 1), parents.reached
    slot, weight = np.empty(_RUN, np.uint32), np.empty(_RUN, np.float32)
    for i in range(len(children)):
        top, top_parent, left = 0.0, -1, triggered[i] * (1.0 + 1e-6)
        for k in range(len(bins.lags) - 1):
            if left <= top:
                break
            first, stop = _span(parents.t, bins.lags, children[i, 0], k, reached)
            while stop > first and left > top:
                run = max(first, stop - _RUN)
                _locate(children, i, run, stop, parents, bins, slot, weight)
                for j in range(stop - run - 1, -1, -1):
                    cell = bins.cell_of_slot[slot[j]]
                    if cell >= 0:
                        value = table[k * per_lag + cell] * weight[j]
                        left -= value
                        if value > top * boosts[run + j]:
                            top, top_parent = value / boosts[run + j], run + j
                stop = run
        best[i], rate[i] = top_parent, top
