"""Walking the pairs of events once, for a tile of `WIDTH` successive children at a time.

A pair's cell is (lag bin, the parent's type, distance bin, direction bin), flattened in that order. A type
is whatever the triggering of a parent depends on, such as its magnitude bin. A pair's weight is the
parent's over 2 pi r. Only each child's sum of weights in each cell is kept, so memory is linear.

Each child of a tile has a lane. A parent is measured against them all at once, and added to each ring's sums
under a mask, which is several times quicker than sending each pair to its own cell.
"""

from typing import NamedTuple

import numpy as np

from omori.kernels.jit import exact_kernel, helper
from omori.kernels.lanes import (
    ALL,
    WIDTH,
    at_least,
    bits,
    double,
    load,
    lowest_bit,
    root,
    single,
    store,
    where,
)
from omori.kernels.threads import scratch
from omori.support.arrays import Floats, Ints, aligned

BAND = 4
"""The rings that are taken together. Only the parents that come closer go on to the next band."""
_RUN = 256  # parents, whose sums are in single precision
_MOST = 1024  # parents in a lag bin, beyond which the next sample serves


class Children(NamedTuple):
    """In time order. All but the times are padded."""

    t: Floats
    x: Floats
    y: Floats
    depth: Floats
    """Rows: the columns of `Depths.of_children`, or none."""


class Parents(NamedTuple):
    """Lists of parents in time order: all of them, and then any ever thinner samples.

    Each list ends in padding, whose times are infinite.
    """

    reached: Ints
    """For each list, lag bin and its two edges, the first parent that may be within. Searches move it."""
    t: Floats
    row: Ints
    """In the columns from `x` on, which hold each parent once."""
    boost: Floats
    """How many parents it stands for."""
    x: Floats
    y: Floats
    type: Ints
    weight: Floats
    """Over 2 pi."""
    strike: Floats
    """Rows: its cosine and sine, or none."""
    depth: Floats
    """Rows: the columns of `Depths.of_parents`, or none."""


class Bins(NamedTuple):
    """Bins are open on the left."""

    lags: Floats
    squared: Floats
    """Squared distance edges in single precision, outermost first. The last repeats, to fill a `BAND`."""
    floor: float
    """No squared distance is less."""
    directions: Floats
    """The squared cosines of the inner direction edges."""
    to_fault: bool
    """Measure distance from the parent's line of strike."""
    cells: Ints
    """For each type, direction bin and ring, outermost first, its cell within a lag bin."""


class Room(NamedTuple):
    """What a search writes in."""

    spans: Ints
    """Each child's first parent in the lag bin, then the one after its last, then each list's next."""
    rows: Ints
    """For each type, the parents in any child's span."""
    counts: Ints
    weight: Floats
    """Lanes for each of a run of parents."""
    squared: Floats
    """Their distances, once for each direction bin. Outside that or the lag bin, they are infinite."""

    @classmethod
    def of(cls, parents: Parents, bins: Bins) -> "Room":
        spans = np.empty(2 * WIDTH + len(parents.reached), np.int32)
        counts = np.empty(len(bins.cells), np.uint32)
        rows = scratch("rows by type", len(counts) * len(parents.t), np.uint32).reshape(len(counts), -1)
        lanes = aligned((2 + len(bins.directions)) * _RUN * WIDTH, np.float32).reshape(-1, _RUN * WIDTH)
        return cls(spans, rows, counts, lanes[0], lanes[1:])


@helper
def _list(times: Floats, tile: int, parents: Parents, lags: Floats, k: int, room: Room) -> None:
    """Find a tile's parents in lag bin k. Each child takes the fullest list that has few."""
    t, reached, spans, counts = parents.t, parents.reached, room.spans, room.counts
    for place in range(len(spans)):
        spans[place] = 0
    for kind in range(len(counts)):
        counts[kind] = 0
    for lane in range(min(WIDTH, len(times) - tile)):
        first = stop = level = 0
        for level in range(len(reached)):
            for side in range(2):
                stop, first, passed = first, reached[level, k, side], WIDTH
                while passed == WIDTH:
                    passed = lowest_bit(~bits(load(t, first) < times[tile + lane] - lags[k + side]))
                    first += passed
                reached[level, k, side] = first
            if stop - first <= _MOST:
                break
        for j in range(np.uint64(max(first, spans[2 * WIDTH + level])), np.uint64(stop)):
            own = parents.type[parents.row[j]]
            room.rows[own, counts[own]], counts[own] = j, counts[own] + 1
        spans[lane], spans[WIDTH + lane], spans[2 * WIDTH + level] = first, stop, stop


