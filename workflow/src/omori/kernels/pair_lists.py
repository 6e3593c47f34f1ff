"""For each point, a short list of weighted sources whose sum stands for the sum over all of them.

The cells that could add most error under a guiding kernel (`cell_bounds`) are split, until none could add
more than a share of the whole sum. A cell of one source is exact. Any other gives one source, drawn in
proportion to strength and weighted by the cell's strength over its own, so that the sum is unbiased for any
kernel at all.

A few dozen points go in step, with their cells mixed. So each loop is long, and has no branch to guess.
"""

import math
from typing import Any

import numpy as np

from omori.kernels.cell_bounds import (
    WORK_ROWS,
    Guide,
    cell,
    greater,
    measure,
    measure_singles,
    rough_exp2,
    rough_log2,
)
from omori.kernels.cell_splits import FEW, draw, put, split_in_full, split_in_space, split_in_time
from omori.kernels.jit import helper, kernel
from omori.support.arrays import Floats, Ints

LONGEST = 4096
"""The most sources in one list."""
_TOGETHER = 32
_ROOM = _TOGETHER * (LONGEST + FEW)
WORK = (
    ("list cells", (4, _ROOM, 4), np.int32),
    ("list indices", (10, _ROOM), np.int32),
    ("list bounds", (2 + WORK_ROWS, _ROOM), float),
)
"""The arrays of the `room` that `choose` works in. It seldom touches more than the start of each row."""
_WAVE = 3.0
"""All cells whose log error is within this of their point's worst are split together."""


@helper
def _route(parts: Ints, opened: Ints, n_open: Any, singles: Ints, n_single: Any) -> tuple[int, int]:
    """Add each part that is not empty to the cells of its size, and give their new counts."""
    for k in range(np.uint64(len(parts))):
        i, node, a, b = cell(parts, k)
        put(opened, n_open, i, node, a, b)
        put(singles, n_single, i, node, a, b)
        size = np.int64(b - a)
        n_open, n_single = n_open + (size > 1), n_single + (size == 1)
    return n_open, n_single


@helper
def _count(sums: Floats, cells: Ints, least: Floats) -> None:
    """A row of `sums` is the log of a unit, a point's least sum in that unit, and its count of cells."""
    for k in range(np.uint64(len(cells))):
        i, lower = np.uint64(cells[k, 0]), least[k]
        if lower > sums[i, 0] + 100.0:
            sums[i, 0], sums[i, 1] = np.floor(lower), sums[i, 1] * rough_exp2(sums[i, 0] - np.floor(lower))
        sums[i, 1] += rough_exp2(lower - sums[i, 0])
        sums[i, 2] += 1.0


@helper
def _judge(
    sums: Floats, limit: float, cells: Ints, errors: Floats, bars: Floats, rows: Ints
) -> tuple[int, int, int]:
    """Put in `rows` the cells to split now, those that never will be, and the rest, and give their counts.

    A row of `bars` gets the least log error that counts, the least that is split now, and the splits left.
    """
    for i in range(len(sums)):
        bars[i, 2] = (LONGEST - int(sums[i, 2])) // (FEW - 1)
        enough = limit + sums[i, 0] + rough_log2(greater(sums[i, 1], 1e-300))
        bars[i, 0] = bars[i, 1] = enough if bars[i, 2] > 0 else math.inf
    for k in range(np.uint64(len(cells))):
        point = np.uint64(cells[k, 0])
        bars[point, 1] = greater(errors[k] - _WAVE, bars[point, 1])
    now, never, later = 0, 0, 0
    for k in range(np.uint64(len(cells))):
        point = np.uint64(cells[k, 0])
        counts, split = int(errors[k] >= bars[point, 0]), int(errors[k] >= bars[point, 1])
        rows[0, np.uint64(now)] = rows[1, np.uint64(never)] = rows[2, np.uint64(later)] = k
        now, never, later = now + split, never + 1 - counts, later + counts - split
    return now, never, later


