"""Walking the pairs of events once.

A pair's cell is (lag bin, the parent's type, distance bin, direction bin), flattened in that order. Only each
child's sum of weights in each cell is kept, so memory is linear. A parent is added to each ring's sums under
a mask over a tile's children, which is quicker than sending each pair to its own cell.
"""

import numpy as np

from omori.kernels.jit import exact_kernel, helper
from omori.kernels.lanes import (
    ALL,
    WIDTH,
    at_least,
    bits,
    double,
    load,
    over_root,
    single,
    store,
    where,
)
from omori.kernels.pair_tiles import (
    BAND,
    RUN,
    Bins,
    Children,
    Groups,
    Parents,
    Room,
    entries,
    list_parents,
    list_zone,
    measure,
)
from omori.support.arrays import Floats, Ints

_UP = 1 + 6e-8  # takes a number in single precision to the next


@helper
def _add(room: Room, turn: int, count: int, edges: Floats, close: Ints, sums: Floats) -> int:
    """Add a run's weights and numbers of pairs to the lanes of each ring. Returns the rings reached.

    Only the parents that come closer than a band of rings go on to the next.
    """
    for entry in range(count):
        close[entry] = WIDTH * entry
    ring = 0
    while count and ring + BAND < len(edges):
        e0, e1, e2, e3, e4 = edges[ring], edges[ring + 1], edges[ring + 2], edges[ring + 3], edges[ring + 4]
        w1 = w2 = w3 = w4 = n0 = n1 = n2 = n3 = n4 = single(0.0)  # n counts the pairs beyond an edge
        closer = 0
        for entry in range(count):
            at = close[np.uint64(entry)]
            r2 = load(room.squared, WIDTH * RUN * turn + at)
            left = where(r2 > e0, 0.0, load(room.weight, at))
            w1, left = where(r2 > e1, w1 + left, w1), where(r2 > e1, 0.0, left)
            w2, left = where(r2 > e2, w2 + left, w2), where(r2 > e2, 0.0, left)
            w3, left = where(r2 > e3, w3 + left, w3), where(r2 > e3, 0.0, left)
            w4, n0 = where(r2 > e4, w4 + left, w4), where(r2 > e0, n0 + 1.0, n0)
            n1, n2 = where(r2 > e1, n1 + 1.0, n1), where(r2 > e2, n2 + 1.0, n2)
            n3, n4 = where(r2 > e3, n3 + 1.0, n3), where(r2 > e4, n4 + 1.0, n4)
            # Written in any case, and kept by moving on: a branch here is too hard to predict.
            close[np.uint64(closer)], closer = at, closer + (bits(r2 > e4) != ALL)
        place = turn * sums.shape[1] + 2 * WIDTH * ring
        for lanes in (w1, n1 - n0, w2, n2 - n1, w3, n3 - n2, w4, n4 - n3):
            store(sums, place, load(sums, place) + lanes)
            place += WIDTH
        count, ring = closer, ring + BAND
    return ring


@helper
def _add_far(
    children: Children,
    tile: int,
    groups: Groups,
    first: int,
    stop: int,
    step: int,
    edges: Floats,
    ring: int,
    spans: Ints,
    sums: Floats,
) -> None:
    """`measure` and `_add` in one pass, for entries that reach only the band from this `ring` on.

    Each that is taken stands for a `step` of them.
    """
    x, y = load(children.x, tile), load(children.y, tile)
    e0, e1, e2, e3 = edges[ring] * _UP, edges[ring + 1] * _UP, edges[ring + 2] * _UP, edges[ring + 3] * _UP
    oldest, beyond = load(spans, 0), load(spans, WIDTH)
    w0 = w1 = w2 = w3 = single(0.0)  # the weights within each edge
    for entry in range(np.uint64(first), np.uint64(stop), np.uint64(step)):
        dx, dy, listed = x - groups.x[entry], y - groups.y[entry], groups.place[entry]
        r2 = single(dx * dx + dy * dy)
        weight = over_root(groups.weight[entry], r2)
        weight = where(oldest > listed, 0.0, where(beyond > listed, weight, 0.0))
        w0, w1 = where(r2 < e0, w0 + weight, w0), where(r2 < e1, w1 + weight, w1)
        w2, w3 = where(r2 < e2, w2 + weight, w2), where(r2 < e3, w3 + weight, w3)
    place = 2 * WIDTH * ring
    for lanes in (w0 - w1, w1 - w2, w2 - w3, w3):
        store(sums, place, load(sums, place) + lanes * step)
        place += 2 * WIDTH


