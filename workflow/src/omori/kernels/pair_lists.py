"""For each point, a short list of weighted sources whose sum stands for the sum over all of them.

A cell is a run of slots in one node of `source_tree`: some span of time in some box. The cell that could add
most error under a guiding kernel is split, until none could add more than a share of the whole sum. A cell of
one source is exact. Any other gives one source, drawn in proportion to strength and weighted by the cell's
strength over its own, so that the sum is unbiased for any kernel at all.

`guide` is (c, p, squared, q). With u = |lag| / c, or its square, the kernel is strength (1 + u)^-p
(r^2 + h^2)^-q. An infinite p stands for exp(-u), and an infinite q for exp(-r^2 / h^2). Logarithms are to
base 2 here, and rough: they decide where to split, and enter no weight.
"""

import math

import numpy as np

from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats, Ints

Guide = tuple[float, float, bool, float]

LONGEST = 4096
"""The most sources in one list."""
_FEW = 3
"""A cell of up to this many sources is split into them at once."""
_UNSEEN = 0.3
"""Counts as variation across any cell, since the kernel that is summed is never quite the guide."""
_LANES = 4
"""Splitting goes on to a multiple of this, which vector instructions sum in no more time."""
_LOG2_E = 1 / math.log(2)


@inline
def _log2(x: float) -> float:
    """Increasing, and within 0.01 of the logarithm."""
    bits = np.float64(x).view(np.int64)
    fraction = (bits & (2**52 - 1)) * 2.0**-52
    return float((bits >> 52) - 1023 + fraction * (1.3466 - 0.3466 * fraction))


@inline
def _exp2(x: float) -> float:
    """Within 7%, and exactly twice as much for x + 1."""
    return float(np.int64((max(x, -1000.0) + 1023.0) * 2.0**52).view(np.float64))


@inline
def _fall_in_time(lag: float, guide: Guide) -> float:
    u = (lag / guide[0]) ** 2 if guide[2] else lag / guide[0]
    return guide[1] * _log2(1.0 + u) if guide[1] < math.inf else _LOG2_E * u


@inline
def _fall_in_space(squared: float, scale: float, guide: Guide) -> float:
    return guide[3] * _log2(squared + scale) if guide[3] < math.inf else _LOG2_E * squared / scale


@inline
def _last_up_to(values: Floats, column: int, first: int, stop: int, value: float) -> int:
    """The last slot from `first` to before `stop` whose entry is at most `value`, or else `first`."""
    count = stop - first
    while count > 1:
        half = count >> 1
        first += half * (values[np.uint64(first + half), column] <= value)
        count -= half
    return first


@inline
def _uniform(point: int, slot: int) -> float:
    """A number from 0 to 1 that depends on nothing else: the finaliser of SplitMix64."""
    z = np.uint64((point << 32) + slot + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53)


@inline
def _push(keys: Floats, heap: Ints, size: int, key: float, cell: int) -> None:
    """Add to a heap of `size` cells, whose greatest key is first."""
    while size and keys[(size - 1) >> 1] < key:
        above = (size - 1) >> 1
        keys[size], heap[size], size = keys[above], heap[above], above
    keys[size], heap[size] = key, cell


@inline
def _pop(keys: Floats, heap: Ints, size: int) -> None:
    """Remove the first cell, which leaves `size`."""
    hole, below = 0, 1
    while below < size:
        below += keys[below + 1] > keys[below]
        keys[hole], heap[hole], hole, below = keys[below], heap[below], below, 2 * below + 1
    _push(keys, heap, hole, keys[size], heap[size])


