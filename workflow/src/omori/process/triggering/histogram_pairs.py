"""The pairs of a catalog, summed into the cells of a layout. Memory is linear in the events."""

from typing import NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.kernels import cells as steps
from omori.kernels import pairs as kernels
from omori.kernels.thinning import thin
from omori.kernels.threads import map_threads
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.progress import Progress

_EPS = float(np.finfo(float).eps)
_DENSE = 0.25  # a cell that this share of a block's children use is quicker as a dense column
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
        """From a sparse matrix, which is overwritten."""
        popular = np.bincount(cells[: starts[-1]]) >= _DENSE * len(rows)
        dense = np.zeros((len(rows), popular.sum()), np.float32)
        steps.move_to_dense(starts, cells, weights, np.where(popular, np.cumsum(popular) - 1, -1), dense)
        kept = slice(starts[-1])
        return cls(rows, starts, cells[kept].copy(), weights[kept].copy(), np.flatnonzero(popular), dense)


class Pairs:
    """For each of `children`, its parents' sums of weight / (2 pi r) in each cell.

    If `sampled`, the small, far and old parents of a large catalog are represented by weighted samples.

    `start_mass` and `start_background` hold the starting probabilities, summed by cell and for each child.
    `start_share` is the starting background probability, or 0 to make it that of any one parent.
    """

    def __init__(
        self,
        layout: Layout,
        parents: Events,
        children: Events,
        start_share: float = 0.0,
        sampled: bool = False,
    ):
        self._size = int(np.prod(layout.shape))
        self.start_background = children.is_target.astype(float)
        search = _Search(layout, parents, children, sampled)
        progress = Progress()

        walked = []

        def block(rows: Ints) -> tuple[_Block, Floats]:
            mass, background = np.zeros(self._size), self.start_background[rows]
            matrix = search.walk(children[rows], start_share, mass, background)
            self.start_background[rows] = background
            walked.append(len(rows))
            progress(f"pairs walked for {sum(walked):,} of {len(children):,} events")
            return _Block.of(rows, *matrix), mass

        done = map_threads(block, _groups(layout, children, search.sampled))
        self._blocks = [block for block, _ in done]
        self._unsettled = 0  # the block that last changed too much is the likeliest to again
        self.start_mass = sum((mass for _, mass in done), np.zeros(self._size))

    def expectation(self, table: Floats, background: Floats) -> tuple[Floats, Floats]:
        """Each child's intensity, and each cell's sum of probabilities: equations S3 and S4."""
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

    def block(rows: Ints) -> None:
        best[rows], rate[rows] = search.likeliest(children[rows], table, triggered[rows])

    map_threads(block, _groups(layout, children, search.sampled))
    for row in [] if layout.ruptures is None else np.flatnonzero(layout.class_of(parents)):
        whole = Pairs(layout, parents[[row]], children).expectation(table, np.zeros(len(children)))[0]
        best[whole > rate], rate = row, np.maximum(whole, rate)  # the search saw a line's points one by one
    return best, rate


