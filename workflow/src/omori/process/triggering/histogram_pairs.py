"""The pairs of a catalog, summed into the cells of a layout. Memory is linear in the events."""

import math
from typing import NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.kernels import cells as steps
from omori.kernels import pairs as kernels
from omori.kernels.lanes import WIDTH, padded
from omori.kernels.thinning import thin
from omori.kernels.threads import map_threads, scratch
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.process.triggering.histogram_footprints import FootprintPairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.progress import Progress

_EPS = float(np.finfo(float).eps)
_DENSE = 0.2  # a cell that this share of a block's children use is quicker as a dense column
_FEW = 20_000  # parents, which are never sampled
_NEIGHBOURS = 2048  # children that share their samples
_KEPT = (48_000, 12_000, 3000)  # each sample has every ordinary parent among about this many of the nearest
_STRENGTH = 1.6  # a parent's chance of being sampled grows as exp(this m)


class _Block(NamedTuple):
    """Some rows of the matrix of children by cells: a sparse part, and a dense one."""

    rows: Ints
    starts: Ints
    cells: Ints
    weights: Floats
    dense_cells: Ints
    dense: Floats

    @classmethod
    def of(cls, rows: Ints, starts: Ints, cells: Ints, weights: Floats) -> "_Block":
        """From a sparse matrix, which is overwritten. The dense part has whole lanes, and whole bands."""
        uses = np.zeros(int(cells.max(initial=0)) + 1, np.int64)
        steps.count(cells, uses)
        popular = np.argsort(-uses, kind="stable")[: np.sum(uses >= _DENSE * len(rows)) // WIDTH * WIDTH]
        column_of = np.full(len(uses), -1)
        column_of[popular] = np.arange(len(popular))
        dense = np.zeros((len(rows) + -len(rows) % steps.BAND, len(popular)), np.float32)
        steps.move_to_dense(starts, cells, weights, column_of, dense)
        return cls(rows, starts, cells[: starts[-1]].copy(), weights[: starts[-1]].copy(), popular, dense)


class Pairs:
    """For each of `children`, its parents' sums of weight / (2 pi r) in each cell.

    If `sampled`, the small, far and old parents of a large catalog are represented by weighted samples.

    Given a `start_share`, `start_mass` and `start_background` hold the starting probabilities, summed by cell
    and for each child (Fox et al. 2016, equations 20 and 21). A child's background has that share, or as much
    as any one parent if it is 0, and its parents share the rest evenly.
    """

    def __init__(
        self,
        layout: Layout,
        parents: Events,
        children: Events,
        start_share: float | None = None,
        sampled: bool = False,
    ):
        self._size = int(np.prod(layout.shape))
        self.start_background = children.is_target.astype(float)
        self._traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
        search = _Search(layout, parents, children, sampled)
        progress = Progress()

        walked = []

        def block(rows: Ints) -> tuple[_Block, Floats]:
            starts, cells, weights, counts = search.walk(children[rows], start_share is not None)
            mass = np.zeros(self._size)
            if start_share is not None:
                background = self.start_background[rows]
                steps.start(starts, cells, counts, float(start_share), background, mass)
                self.start_background[rows] = background
            walked.append(len(rows))
            progress(f"pairs walked for {sum(walked):,} of {len(children):,} events")
            return _Block.of(rows, starts, cells, weights), mass

        done = map_threads(block, _groups(layout, children, search.sampled))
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
            mass, part = np.zeros(self._size), np.empty(len(block.rows))
            steps.expectation(*block[1:], table, background[block.rows], part, mass)
            intensity[block.rows] = part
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
            if steps.changes_by(
                tolerance, *block[1:], old_table, old[block.rows], new_table, new[block.rows]
            ):
                return False
            self._unsettled = (self._unsettled + 1) % len(self._blocks)
        return True


def likeliest_parents(
    layout: Layout, parents: Events, children: Events, table: Floats, triggered: Floats, sampled: bool = False
) -> tuple[Ints, Floats]:
    """The parent that adds most to each child's `triggered` intensity (-1 if none), and what it adds."""
    search = _Search(layout, parents, children, sampled)
    best, rate = np.empty(len(children), np.int64), np.empty(len(children))

    traced = None if layout.footprints is None else FootprintPairs(layout, parents, children)
    in_rings = table if traced is None else traced.split(table)[0]

    def block(rows: Ints) -> None:
        best[rows], rate[rows] = search.likeliest(children[rows], in_rings, triggered[rows])

    map_threads(block, _groups(layout, children, search.sampled))
    if traced is not None:
        traced.contend(table, best, rate)
    return best, rate


def _groups(layout: Layout, children: Events, sampled: bool) -> list[Ints]:
    """The rows of each block, in time order. If distances are bounded they are neighbours, so that far
    parents drop out.
    """
    size = _NEIGHBOURS if sampled else min(max(1024, len(children) // 64), 8192)
    order: Ints = np.arange(len(children))
    if len(children) > size and (sampled or _reach(layout) < max(np.ptp(children.x), np.ptp(children.y))):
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


def _taken(number: int, values: np.ndarray, rows: Ints) -> np.ndarray:
    """Along the last axis, into this thread's array of that `number`."""
    shape = *values.shape[:-1], len(rows)
    out = scratch(f"parents {number} {values.dtype.char}", math.prod(shape), values.dtype).reshape(shape)
    return values.take(rows, axis=-1, out=out, mode="clip")


class _Search:
    """Finds the cells of pairs by their lag, distance and direction. It takes children in time order."""

    def __init__(self, layout: Layout, parents: Events, children: Events, sampled: bool):
        self._size, self._depths, self._reach = int(np.prod(layout.shape)), layout.depths, _reach(layout)
        self._places, self._types = (parents.x, parents.y), layout.type_of(parents).astype(np.uint32)
        self.sampled = sampled and len(parents) > _FEW and not layout.to_fault
        if self.sampled:
            strength = np.exp(_STRENGTH * np.nan_to_num(parents.m - np.median(parents.m)))
            self._strength = strength / np.median(strength) / 2

        _, magnitudes, classes, distances, directions = layout.shape
        cells = np.arange(magnitudes * classes * distances * directions).reshape(-1, distances, directions)
        cells = np.pad(cells.swapaxes(1, 2), ((0, 0), (0, 0), (1, 1)), constant_values=-1)
        squared = nudged(layout.rings, parents.x, parents.y) ** 2
        self._bins = kernels.Bins(
            nudged(layout.lag_edges, parents.t, children.t),
            squared.astype(np.float32),
            float(max(layout.min_distance**2, squared[1] * 1e-12)),
            np.cos(np.arange(1, directions) * np.pi / 2 / directions) ** 2 * (1 - 1e-12),
            layout.to_fault,
            np.append(cells, np.full(-cells.size % kernels.WORD, -1)),
        )
        strike = np.zeros(len(parents)) if parents.strike is None else parents.strike
        none, turned = np.empty((0, len(parents))), directions > 1 or layout.to_fault
        columns = (
            *self._places,
            self._types * np.uint32(cells[0].size),
            (layout.weights(parents) / (2 * np.pi)).astype(np.float32),
            np.array([np.cos(strike), np.sin(strike)]) if turned else none,
            none if layout.depths is None else layout.depths.of_parents(parents).T,
        )
        self._columns = padded(parents.t, np.inf), *map(padded, columns)

    def _near(self, children: Events) -> tuple[Ints, Floats, kernels.Parents]:
        """The parents in reach of the children's bounding box: rows, how many each stands for, columns."""
        x, y = self._places
        dx = x - x.clip(children.x.min(), children.x.max())
        dy = y - y.clip(children.y.min(), children.y.max())
        squared = (dx * dx + dy * dy) / self._reach**2
        near = np.flatnonzero(squared <= 1)
        lists, boosts = [near], [np.ones(len(near), np.float32)]
        if self.sampled:
            known = squared.take(near), self._strength.take(near), self._types.take(near)
            for kept in (kept for kept in _KEPT if 2 * kept < len(near)):
                rows, boost = np.empty(len(near), np.int64), np.empty(len(near), np.float32)
                count = thin(*known, float(kept), len(near) + kept, rows, boost)
                lists.append(near.take(rows[:count]))
                boosts.append(boost[:count])
        lists = [padded(rows, len(x)) for rows in lists]
        rows, boost = np.concatenate(lists), np.concatenate([padded(some, 1) for some in boosts])
        reached = np.repeat(np.cumsum([0, *map(len, lists[:-1])])[:, None], len(self._bins.lags), axis=1)
        parents = kernels.Parents(reached, *(_taken(*column, rows) for column in enumerate(self._columns)))
        np.multiply(parents.weight, boost, out=parents.weight)
        return rows, boost, parents

    def _table(self, children: Events) -> Floats:
        depth = [] if self._depths is None else [self._depths.of_children(children)]
        return np.column_stack([children.t, children.x, children.y, *depth])

    def walk(self, children: Events, counting: bool) -> tuple[Ints, Ints, Floats, Floats]:
        """What `kernels.walk` fills."""
        room = len(children) * min(self._size, len(self._types)) + 1
        starts, cells = np.empty(len(children) + 1, np.int64), scratch("cells", room, np.uint32)
        weights, pairs = scratch("weights", room, np.float32), scratch("pairs", room * counting, np.float32)
        kernels.walk(
            self._table(children), self._near(children)[2], self._bins, starts, cells, weights, pairs
        )
        return starts, cells[: starts[-1]], weights[: starts[-1]], pairs

    def likeliest(self, children: Events, table: Floats, triggered: Floats) -> tuple[Ints, Floats]:
        best, rate = np.empty(len(children), np.int64), np.empty(len(children))
        rows, boosts, near = self._near(children)
        kernels.likeliest_parents(
            self._table(children), near, self._bins, table, boosts, triggered, best, rate
        )
        return np.where(rows[best] < len(self._types), rows[best], -1), rate
