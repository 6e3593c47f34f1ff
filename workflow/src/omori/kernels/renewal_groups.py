"""Long runs of candidates for the latest mainshock, as a few nodes each.

In a great sequence, thousands of events each keep a slight chance. But the law of the wait is smooth across
a run of them that is old for its span, so their weights can be moved onto Chebyshev nodes by interpolation,
with a relative error below 1e-6. Runs are 32, 64, ... rows long, and start at a multiple of their length.
A gamma law's factor exp(-wait / scale) goes into the weights exactly, so that only its power need be smooth.

A row of `groups` is a run's greatest tilted log weight (NaN until it is first used), and then each node's
weight relative to that, which may be negative. With no rows, nothing is grouped. See `renewal` for the rest.
"""

import math

import numpy as np

from omori.kernels.jit import inline, kernel
from omori.support.arrays import Floats, Ints

Law = tuple[float, float, float, float, float, float]

NODES = 8
SHORTEST_RUN = 32
_PLACES = (1 - np.cos(np.pi * (np.arange(NODES) + 0.5) / NODES)) / 2
_LAGRANGE = np.array([1 / np.prod(place - np.delete(_PLACES, k)) for k, place in enumerate(_PLACES)])


@inline
def _group(start: int, size: int) -> int:
    """Runs are numbered by their middles."""
    return (2 * start + size) // SHORTEST_RUN


@inline
def tilt(law: Law) -> float:
    """The rate of the density's exponential factor, per day. A Weibull law has none."""
    return 0.0 if law[2] else 1.0 / law[1]


@inline
def _basis(t: Floats, start: int, size: int, j: int, out: Floats) -> None:
    """The share of row j that goes to each node of its run."""
    place = (t[j] - t[start]) / max(t[start + size - 1] - t[start], 1e-300)
    before = after = 1.0
    for k in range(NODES):
        out[k], before = before * _LAGRANGE[k], before * (place - _PLACES[k])
    for k in range(NODES - 1, -1, -1):
        out[k], after = out[k] * after, after * (place - _PLACES[k])


@inline
def _smooth(first: float, last: float, now: float, law: Law) -> bool:
    """Whether the log density of the wait until `now` changes by about 1 at most, from `first` to `last`.

    Its `tilt` does not count.
    """
    shape, scale, span, wait = law[0], law[1], last - first, now - last
    if span * max(shape - 1.0, 1.0) > wait:
        return False
    if law[2] and span > 0.0:
        return shape * span / wait * ((now - first) / scale) ** shape <= 1.0
    return True


@kernel
def _make(t: Floats, weight: Floats, rate: float, start: int, size: int, group: Floats) -> None:
    top, basis = -math.inf, np.empty(NODES)
    for j in range(start, start + size):
        top = max(top, weight[j] + rate * (t[j] - t[start]))
    for k in range(NODES):
        group[1 + k] = 0.0
    for j in range(start, start + size):
        _basis(t, start, size, j, basis)
        own = math.exp(weight[j] + rate * (t[j] - t[start]) - top)
        for k in range(NODES):
            group[1 + k] += own * basis[k]
    group[0] = top


@kernel
def cover(
    t: Floats,
    weight: Floats,
    groups: Floats,
    law: Law,
    j: int,
    stop: int,
    now: float,
    out: Floats,
    count: int,
) -> int:
    """Put the candidates from row j to `stop` in the columns of `out` from `count` on, and return its stop.

    Its rows are time, log weight, a factor on that weight, and the row, or len(t) + NODES group + node.
    """
    while j < stop:
        size = j & -j if len(groups) else 0
        while size >= SHORTEST_RUN and (j + size > stop or not _smooth(t[j], t[j + size - 1], now, law)):
            size >>= 1
        if size < SHORTEST_RUN:
            size = min(SHORTEST_RUN - j % SHORTEST_RUN, stop - j)
            for k in range(np.uint64(size)):
                row, column = np.uint64(j) + k, np.uint64(count) + k
                out[0, column], out[1, column], out[2, column], out[3, column] = t[row], weight[row], 1.0, row
            count += size
        else:
            group = _group(j, size)
            if math.isnan(groups[group, 0]):
                _make(t, weight, tilt(law), j, size, groups[group])
            for node in range(NODES):
                out[0, count] = t[j] + _PLACES[node] * (t[j + size - 1] - t[j])
                out[1, count] = groups[group, 0] - tilt(law) * (out[0, count] - t[j])
                out[2, count], out[3, count] = groups[group, 1 + node], len(t) + NODES * group + node
                count += 1
        j += size
    return count


@kernel
def covers(
    t: Floats, weight: Floats, groups: Floats, law: Law, first: Ints, rows: Ints, now: Floats, out: Floats
) -> Ints:
    """`cover` before each of `rows` in turn, for as many as `out` has room. Returns their bounds in it."""
    bounds, done = np.zeros(min(len(rows), out.shape[1]) + 1, np.int64), 0
    while done < len(rows) and bounds[done] + rows[done] - first[rows[done]] <= out.shape[1]:
        row = rows[done]
        bounds[done + 1] = cover(t, weight, groups, law, first[row], row, now[done], out, bounds[done])
        done += 1
    return bounds[: done + 1]


@kernel
def hand_back(t: Floats, weight: Floats, groups: Floats, law: Law, stop: int, chance: Floats) -> None:
    """Share the chances of the nodes of the runs that end at `stop` among their rows.

    `chance` is numbered as in `cover`, and a node's is for a factor of 1.
    """
    size, basis = SHORTEST_RUN, np.empty(NODES)
    while size < stop and stop % size == 0:
        group = _group(stop - size, size)
        for j in range(stop if math.isnan(groups[group, 0]) else stop - size, stop):
            _basis(t, stop - size, size, j, basis)
            pulled = 0.0
            for k in range(NODES):
                pulled += basis[k] * chance[len(t) + NODES * group + k]
            tilted = weight[j] + tilt(law) * (t[j] - t[stop - size])
            chance[j] += max(pulled, 0.0) * math.exp(tilted - groups[group, 0])
        size *= 2
