"""For each point, a short list of weighted sources whose sum stands for the sum over all of them.

A cell is a run of slots in one node of `source_tree`: some span of time in some box. The cells that could add
most error under a guiding kernel are split, until none could add more than a share of the whole sum. A cell
of one source is exact. Any other gives one source, drawn in proportion to strength and weighted by the cell's
strength over its own, so that the sum is unbiased for any kernel at all.

`guide` is (c, p, squared, q). With u = |lag| / c, or its square, the kernel is strength (1 + u)^-p
(r^2 + h^2)^-q. An infinite p stands for exp(-u), and an infinite q for exp(-r^2 / h^2). Logarithms are to
base 2 here, and rough: they decide where to split, and enter no weight.
"""

import math

import numpy as np

from omori.kernels.fastmath import log
from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats, Ints

Guide = tuple[float, float, bool, float]

LONGEST = 4096
"""The most sources in one list."""
_FEW = 3
"""A cell of up to this many sources is split into them at once."""
_UNSEEN = 0.3
"""Counts as variation across any cell, since the kernel that is summed is never quite the guide."""
_WAVE = 3.0
"""All cells whose log error is within this of the worst are split together, which needs no heap."""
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
def _greater(a: float, b: float) -> float:
    """One instruction, as it need not allow for NaN."""
    return a if a > b else b


@inline
def _lesser(a: float, b: float) -> float:
    return a if a < b else b


@inline
def _last_up_to(values: Floats, first: int, stop: int, time: float) -> int:
    """The last slot from `first` to before `stop` that is not after `time`, or else `first`."""
    count = stop - first
    while count > 1:
        half = count >> 1
        first += half * (values[np.uint64(first + half), 0] <= time)
        count -= half
    return first


@inline
def _draw(values: Floats, slots: Ints, counts: Ints, targets: Floats, n: int, going: Ints) -> None:
    """Move each of `n` slots to the last of its `counts` with at most its target of strength before it.

    The searches each take a step in turn, so that their waits for memory overlap.
    """
    for each in range(np.uint64(n)):
        going[each] = each
    while n:
        left, n = np.uint64(n), 0
        for each in range(left):
            k = np.uint64(going[each])
            half = counts[k] >> 1
            slots[k] += half * (values[np.uint64(slots[k] + half), 1] <= targets[k])
            counts[k] -= half
            going[np.uint64(n)] = k
            n += counts[k] > 1


@inline
def _uniform(point: int, slot: int) -> float:
    """A number from 0 to 1 that depends on nothing else: the finaliser of SplitMix64."""
    z = np.uint64((point << 32) + slot + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53)


