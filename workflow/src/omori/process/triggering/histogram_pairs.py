"""The pairs of a catalog, summed into the cells of a layout. Memory is linear in the events."""

from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.kernels import cells as steps
from omori.kernels import pairs as kernels
from omori.kernels.lanes import WIDTH, padded
from omori.kernels.pair_tiles import BAND, Bins, Children, Groups, Parents, Room
from omori.kernels.threads import map_threads, scratch
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.process.triggering.histogram_footprints import FootprintPairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints, aligned
from omori.support.progress import Progress

_EPS = float(np.finfo(float).eps)
_MANY = 10_000  # parents, beyond which the far ones are worth setting apart
_MARGIN = 1 + 1e-5  # for squared distances in single precision
_PARTS = 64


class _Block(NamedTuple):
    """Some `rows` of the matrix of children by cells, in the tiles of `kernels.cells`."""

    rows: Ints
    starts: Ints
    cells: Ints
    weights: Floats

    def expectation(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        """From these rows' background, their intensities and each cell's sum of weight / intensity."""
        intensity, mass = padded(background), np.zeros(len(table))
        steps.expectation(*self[1:], table, intensity, mass)
        return intensity[:-WIDTH], mass


class Pairs:
    """For each of `children`, its parents' sums of weight / (2 pi r) in each cell.

    Given a `start_share`, `start_mass` and `start_background` hold the starting probabilities, summed by cell
    and for each child (Fox et al. 2016, equations 20 and 21). A child's background has that share, or as much
    as any one parent if it is 0, and its parents share the rest evenly.
    """

    def __init__(self, layout: Layout, parents: Events, children: Events, start_share: float | None = None):
        self._size = int(np.prod(layout.shape))
        self.start_background = children.is_target.astype(float)
        self._traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
        search = _Search(layout, parents, children)
        progress = Progress()

        walked = []

        def block(rows: Ints) -> tuple[_Block, Floats]:
            found, counts = search.walk(children, rows, start_share is not None)
            mass: Floats = np.zeros(self._size)
            if start_share is not None:
                self.start_background[rows], mass = _start(
                    found._replace(weights=counts), self.start_background[rows], start_share, self._size
                )
            walked.append(len(rows))
            progress(f"pairs walked for {sum(walked):,} of {len(children):,} events")
            return found, mass

        done = map_threads(block, _groups(layout, children))
        self._blocks = [block for block, _ in done]
        self._unsettled = 0  # the block that last changed too much is the likeliest to again
        self.start_mass = sum((mass for _, mass in done), np.zeros(self._size))

    def expectation(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        """Each child's intensity, and each cell's sum of probabilities: equations S3 and S4."""
        if self._traced is None:
            return self._in_rings(table, background)
        in_rings, traced = self._traced.split(table)
        intensity, mass = self._in_rings(in_rings, background + self._traced.rates(traced))
        return intensity, self._traced.join(mass, traced * self._traced.sums(intensity))

    def _in_rings(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        intensity = np.empty(len(background))

        def step(block: _Block) -> Floats:
            intensity[block.rows], mass = block.expectation(table, background[block.rows])
            return mass

        return intensity, table * sum(map_threads(step, self._blocks), np.zeros(self._size))

    def settled(
        self, tolerance: float, old_table: Floats, old: Floats, new_table: Floats, new: Floats
    ) -> bool:
        """Whether no pair's probability changes by `tolerance` between two steps, given their intensities."""
        if self._traced is not None:
            old_table, new_table = (self._traced.split(table)[0] for table in (old_table, new_table))
        for _ in self._blocks:
            block = self._blocks[self._unsettled]
            before, after = padded(old[block.rows]), padded(new[block.rows])
            if steps.changes_by(tolerance, *block[1:], old_table, before, new_table, after):
                return False
            self._unsettled = (self._unsettled + 1) % len(self._blocks)
        return True


def _start(counts: _Block, is_target: Floats, share: float, size: int) -> tuple[Floats, Floats]:
    """An expectation step in which every pair has a rate of 1: the background probabilities, and the mass."""
    ones, background = np.ones(size), is_target
    if share:
        parents = counts.expectation(ones, 0 * is_target)[0]
        background = is_target * np.where(parents > 0, parents * share / (1 - share), 1.0)
    intensity, mass = counts.expectation(ones, background)
    return np.divide(background, intensity, out=0 * intensity, where=intensity > 0), mass


def likeliest_parents(
    layout: Layout, parents: Events, children: Events, table: Floats, triggered: Floats
) -> tuple[Ints, Floats]:
    """The parent that adds most to each child's `triggered` intensity (-1 if none), and what it adds."""
    search = _Search(layout, parents, children)
    best, rate = np.empty(len(children), np.int64), np.empty(len(children))

    traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
    in_rings = table if traced is None else traced.split(table)[0]

    def block(rows: Ints) -> None:
        best[rows], rate[rows] = search.likeliest(children[rows], in_rings, triggered[rows])

    map_threads(block, _groups(layout, children))
    if traced is not None:
        traced.contend(table, best, rate)
    return best, rate


def _groups(layout: Layout, children: Events) -> list[Ints]:
    """The rows of each block, in time order. If distances are bounded they are neighbours, so that far
    parents drop out.
    """
    size = min(max(1024, len(children) // _PARTS), 8192)
    order: Ints = np.arange(len(children))
    if len(children) > size and _reach(layout) < max(np.ptp(children.x), np.ptp(children.y)):
        order = spatial_order(children.x, children.y, size)
    groups = (np.sort(order[first : first + size]) for first in range(0, len(order), size))
    return [rows[np.argsort(children.t[rows], kind="stable")] for rows in groups]


def _reach(layout: Layout) -> float:
    """A distance between epicentres beyond which no pair counts."""
    return np.inf if layout.distance_edges is None or layout.to_fault else 1.001 * layout.distance_edges[-1]


def nudged(edges: Floats, *coordinates: Floats) -> Floats:
    """Edges raised by the rounding error of a difference, so that a pair on one lands in the bin below."""
    scale = max(np.abs(values).max(initial=0.0) for values in coordinates)
    return np.where(edges > 0, edges + 2 * _EPS * (scale + edges), edges)


def _grouped(parents: Parents, children: Events, nearest: Floats, bins: Bins, zoned: bool) -> Groups:
    """`nearest` are the parents' squared distances from the children's bounding box."""
    edges, kinds = bins.squared, len(bins.cells)
    zones, keys = 1 + zoned * (len(edges) - BAND), parents.type[parents.row]
    x, y, weight, zone = parents.x[:0], parents.y[:0], parents.weight[:0], 0
    if zoned:
        x, y, weight = (column[parents.row] for column in (parents.x, parents.y, parents.weight))
        farthest = sum(
            np.maximum(own - theirs.min(), theirs.max() - own) ** 2
            for own, theirs in ((x, children.x), (y, children.y))
        )
        ring = np.searchsorted(-edges[1:zones], -_MARGIN * farthest, "right")
        inner = np.append(np.maximum(edges[BAND:], bins.floor), np.inf)
        zone = (ring + 1) * (nearest > _MARGIN * inner[ring])
    keys = (keys * zones + zone).astype(np.min_scalar_type(kinds * zones))
    order, counts = np.argsort(keys, kind="stable"), np.bincount(keys, minlength=kinds * zones)
    ends, most = np.cumsum(counts), np.zeros(len(counts))
    if zoned:
        np.maximum.at(most, keys, _MARGIN * weight / np.sqrt(np.maximum(nearest, bins.floor)))
        x, y, weight = x[order], y[order], weight[order]
    reached = (ends - counts).reshape(kinds, zones, 1) + np.zeros((len(bins.lags) - 1, 1, 1, 2), int)
    return Groups(
        reached,
        ends.reshape(kinds, -1),
        most.reshape(kinds, -1),
        padded(order.astype(np.int32)),
        x,
        y,
        weight,
    )


class _Search:
    """Finds the cells of pairs by their lag, distance and direction. It takes children in time order."""

    def __init__(self, layout: Layout, parents: Events, children: Events):
        self._size, self._depths, self._reach = int(np.prod(layout.shape)), layout.depths, _reach(layout)
        self._places, self._types = (parents.x, parents.y), layout.type_of(parents).astype(np.uint32)

        _, magnitudes, classes, distances, directions = layout.shape
        cells = np.arange(magnitudes * classes * distances * directions).reshape(-1, distances, directions)
        squared = nudged(layout.rings, parents.x, parents.y) ** 2
        self._bins = Bins(
            nudged(layout.lag_edges, parents.t, children.t),
            np.pad(squared[::-1], (0, -distances % BAND), "edge").astype(np.float32),
            float(max(layout.min_distance**2, squared[1] * 1e-12)),
            np.cos(np.arange(1, directions) * np.pi / 2 / directions) ** 2 * (1 - 1e-12),
            layout.to_fault,
            cells.swapaxes(1, 2)[:, :, ::-1].copy(),
        )
        strike = np.zeros(len(parents)) if parents.strike is None else parents.strike
        none, turned = np.empty((0, len(parents))), directions > 1 or layout.to_fault
        self._times = parents.t
        columns = (
            *self._places,
            self._types,
            (layout.weights(parents) / (2 * np.pi)).astype(np.float32),
            np.array([np.cos(strike), np.sin(strike)]) if turned else none,
            none if layout.depths is None else layout.depths.of_parents(parents).T,
        )
        self._columns: Any = tuple(map(np.ascontiguousarray, columns))

    def _near(self, children: Events, zoned: bool = True) -> tuple[Parents, Groups]:
        """The parents in reach of the children's bounding box."""
        squared, apart = scratch("apart", 2 * len(self._types), float).reshape(2, -1)
        for own, theirs, out in zip(self._places, (children.x, children.y), (squared, apart), strict=True):
            np.square(np.subtract(own, own.clip(theirs.min(), theirs.max(), out=out), out=out), out=out)
        near = np.flatnonzero(np.add(squared, apart, out=squared) <= self._reach**2)
        reached = np.zeros((len(self._bins.lags), 2), int)
        parents = Parents(reached, padded(self._times[near], np.inf), near.astype(np.uint32), *self._columns)
        plain = not (len(parents.strike) or len(parents.depth))
        return parents, _grouped(
            parents, children, squared[near], self._bins, zoned and plain and len(near) > _MANY
        )

    def _columns_of(self, children: Events) -> Children:
        depth = np.empty((0, len(children))) if self._depths is None else self._depths.of_children(children).T
        return Children(children.t, *map(padded, (children.x, children.y, depth)))

    def walk(self, children: Events, rows: Ints, counting: bool) -> tuple[_Block, Floats]:
        """The sums of these `rows`; and their numbers of pairs, which the thread's next walk overwrites."""
        some, tiles = children[rows], -(-len(rows) // WIDTH)
        (near, groups), most = (
            self._near(some, not counting),
            tiles * min(self._size, WIDTH * len(self._types)) + 1,
        )
        starts, cells = np.empty(tiles + 1, np.int64), scratch("cells", most, np.uint32)
        weights = scratch("weights", most * WIDTH, np.float32)
        pairs = scratch("pairs", most * WIDTH * counting, np.float32)
        room = Room.of(near, self._bins)
        kernels.walk(self._columns_of(some), near, groups, self._bins, room, starts, cells, weights, pairs)
        kept = aligned(WIDTH * starts[-1], np.float32)
        kept[:] = weights[: len(kept)]
        return _Block(rows, starts, cells[: starts[-1]].copy(), kept), pairs

    def likeliest(self, children: Events, table: Floats, triggered: Floats) -> tuple[Ints, Floats]:
        (best, rate), (near, groups) = np.empty((2, len(children) + WIDTH)), self._near(children)
        search = self._columns_of(children), near, groups, self._bins, Room.of(near, self._bins)
        by_group = table.reshape(len(self._bins.lags) - 1, -1).take(self._bins.cells, axis=1)
        kernels.likeliest_parents(*search, by_group, padded(triggered), best, rate)
        found = best[:-WIDTH].astype(int)
        return np.where(found < 0, found, near.row[found]), rate[:-WIDTH]