@kernel
def choose(
    sources: Floats,
    boxes: Floats,
    nodes: Ints,
    values: Floats,
    links: Ints,
    guide: Guide,
    points: Floats,
    spans: Ints,
    tolerance: float,
    first: int,
    stop: int,
    ends: Ints,
    rows: Ints,
    log_weights: Floats,
) -> None:
    """List the sources of the points from `first` to `stop`, one after another, and note where each `ends`.

    A row of `points` is t, x, y and the log of what is added to its sum from elsewhere. Its sources are the
    rows before spans[i, 0], and those from spans[i, 1] on. spans[i, 2] seeds its draws.
    """
    room = LONGEST + _FEW
    keys, heap = np.empty(room), np.empty(room, np.int64)
    cells, least = np.empty((room, 4), np.int64), np.empty(room)  # node, slots, and whether to split in space
    fresh, free = np.empty((_FEW, 3), np.int64), np.empty(room, np.int64)
    written, limit = 0, math.log2(tolerance)
    for i in range(first, stop):
        t, x, y = points[i, 0], points[i, 1], points[i, 2]
        unit, total = np.floor(points[i, 3]), _exp2(points[i, 3] - np.floor(points[i, 3]))
        fresh[0, 0], fresh[0, 1], fresh[0, 2] = 0, 0, spans[i, 0]
        fresh[1, 0], fresh[1, 1], fresh[1, 2] = 0, spans[i, 1], len(sources)
        n_fresh, n_free, size, opened = 2, 0, 0, written
        while True:
            for k in range(n_fresh):
                node, a, b = fresh[k, 0], fresh[k, 1], fresh[k, 2]
                if a == b:
                    continue
                early, late = abs(t - values[a, 0]), abs(t - values[b - 1, 0])
                if b - a == 1:
                    j = links[a, 0]
                    squared = (x - sources[j, 1]) ** 2 + (y - sources[j, 2]) ** 2
                    lower = _log2(sources[j, 5]) - _fall_in_time(early, guide) - sources[j, 4]
                    lower -= _fall_in_space(squared, sources[j, 3] ** 2, guide)
                    rows[written], log_weights[written] = j, 0.0
                    written += 1
                else:
                    west, east = boxes[node, 0] - x, x - boxes[node, 1]
                    south, north = boxes[node, 2] - y, y - boxes[node, 3]
                    near = max(west, east, 0.0) ** 2 + max(south, north, 0.0) ** 2
                    far = min(west, east) ** 2 + min(south, north) ** 2
                    soonest = _fall_in_time(min(early, late), guide)
                    nearest = _fall_in_space(near, boxes[node, 4], guide) - boxes[node, 6]
                    in_time = _fall_in_time(max(early, late), guide) - soonest
                    in_space = _fall_in_space(far, boxes[node, 5], guide) + boxes[node, 6] - nearest
                    upper = _log2(values[b, 1] - values[a, 1]) - soonest - nearest
                    lower = upper - in_time - in_space
                    n_free -= 1
                    cell = size if n_free < 0 else free[n_free]
                    n_free = max(n_free, 0)
                    cells[cell, 0], cells[cell, 1], cells[cell, 2], least[cell] = node, a, b, lower
                    cells[cell, 3] = (in_space > in_time) & (nodes[node, 0] > 0)
                    varied = min(0.25 * (in_time + in_space), 1.0 - _UNSEEN) + _UNSEEN
                    _push(keys, heap, size, upper + _log2(varied), cell)
                    size += 1
                if lower > unit + 100.0:  # `total`, a bound from below on the sum, is in units of 2^unit
                    total, unit = total * _exp2(unit - np.floor(lower)), np.floor(lower)
                total += _exp2(lower - unit)
            count = written - opened + size
            if size == 0 or count > LONGEST - _FEW:
                break
            if count % _LANES == 0 and keys[0] < limit + unit + _log2(max(total, 1e-300)):
                break
            cell = heap[0]
            size -= 1
            _pop(keys, heap, size)
            free[n_free], n_free = cell, n_free + 1
            node, a, b = cells[cell, 0], cells[cell, 1], cells[cell, 2]
            total -= _exp2(least[cell] - unit)
            if b - a <= _FEW:
                n_fresh = b - a
                for k in range(n_fresh):
                    fresh[k, 0], fresh[k, 1], fresh[k, 2] = node, a + k, a + k + 1
            elif cells[cell, 3]:
                child, n_fresh = nodes[node, 0], 2
                left, right = nodes[child, 1], nodes[child + 1, 1] - nodes[node, 1]
                fresh[0, 0], fresh[0, 1], fresh[0, 2] = child, left + links[a, 1], left + links[b, 1]
                fresh[1, 0] = child + 1
                fresh[1, 1], fresh[1, 2] = right + a - links[a, 1], right + b - links[b, 1]
            else:
                early, late, n_fresh = t - values[a, 0], t - values[b - 1, 0], 2
                middle = (a + b) >> 1
                if early != late:
                    lag = math.sqrt((abs(early) + guide[0]) * (abs(late) + guide[0])) - guide[0]
                    middle = _last_up_to(values, 0, a, b - 1, t - lag if early > 0.0 else t + lag) + 1
                fresh[0, 0], fresh[0, 1], fresh[0, 2] = node, a, middle
                fresh[1, 0], fresh[1, 1], fresh[1, 2] = node, middle, b
        for k in range(size):
            a, b = cells[heap[k], 1], cells[heap[k], 2]
            strength = values[b, 1] - values[a, 1]
            slot = _last_up_to(values, 1, a, b, values[a, 1] + strength * _uniform(spans[i, 2], a))
            rows[written] = links[slot, 0]
            log_weights[written] = math.log(strength / (values[slot + 1, 1] - values[slot, 1]))
            written += 1
        ends[i - first] = written


@kernel
def gather(table: Floats, rows: Ints, log_weights: Floats, out: Floats) -> None:
    """Column k of `out` is row rows[k] of `table`, with its log weight added to the first entry."""
    for first in range(0, len(rows), 128):  # few enough to stay in the nearest cache
        stop = np.uint64(min(first + 128, len(rows)))
        for k in range(np.uint64(first), stop):
            out[0, k] = table[np.uint64(rows[k]), 0] + log_weights[k]
        for column in range(1, table.shape[1]):
            for k in range(np.uint64(first), stop):
                out[column, k] = table[np.uint64(rows[k]), column]