@helper
def _list(cells: Ints, log_weights: Floats, places: Ints, rows: Ints, listed: Floats) -> None:
    """Add each cell's source to its point's list, whose next place is in `places`."""
    for k in range(np.uint64(len(cells))):
        i = np.uint64(cells[k, 0])
        rows[np.uint64(places[i])], listed[np.uint64(places[i])] = cells[k, 1], log_weights[k]
        places[i] += 1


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
    room: tuple[Ints, Ints, Floats],
    ends: Ints,
    rows: Ints,
    log_weights: Floats,
) -> None:
    """List the sources of the points, one after another, and note where each `ends`.

    A row of `points` is t, x, y and the log of what is added to its sum from elsewhere. Its sources are the
    rows before spans[i, 0], and those from spans[i, 1] on. spans[i, 2] seeds its draws.
    """
    cells, whole, real = room
    opened, singles, closed, parts = cells[0], cells[1], cells[2], cells[3]
    judged, ways, searched, in_space = whole[:3], whole[3:6], whole[6:9], whole[9]
    errors, least, work = real[0], real[1], real[2:]
    tallies, bars, written = np.empty((_TOGETHER, 3)), np.empty((_TOGETHER, 3)), 0
    for first in range(0, len(points), _TOGETHER):
        at = points[first : first + _TOGETHER]
        sums = tallies[: len(at)]
        for i in range(len(at)):
            unit = np.floor(at[i, 3])
            sums[i, 0], sums[i, 1], sums[i, 2] = unit, rough_exp2(at[i, 3] - unit), 0.0
            put(parts, 2 * i, i, 0, 0, spans[first + i, 0])
            put(parts, 2 * i + 1, i, 0, spans[first + i, 1], len(sources))
        n_parts, old, known, n_closed = 2 * len(at), 0, 0, 0
        while n_parts + old:
            n_open, n_single = _route(parts[:n_parts], opened, old, singles, known)
            measure_singles(sources, links, guide, at, singles[known:n_single], work[0])
            _count(sums, singles[known:n_single], work[0])
            measure(
                boxes, values, guide, at, opened[old:n_open], errors[old:], least[old:], in_space[old:], work
            )
            _count(sums, opened[old:n_open], least[old:])
            now, never, old = _judge(sums, math.log2(tolerance), opened[:n_open], errors, bars, judged)
            full, space, time, known = 0, 0, 0, n_single
            for each in range(np.uint64(now)):
                k = np.uint64(judged[0, each])
                i, node, a, b = cell(opened, k)
                bars[i, 2] -= 1
                if bars[i, 2] < 0:  # the list is full
                    judged[1, never], never = k, never + 1
                    continue
                sums[i, 1] -= rough_exp2(least[k] - sums[i, 0])
                sums[i, 2] -= 1
                many = int(np.int64(b - a) > FEW)
                wide = many & in_space[k] & int(nodes[node, 0] > 0)
                ways[0, np.uint64(full)] = ways[1, np.uint64(space)] = ways[2, np.uint64(time)] = k
                full, space, time = full + 1 - many, space + wide, time + many - wide
            for each in range(np.uint64(never)):
                i, node, a, b = cell(opened, judged[1, each])
                put(closed, n_closed, i, node, a, b)
                n_closed += 1
            n_parts = FEW * full + 2 * (space + time)
            split_in_full(opened, ways[0, :full], parts)
            split_in_space(nodes, links, opened, ways[1, :space], parts[FEW * full :])
            split_in_time(
                values, guide[0], at, opened, ways[2, :time], parts[n_parts - 2 * time :], searched, work[0]
            )
            for each in range(np.uint64(old)):
                k = np.uint64(judged[2, each])
                errors[each], least[each], in_space[each] = errors[k], least[k], in_space[k]
                i, node, a, b = cell(opened, k)
                put(opened, each, i, node, a, b)

        places = ends[first : first + len(at)]
        for i in range(len(at)):
            places[i], written = written, written + int(sums[i, 2])
        least[:known] = 0.0
        _list(singles[:known], least, places, rows, log_weights)
        draw(values, links, spans[first:, 2], closed[:n_closed], least, searched, work[0])
        _list(closed[:n_closed], least, places, rows, log_weights)