@helper
def _measure(
    children: Children, tile: int, parents: Parents, bins: Bins, room: Room, kind: int, run: int, count: int
) -> None:
    """Fill the lanes for `count` of the `rows` of a type, from `run` on."""
    x, y, floor = load(children.x, tile), load(children.y, tile), single(bins.floor)
    first, stop = load(room.spans, 0), load(room.spans, WIDTH)
    for entry in range(count):
        listed = room.rows[kind, np.uint64(run + entry)]
        j = parents.row[listed]
        dx, dy = x - parents.x[j], y - parents.y[j]
        r2, direction = dx * dx + dy * dy, single(0.0)
        if len(parents.strike):
            cos, sin = parents.strike[0, j], parents.strike[1, j]
            along, across = dx * cos + dy * sin, dy * cos - dx * sin
            for edge in range(len(bins.directions)):
                direction = where(along * along < r2 * bins.directions[edge], direction + 1.0, direction)
            if bins.to_fault:
                r2 = across * across
        squared = at_least(single(r2), floor)
        weight = single(parents.weight[j] * parents.boost[listed]) / root(squared)
        if len(parents.depth):
            apart = (load(children.depth, tile) - parents.depth[0, j]) * parents.depth[1, j]
            rarity = load(children.depth, len(children.x) + tile)
            related = rarity * parents.depth[3, j] / (apart * apart + 1.0) + parents.depth[2, j]
            weight = where(rarity > 0.0, weight * related, weight)
        store(room.weight, WIDTH * entry, weight)
        squared = where(first > listed, np.inf, where(stop > listed, squared, np.inf))
        for turn in range(len(bins.directions)):
            store(room.squared, WIDTH * (_RUN * turn + entry), where(direction > turn, np.inf, squared))
            squared = where(direction > turn, squared, np.inf)
        store(room.squared, WIDTH * (_RUN * len(bins.directions) + entry), squared)


@helper
def _add(room: Room, turn: int, count: int, edges: Floats, close: Ints, sums: Floats) -> int:
    """Add a run's weights and numbers of pairs to the lanes of each ring. Returns the rings reached."""
    for entry in range(count):
        close[entry] = WIDTH * entry
    ring = 0
    while count and ring + BAND < len(edges):
        e0, e1, e2, e3, e4 = edges[ring], edges[ring + 1], edges[ring + 2], edges[ring + 3], edges[ring + 4]
        w1 = w2 = w3 = w4 = n0 = n1 = n2 = n3 = n4 = single(0.0)  # n counts the pairs beyond an edge
        closer = 0
        for entry in range(count):
            at = close[np.uint64(entry)]
            r2 = load(room.squared, WIDTH * _RUN * turn + at)
            left, n0 = where(r2 > e0, 0.0, load(room.weight, at)), where(r2 > e0, n0 + 1.0, n0)
            w1, n1, left = (
                where(r2 > e1, w1 + left, w1),
                where(r2 > e1, n1 + 1.0, n1),
                where(r2 > e1, 0.0, left),
            )
            w2, n2, left = (
                where(r2 > e2, w2 + left, w2),
                where(r2 > e2, n2 + 1.0, n2),
                where(r2 > e2, 0.0, left),
            )
            w3, n3, left = (
                where(r2 > e3, w3 + left, w3),
                where(r2 > e3, n3 + 1.0, n3),
                where(r2 > e3, 0.0, left),
            )
            w4, n4 = where(r2 > e4, w4 + left, w4), where(r2 > e4, n4 + 1.0, n4)
            # Written in any case, and kept by moving on: a branch here is too hard to predict.
            close[np.uint64(closer)], closer = at, closer + (bits(r2 > e4) != ALL)
        place = turn * sums.shape[1] + 2 * WIDTH * ring
        for lanes in (w1, n1 - n0, w2, n2 - n1, w3, n3 - n2, w4, n4 - n3):
            store(sums, place, load(sums, place) + lanes)
            place += WIDTH
        count, ring = closer, ring + BAND
    return ring