@exact_kernel
def walk(
    children: Children,
    parents: Parents,
    groups: Groups,
    bins: Bins,
    room: Room,
    enough: int,
    starts: Ints,
    cells: Ints,
    weights: Floats,
    pairs: Floats,
) -> None:
    """Each tile's non-empty cells, from its entry of `starts` on, and lanes of their sums of weights.

    Of a far group's parents in a lag bin, at least `enough` are summed, at even steps through time.
    `pairs` gets their numbers of pairs too, unless it is empty, as it must be if any parents are far.
    All need room for one cell more.
    """
    kinds, turns, rings = bins.cells.shape
    close, sums = np.empty(RUN, np.uint32), np.zeros((turns, 2 * WIDTH * len(bins.squared)))
    used = starts[0] = 0
    for tile in range(0, len(children.t), WIDTH):
        for k in range(len(bins.lags) - 1):
            zones = list_parents(children.t, tile, parents, groups, bins.lags, k, room)
            for kind in range(kinds):
                reached = 0
                for ring in range(zones - 1):
                    first, stop = entries(groups, k, kind, ring + 1, room)
                    step = max((stop - first) // enough, 1)
                    for run in range(first + tile // WIDTH % step, stop, RUN * step):
                        end, reached = min(run + RUN * step, stop), ring + BAND
                        _add_far(children, tile, groups, run, end, step, bins.squared, ring, room.spans, sums)
                for run in range(0, room.counts[kind], RUN):
                    count = min(room.counts[kind] - run, RUN)
                    measure(children, tile, parents, bins, room, kind, run, count)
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
    groups: Groups,
    bins: Bins,
    room: Room,
    table: Floats,
    triggered: Floats,
    best: Floats,
    rate: Floats,
) -> None:
    """For each child, the parent that adds most to its intensity, and how much. The later of equals wins.

    The search runs back in time, and ends when what is left of `triggered` is less than the best so far.
    It passes over the far groups in which no parent could add as much.
    `table` is by lag bin and then like `cells`. The arrays over children are padded.
    """
    edges, (kinds, turns, rings) = bins.squared, bins.cells.shape
    for tile in range(0, len(children.t), WIDTH):
        top, top_parent, left = double(0.0), double(-1.0), load(triggered, tile) * (1.0 + 1e-6)
        for k in range(len(bins.lags) - 1):
            if not bits(left > top):
                break
            zones = list_parents(children.t, tile, parents, groups, bins.lags, k, room)
            most, parent, rival = double(0.0), double(-1.0), where(left > top, top, np.inf)
            for kind in range(kinds):
                for zone in range(1, zones):
                    highest = 0.0
                    for ring in range(zone - 1, min(zone - 1 + BAND, rings)):
                        highest = max(highest, table[k, kind, 0, ring])
                    if bits(rival < highest * groups.most[kind, zone]):
                        list_zone(groups, k, kind, zone, room)
                for run in range(0, room.counts[kind], RUN):
                    count = min(room.counts[kind] - run, RUN)
                    measure(children, tile, parents, bins, room, kind, run, count)
                    for turn in range(turns):
                        for entry in range(count):
                            r2 = load(room.squared, WIDTH * (RUN * turn + entry))
                            j, value = room.rows[kind, run + entry], double(0.0)
                            for ring in range(rings):
                                value = where(r2 > edges[ring], value, table[k, kind, turn, ring])
                            value = where(r2 > edges[rings], value * load(room.weight, WIDTH * entry), 0.0)
                            left -= value
                            parent = where(value > most, j, where(value < most, parent, at_least(parent, j)))
                            most = at_least(most, value)
            top_parent, top = where(most > top, parent, top_parent), at_least(top, most)
        store(best, tile, top_parent)
        store(rate, tile, top)
