"""The lags, distances and directions of pairs, for a tile of `WIDTH` successive children at a time.

Each child of a tile has a lane, and a parent is measured against them all at once. A parent's type is
whatever its triggering depends on, such as its magnitude bin. A pair's weight is the parent's over 2 pi r.
"""

from typing import NamedTuple

import numpy as np

from omori.kernels.jit import helper
from omori.kernels.lanes import (
    WIDTH,
    at_least,
    bits,
    load,
    lowest_bit,
    root,
    single,
    store,
    where,
)
from omori.kernels.threads import scratch
from omori.support.arrays import Floats, Ints, aligned

RUN = 256
"""The parents that are measured at a time."""


class Children(NamedTuple):
    """In time order. All but the times are padded."""

    t: Floats
    x: Floats
    y: Floats
    depth: Floats
    """Rows: the columns of `Depths.of_children`, or none."""


class Parents(NamedTuple):
    """Those that are near some children, in time order."""

    reached: Ints
    """For each lag bin and its two edges, the first parent that may be within. Searches move it."""
    t: Floats
    """Padded with infinities."""
    row: Ints
    """In the columns from `x` on, which hold the far parents too."""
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
    """Squared distance edges in single precision, outermost first. The last may repeat."""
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
    """Each child's first parent in the lag bin, then the one after its last."""
    rows: Ints
    """For each type, the parents in any child's span."""
    counts: Ints
    weight: Floats
    """Lanes for each of a run of parents."""
    squared: Floats
    """Their distances, once for each direction bin. Outside that or the lag bin, they are infinite."""

    @classmethod
    def of(cls, parents: Parents, bins: Bins) -> "Room":
        spans = np.empty(2 * WIDTH, np.int32)
        counts = np.empty(len(bins.cells), np.uint32)
        rows = scratch("rows by type", len(counts) * len(parents.t), np.uint32).reshape(len(counts), -1)
        lanes = aligned((2 + len(bins.directions)) * RUN * WIDTH, np.float32).reshape(-1, RUN * WIDTH)
        return cls(spans, rows, counts, lanes[0], lanes[1:])


@helper
def list_parents(times: Floats, tile: int, parents: Parents, lags: Floats, k: int, room: Room) -> None:
    """Find a tile's parents in lag bin k."""
    t, reached, spans, counts, listed = parents.t, parents.reached, room.spans, room.counts, 0
    for place in range(len(spans)):
        spans[place] = 0
    for kind in range(len(counts)):
        counts[kind] = 0
    for lane in range(min(WIDTH, len(times) - tile)):
        first = stop = 0
        for side in range(2):
            stop, first, passed = first, reached[k, side], WIDTH
            while passed == WIDTH:
                passed = lowest_bit(~bits(load(t, first) < times[tile + lane] - lags[k + side]))
                first += passed
            reached[k, side] = first
        for j in range(np.uint64(max(first, listed)), np.uint64(stop)):
            own = parents.type[parents.row[j]]
            room.rows[own, counts[own]], counts[own] = j, counts[own] + 1
        spans[lane], spans[WIDTH + lane], listed = first, stop, stop


@helper
def measure(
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
        weight = single(parents.weight[j]) / root(squared)
        if len(parents.depth):
            apart = (load(children.depth, tile) - parents.depth[0, j]) * parents.depth[1, j]
            rarity = load(children.depth, len(children.x) + tile)
            related = rarity * parents.depth[3, j] / (apart * apart + 1.0) + parents.depth[2, j]
            weight = where(rarity > 0.0, weight * related, weight)
        store(room.weight, WIDTH * entry, weight)
        squared = where(first > listed, np.inf, where(stop > listed, squared, np.inf))
        for turn in range(len(bins.directions)):
            store(room.squared, WIDTH * (RUN * turn + entry), where(direction > turn, np.inf, squared))
            squared = where(direction > turn, squared, np.inf)
        store(room.squared, WIDTH * (RUN * len(bins.directions) + entry), squared)