@exact_kernel
def walk(
    children: Children,
    parents: Parents,
    bins: Bins,
    room: Room,
    starts: Ints,
    cells: Ints,
    weights: Floats,
    pairs: Floats,
) -> None:
    """Each tile's non-empty cells, from its entry of `starts` on, and lanes of their sums of weights.

    `pairs` gets their numbers of pairs too, unless it is empty. All need room for one cell more.
    """
    kinds, turns, rings = bins.cells.shape
    close, sums = np.empty(_RUN, np.uint32), np.zeros((turns, 2 * WIDTH * len(bins.squared)))
    used = starts[0] = 0
    for tile in range(0, len(children.t), WIDTH):
        for k in range(len(bins.lags) - 1):
            _list(children.t, tile, parents, bins.lags, k, room)
            for kind in range(kinds):
                reached = 0
                for run in range(0, room.counts[kind], _RUN):
                    count = min(room.counts[kind] - run, _RUN)
                    _measure(children, tile, parents, bins, room, kind, run, count)
                    for turn in range(turns):
                        reached = max(reached, _add(room, turn, count, bins.squared, close, sums))
                for turn in range(turns):
                    for ring in range(min(reached, rings)):
                        at = turn * sums.shape[1] + 2 * WIDTH * ring
                        total = load(sums, at)
                        cells[np.uint64(used)] = k * bins.cells.size + bins.cells[kind, turn, ring]
                        store(weights, WIDTH * used, total)
                        if len(pairs):
                            store(pairs, WIDTH * used, where(total > 0.0, load(sums, at + WIDTH), 0.0))
                        store(sums, at, 0.0)
                        store(sums, at + WIDTH, 0.0)
                        used += bits(total > 0.0) != 0
        starts[tile // WIDTH + 1] = used


@exact_kernel
def likeliest_parents(
    children: Children,
    parents: Parents,
    bins: Bins,
    room: Room,
    table: Floats,
    triggered: Floats,
    best: Floats,
    rate: Floats,
) -> None:
    """For each child, the parent that adds most to its intensity, and how much. The later of equals wins.

    The search runs back in time, and ends when what is left of `triggered` is less than the best so far.
    `table` is by lag bin and then like `cells`. The arrays over children are padded.
    """
    edges, (kinds, turns, rings) = bins.squared, bins.cells.shape
    for tile in range(0, len(children.t), WIDTH):
        top, top_parent, left = double(0.0), double(-1.0), load(triggered, tile) * (1.0 + 1e-6)
        for k in range(len(bins.lags) - 1):
            if not bits(left > top):
                break
            _list(children.t, tile, parents, bins.lags, k, room)
            most, parent = double(0.0), double(-1.0)
            for kind in range(kinds):
                for run in range(0, room.counts[kind], _RUN):
                    count = min(room.counts[kind] - run, _RUN)
                    _measure(children, tile, parents, bins, room, kind, run, count)
                    for turn in range(turns):
                        for entry in range(count):
                            r2, j = (
                                load(room.squared, WIDTH * (_RUN * turn + entry)),
                                room.rows[kind, run + entry],
                            )
                            value = double(0.0)
                            for ring in range(rings):
                                value = where(r2 > edges[ring], value, table[k, kind, turn, ring])
                            value = where(r2 > edges[rings], value * load(room.weight, WIDTH * entry), 0.0)
                            left, value = left - value, value * (1.0 / parents.boost[j])
                            parent = where(value > most, j, where(value < most, parent, at_least(parent, j)))
                            most = at_least(most, value)
            top_parent, top = where(most > top, parent, top_parent), at_least(top, most)
        store(best, tile, top_parent)
        store(rate, tile, top)