def _groups(layout: Layout, children: Events, sampled: bool) -> list[Ints]:
    """The rows of each block. If distances are bounded they are neighbours, so far parents drop out."""
    size = _NEIGHBOURS if sampled else min(max(1024, len(children) // 64), 8192)
    order: Ints = np.arange(len(children))
    if len(children) > size and (sampled or _reach(layout) < max(np.ptp(children.x), np.ptp(children.y))):
        order = spatial_order(children.x, children.y, size)
    return [np.sort(order[first : first + size]) for first in range(0, len(order), size)]


def _reach(layout: Layout) -> float:
    """A distance between epicentres beyond which no pair counts."""
    return np.inf if layout.distance_edges is None or layout.to_fault else 1.001 * layout.distance_edges[-1]


def nudged(edges: Floats, *coordinates: Floats) -> Floats:
    """Edges raised by the rounding error of a difference, so that a pair on one lands in the bin below."""
    scale = max(np.abs(values).max(initial=0.0) for values in coordinates)
    return np.where(edges > 0, edges + 2 * _EPS * (scale + edges), edges)


class _Search:
    """Finds the cells of pairs by their lag, distance and direction."""

    def __init__(self, layout: Layout, parents: Events, children: Events, sampled: bool):
        assert layout.distance_edges is not None
        parents, self._rows, parts = layout.sources(parents)
        strike = np.zeros(len(parents)) if parents.strike is None else parents.strike
        types = layout.type_of(parents).astype(np.uint32)
        weights, whole = (layout.weights(parents) * parts).astype(np.float32), np.array([0, len(parents)])
        self._depths = layout.depths
        depth = np.empty((len(parents), 0)) if layout.depths is None else layout.depths.of_parents(parents)
        self._parents = kernels.Parents(
            parents.t, parents.x, parents.y, np.cos(strike), np.sin(strike), types, depth, weights, whole
        )
        self.sampled = sampled and len(parents) > _FEW and not layout.to_fault
        if self.sampled:
            strength = np.exp(_STRENGTH * np.nan_to_num(parents.m - np.median(parents.m)))
            self._strength = strength / np.median(strength) / 2

        self._reach = _reach(layout)
        squared = np.append(nudged(layout.distance_edges, parents.x, parents.y) ** 2, np.inf)
        floor, ceiling = max(layout.min_distance**2, squared[1] * 1e-12), squared[-2] * 2
        first, last = np.array([min(floor, ceiling), ceiling]).view(np.int64) >> kernels.SHIFT
        least = (np.arange(first, last + 1) << kernels.SHIFT).view(float)
        _, magnitudes, classes, distances, directions = layout.shape
        cells = np.arange(magnitudes * classes * distances * directions).reshape(-1, distances, directions)
        self._bins = kernels.Bins(
            nudged(layout.lag_edges, parents.t, children.t),
            squared,
            float(floor),
            float(ceiling),
            np.searchsorted(squared, least).astype(np.uint16),
            int(first),
            np.cos(np.arange(1, directions) * np.pi / 2 / directions) ** 2 * (1 - 1e-12),
            layout.to_fault,
            np.pad(cells, ((0, 0), (1, 1), (0, 0)), constant_values=-1).ravel(),
        )

    def _near(self, children: Events) -> tuple[Ints, Floats, kernels.Parents]:
        """The parents in reach of the children's bounding box: rows, how many each stands for, columns."""
        x, y = self._parents.x, self._parents.y
        dx = x - x.clip(children.x.min(), children.x.max())
        dy = y - y.clip(children.y.min(), children.y.max())
        squared = (dx * dx + dy * dy) / self._reach**2
        near = np.flatnonzero(squared <= 1)
        lists, boosts = [near], [np.ones(len(near), np.float32)]
        if self.sampled:
            known = squared[near], self._strength[near], self._parents.type[near]
            for kept in (kept for kept in _KEPT if 2 * kept < len(near)):
                rows, boost = np.empty(len(near), np.int64), np.empty(len(near), np.float32)
                count = thin(*known, float(kept), len(near) + kept, rows, boost)
                lists.append(near[rows[:count]])
                boosts.append(boost[:count])
        rows, boost = np.concatenate(lists), np.concatenate(boosts)
        if len(lists) == 1 and len(near) == len(x):
            return rows, boost, self._parents
        *columns, weights = (column[rows] for column in self._parents[:-1])
        starts = np.cumsum([0, *map(len, lists)])
        return rows, boost, kernels.Parents._make([*columns, weights * boost, starts])

    def _place(self, children: Events) -> tuple[Floats, Floats, Floats, Floats]:
        depth = np.empty((len(children), 0)) if self._depths is None else self._depths.of_children(children)
        return children.t, children.x, children.y, depth

    def walk(
        self, children: Events, share: float, mass: Floats, background: Floats
    ) -> tuple[Ints, Ints, Floats]:
        room = len(children) * min(len(mass), len(self._parents.t)) + 1
        starts = np.empty(len(children) + 1, np.int64)
        cells, weights = np.empty(room, np.uint32), np.empty(room, np.float32)
        place, near = self._place(children), self._near(children)[2]
        kernels.walk(*place, near, self._bins, float(share), mass, background, starts, cells, weights)
        return starts, cells, weights

    def likeliest(self, children: Events, table: Floats, triggered: Floats) -> tuple[Ints, Floats]:
        best, rate = np.empty(len(children), np.int64), np.empty(len(children))
        place, (rows, boosts, near) = self._place(children), self._near(children)
        kernels.likeliest_parents(*place, near, self._bins, table, boosts, triggered, best, rate)
        return np.append(self._rows[rows], -1)[best], rate
