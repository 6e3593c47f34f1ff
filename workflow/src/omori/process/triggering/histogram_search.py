"""Walking a catalog's pairs, for a block of children at a time."""

from typing import Any, NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.kernels import cells as steps
from omori.kernels import pairs as kernels
from omori.kernels.lanes import WIDTH, padded
from omori.kernels.pair_tiles import BAND, Bins, Children, Groups, Parents, Room
from omori.kernels.threads import scratch
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints, aligned, stable_order

_EPS = float(np.finfo(float).eps)
_MANY = 10_000  # parents, beyond which the far ones are worth setting apart
_ENOUGH = 256  # to stand for all the far parents of one type, zone and lag bin
_MARGIN = 1 + 1e-5  # for squared distances in single precision


class Block(NamedTuple):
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


def nudged(edges: Floats, *coordinates: Floats) -> Floats:
    """Edges raised by the rounding error of a difference, so that a pair on one lands in the bin below."""
    scale = max(np.abs(values).max(initial=0.0) for values in coordinates)
    return np.where(edges > 0, edges + 2 * _EPS * (scale + edges), edges)


class Search:
    """Finds the cells of pairs by their lag, distance and direction. It takes children in time order."""

    def __init__(self, layout: Layout, parents: Events, children: Events):
        self._size, self._depths = int(np.prod(layout.shape)), layout.depths
        self._reach = np.inf if layout.to_fault else 1.001 * layout.rings[-1]  # between epicentres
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
        self._times, self._zoned = parents.t, len(parents) > _MANY and not turned and layout.depths is None
        columns = (
            *self._places,
            self._types,
            (layout.weights(parents) / (2 * np.pi)).astype(np.float32),
            np.array([np.cos(strike), np.sin(strike)]) if turned else none,
            none if layout.depths is None else layout.depths.of_parents(parents).T,
        )
        self._columns: Any = tuple(map(np.ascontiguousarray, columns))

    def blocks(self, children: Events) -> list[Ints]:
        """The rows of each, in time order. They are neighbours if far parents then drop out, or cost less."""
        size = min(max(1024, len(children) // 64), 8192)
        order: Ints = np.arange(len(children))
        if len(children) > size and (
            self._zoned or self._reach < max(np.ptp(children.x), np.ptp(children.y))
        ):
            order = spatial_order(children.x, children.y, size)
        blocks = (np.sort(order[first : first + size]) for first in range(0, len(order), size))
        return [rows[np.argsort(children.t[rows], kind="stable")] for rows in blocks]

    def _near(self, children: Events, counting: bool = False) -> tuple[Parents, Groups]:
        """The parents in reach of the children's bounding box. Far ones give no numbers of pairs."""
        sides = [
            (own, theirs.min(), theirs.max())
            for own, theirs in zip(self._places, (children.x, children.y), strict=True)
        ]
        squared, apart = scratch("apart", 2 * len(self._types), float).reshape(2, -1)
        for (own, low, high), out in zip(sides, (squared, apart), strict=True):
            np.square(np.subtract(own, own.clip(low, high, out=out), out=out), out=out)
        near = np.flatnonzero(np.add(squared, apart, out=squared) <= self._reach**2)
        reached = np.zeros((len(self._bins.lags), 2), int)
        parents = Parents(reached, padded(self._times[near], np.inf), near.astype(np.uint32), *self._columns)
        if counting or not self._zoned:
            return parents, _grouped(parents, self._bins, None)
        x, y = (np.abs(own[near] - (low + high) / 2) + (high - low) / 2 for own, low, high in sides)
        return parents, _grouped(parents, self._bins, (squared[near], x * x + y * y))

    def _columns_of(self, children: Events) -> Children:
        depth = np.empty((0, len(children))) if self._depths is None else self._depths.of_children(children).T
        return Children(children.t, *map(padded, (children.x, children.y, depth)))

    def walk(self, children: Events, rows: Ints, counting: bool, sampled: bool) -> tuple[Block, Floats]:
        """The sums of these `rows`; and their numbers of pairs, which the thread's next walk overwrites."""
        some, tiles = children[rows], -(-len(rows) // WIDTH)
        near, groups = self._near(some, counting)
        most = tiles * min(self._size, WIDTH * len(self._types)) + 1
        starts, cells = np.empty(tiles + 1, np.int64), scratch("cells", most, np.uint32)
        weights = scratch("weights", most * WIDTH, np.float32)
        pairs = scratch("pairs", most * WIDTH * counting, np.float32)
        search = self._columns_of(some), near, groups, self._bins, Room.of(near, self._bins)
        kernels.walk(*search, _ENOUGH if sampled else len(near.t), starts, cells, weights, pairs)
        kept = aligned(WIDTH * starts[-1], np.float32)
        kept[:] = weights[: len(kept)]
        return Block(rows, starts, cells[: starts[-1]].copy(), kept), pairs

    def likeliest(self, children: Events, table: Floats, triggered: Floats) -> tuple[Ints, Floats]:
        (best, rate), (near, groups) = np.empty((2, len(children) + WIDTH)), self._near(children)
        search = self._columns_of(children), near, groups, self._bins, Room.of(near, self._bins)
        by_group = table.reshape(len(self._bins.lags) - 1, -1).take(self._bins.cells, axis=1)
        kernels.likeliest_parents(*search, by_group, padded(triggered), best, rate)
        found = best[:-WIDTH].astype(int)
        return np.where(found < 0, found, near.row[found]), rate[:-WIDTH]


def _grouped(parents: Parents, bins: Bins, apart: tuple[Floats, Floats] | None) -> Groups:
    """Without their least and greatest squared distances from the children, no parents are far."""
    edges, kinds = bins.squared, len(bins.cells)
    zones, keys = 1 if apart is None else 1 + len(edges) - BAND, parents.type[parents.row]
    most = np.zeros(kinds * zones)
    if apart is not None:
        nearest, farthest = apart[0] / _MARGIN, apart[1] * _MARGIN
        ring = np.searchsorted(-edges[1:zones], -farthest, "right")
        inner = np.append(np.maximum(edges[BAND:], bins.floor), np.inf)
        keys = keys * zones + (ring + 1) * (nearest > inner[ring])
        np.maximum.at(most, keys, parents.weight[parents.row] / np.sqrt(np.maximum(nearest, bins.floor)))
    order = stable_order(keys)
    counts = np.bincount(keys, minlength=len(most))
    ends = counts.cumsum().reshape(kinds, zones)
    rows = parents.row[:0] if apart is None else parents.row[order]  # only the far loop reads the columns
    reached = (ends - counts.reshape(ends.shape))[..., None] + np.zeros((len(bins.lags) - 1, 1, 1, 2), int)
    columns = parents.x[rows], parents.y[rows], parents.weight[rows]
    return Groups(reached, ends, most.reshape(ends.shape), padded(order.astype(np.uint32)), *columns)
