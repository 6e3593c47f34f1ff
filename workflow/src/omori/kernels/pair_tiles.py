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
    over_root,
    single,
    store,
    where,
)
from omori.kernels.threads import scratch
from omori.support.arrays import Floats, Ints, aligned

RUN = 256
"""The parents that are measured at a time."""
BAND = 4
"""The rings that are taken together, so `Bins.squared` must make whole bands."""
_LEAST_SHARED = 0.25  # of a tile's parents in a lag bin, the share that a child needs for groups to pay
_LEAST_EACH = 4  # the parents that they need for each group


class Children(NamedTuple):
    """In time order. All but the times are padded."""

    t: Floats
    x: Floats
    y: Floats
    depth: Floats
    """Rows: the columns of `Depths.of_children`, or none."""


class Groups(NamedTuple):
    """`Parents` by type and then by zone, and in time order within that.

    Those of a zone z above 0 are far: for all the children, they lie in the `BAND` rings from the z-th
    outermost on, or beyond the last edge. Zone 0 has the rest.
    """

    reached: Ints
    """For each lag bin, type and zone, the first entry that may be within each edge. Searches move it."""
    ends: Ints
    most: Floats
    """For each type and zone, the end of its entries, and the greatest weight of any pair."""
    place: Ints
    """Among the `Parents`. Padded."""
    x: Floats
    y: Floats
    weight: Floats


class Parents(NamedTuple):
    """Those in reach of some children, in time order."""

    reached: Ints
    """For each lag bin and its two edges, the first parent that may be within. Searches move it."""
    t: Floats
    """Padded with infinities."""
    row: Ints
    """In the columns from `x` on, which also hold the parents that are out of reach."""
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
def _passed(ascending: Floats | Ints, first: int, end: int, limit: float) -> int:
    """The first place from `first` on whose value is not below `limit`, or else `end`. It needs padding."""
    count = WIDTH
    while count == WIDTH:
        count = min(lowest_bit(~bits(load(ascending, first) < limit)), end - first)
        first += count
    return first


@helper
def list_parents(
    times: Floats, tile: int, parents: Parents, groups: Groups, lags: Floats, k: int, room: Room
) -> int:
    """Find a tile's parents in lag bin k, and return the count of zones.

    Where the children share many, only those of zone 0 are listed. Otherwise all are, as one zone.
    """
    t, reached, spans, counts = parents.t, parents.reached, room.spans, room.counts
    lanes, pairs, first, stop = min(WIDTH, len(times) - tile), 0, 0, 0
    for lane in range(WIDTH):
        if lane < lanes:
            stop = reached[k, 0] = _passed(t, reached[k, 0], len(t), times[tile + lane] - lags[k])
            first = reached[k, 1] = _passed(t, reached[k, 1], len(t), times[tile + lane] - lags[k + 1])
        else:
            first = stop
        spans[lane], spans[WIDTH + lane], pairs = first, stop, pairs + stop - first
    for kind in range(len(counts)):
        counts[kind] = 0
    if _LEAST_EACH * groups.ends.size < stop - spans[0] < pairs / lanes / _LEAST_SHARED:
        for kind in range(len(counts)):
            list_zone(groups, k, kind, 0, room)
        return groups.ends.shape[1]
    listed = 0
    for lane in range(lanes):
        for j in range(np.uint64(max(spans[lane], listed)), np.uint64(spans[WIDTH + lane])):
            own = parents.type[parents.row[j]]
            room.rows[own, counts[own]], counts[own] = j, counts[own] + 1
        listed = spans[WIDTH + lane]
    return 1


@helper
def entries(groups: Groups, k: int, kind: int, zone: int, room: Room) -> tuple[int, int]:
    """The first and the stop of a group's entries that are in lag bin k of the tile in the `room`."""
    reached, place, end = groups.reached, groups.place, groups.ends[kind, zone]
    stop = _passed(place, reached[k, kind, zone, 0], end, room.spans[2 * WIDTH - 1])
    first = _passed(place, reached[k, kind, zone, 1], end, room.spans[0])
    reached[k, kind, zone, 0], reached[k, kind, zone, 1] = stop, first
    return first, stop


@helper
def list_zone(groups: Groups, k: int, kind: int, zone: int, room: Room) -> None:
    """Add a group's `entries` to the `rows` of its type."""
    first, stop = entries(groups, k, kind, zone, room)
    shift = kind * room.rows.shape[1] + np.int64(room.counts[kind]) - first
    for entry in range(first, stop, WIDTH):
        store(room.rows, shift + entry, load(groups.place, entry))
    room.counts[kind] += stop - first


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
        weight = over_root(parents.weight[j], squared)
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