@inline
def _put(cells: Ints, row: int, node: int, first: int, stop: int) -> None:
    cells[np.uint64(row), 0], cells[np.uint64(row), 1], cells[np.uint64(row), 2] = node, first, stop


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
    room, one = LONGEST + _FEW, np.uint64(1)
    cells, fresh = np.empty((room, 4), np.int64), np.empty((room, 3), np.int64)
    keys, least = np.empty(room), np.empty(room)  # each cell's greatest error, and its least sum
    chosen, slots, counts = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room, np.int64)
    boosts, targets = np.empty(room), np.empty(room)  # each draw's weight, and where it falls in its cell
    written, limit = 0, math.log2(tolerance)
    for i in range(first, stop):
        t, x, y = points[i, 0], points[i, 1], points[i, 2]
        unit, total = np.floor(points[i, 3]), _exp2(points[i, 3] - np.floor(points[i, 3]))
        _put(fresh, 0, 0, 0, spans[i, 0])
        _put(fresh, 1, 0, spans[i, 1], len(sources))
        n_fresh, size, opened = 2, 0, written
        while n_fresh:
            for k in range(np.uint64(n_fresh)):
                node, a, b = np.uint64(fresh[k, 0]), np.uint64(fresh[k, 1]), np.uint64(fresh[k, 2])
                if a == b:
                    continue
                early, late = abs(t - values[a, 0]), abs(t - values[b - one, 0])
                if b - a == 1:
                    j = np.uint64(links[a, 0])
                    squared = (x - sources[j, 1]) ** 2 + (y - sources[j, 2]) ** 2
                    lower = _log2(sources[j, 5]) - _fall_in_time(early, guide) - sources[j, 4]
                    lower -= _fall_in_space(squared, sources[j, 3] ** 2, guide)
                    rows[written], log_weights[written] = j, 0.0
                    written += 1
                else:
                    west, east = boxes[node, 0] - x, x - boxes[node, 1]
                    south, north = boxes[node, 2] - y, y - boxes[node, 3]
                    near = _greater(_greater(west, east), 0.0) ** 2
                    near += _greater(_greater(south, north), 0.0) ** 2
                    far = _lesser(west, east) ** 2 + _lesser(south, north) ** 2
                    soonest = _fall_in_time(_lesser(early, late), guide)
                    nearest = _fall_in_space(near, boxes[node, 4], guide) - boxes[node, 6]
                    in_time = _fall_in_time(_greater(early, late), guide) - soonest
                    in_space = _fall_in_space(far, boxes[node, 5], guide) + boxes[node, 6] - nearest
                    upper = _log2(values[b, 1] - values[a, 1]) - soonest - nearest
                    cell, lower = np.uint64(size), upper - in_time - in_space
                    _put(cells, size, fresh[k, 0], fresh[k, 1], fresh[k, 2])
                    cells[cell, 3] = (in_space > in_time) & (nodes[node, 0] > 0)  # whether to split in space
                    varied = _lesser(0.25 * (in_time + in_space), 1.0 - _UNSEEN) + _UNSEEN
                    keys[cell], least[cell] = upper + _log2(varied), lower
                    size += 1
                if lower > unit + 100.0:  # `total`, a bound from below on the sum, is in units of 2^unit
                    total, unit = total * _exp2(unit - np.floor(lower)), np.floor(lower)
                total += _exp2(lower - unit)

            count, worst, n_chosen = written - opened + size, -math.inf, 0
            for k in range(np.uint64(size)):
                worst = _greater(worst, keys[k])
            bar = _greater(limit + unit + _log2(max(total, 1e-300)), worst - _WAVE)
            for k in range(np.uint64(size)):
                chosen[np.uint64(n_chosen)] = k
                n_chosen += keys[k] >= bar

            n_fresh = 0
            for each in range(min(n_chosen, (LONGEST - count) // (_FEW - 1)) - 1, -1, -1):
                cell = np.uint64(chosen[np.uint64(each)])
                box, begin, end = cells[cell, 0], cells[cell, 1], cells[cell, 2]
                node, a, b = np.uint64(box), np.uint64(begin), np.uint64(end)
                if end - begin <= _FEW:
                    for k in range(_FEW):
                        _put(fresh, n_fresh + k, box, begin + k, begin + k + 1)
                    n_fresh += end - begin
                elif cells[cell, 3]:
                    child = nodes[node, 0]
                    left = nodes[np.uint64(child), 1]
                    right = nodes[np.uint64(child + 1), 1] - nodes[node, 1]
                    _put(fresh, n_fresh, child, left + links[a, 1], left + links[b, 1])
                    _put(
                        fresh, n_fresh + 1, child + 1, right + begin - links[a, 1], right + end - links[b, 1]
                    )
                    n_fresh += 2
                else:
                    early, late, middle = t - values[a, 0], t - values[b - one, 0], (begin + end) >> 1
                    if early != late:
                        lag = math.sqrt((abs(early) + guide[0]) * (abs(late) + guide[0])) - guide[0]
                        middle = _last_up_to(values, begin, end - 1, t - lag if early > 0.0 else t + lag) + 1
                    _put(fresh, n_fresh, box, begin, middle)
                    _put(fresh, n_fresh + 1, box, middle, end)
                    n_fresh += 2
                total, size = total - _exp2(least[cell] - unit), size - 1
                last = np.uint64(size)
                keys[cell], least[cell] = keys[last], least[last]
                for k in range(4):
                    cells[cell, k] = cells[last, k]

        for k in range(np.uint64(size)):
            a, b = np.uint64(cells[k, 1]), np.uint64(cells[k, 2])
            boosts[k] = strength = values[b, 1] - values[a, 1]
            targets[k] = values[a, 1] + strength * _uniform(spans[i, 2], cells[k, 1])
            slots[k], counts[k] = a, b - a
        _draw(values, slots, counts, targets, size, chosen)
        for k in range(np.uint64(size)):
            slot = np.uint64(slots[k])
            rows[np.uint64(written) + k] = links[slot, 0]
            boosts[k] /= values[slot + one, 1] - values[slot, 1]
        for k in range(np.uint64(size)):
            log_weights[np.uint64(written) + k] = log(boosts[k])
        ends[i - first] = written = written + size
