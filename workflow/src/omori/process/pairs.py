"""Sums over the pairs of points and sources: over all of them, or over a short weighted list for each point.

Either way a law sees only a table, and a run of its columns for each point. See docs/pairs.md.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np

from omori.catalog.events import Events
from omori.kernels import gathering, pair_lists, source_tree
from omori.kernels.threads import map_chunks, map_threads, scratch
from omori.support.arrays import Floats, Ints

SMALL = 6000
"""With up to this many sources, lists that are used once do not repay their making."""
TOLERANCE = 0.003
"""The share of a point's sum by which one entry of its list may be wrong, until a fit asks for less."""
_FEW_POINTS = 1000
_STEEPEST = 4.0  # strengths grow as scale^q, and with a greater q would be too far apart to add up
_CHUNK = 256
_ENTRIES = 16_384  # in a chunk of short lists, which takes more points
_PERIOD = 16384  # successive points that are put in order by place
_SLOTS = 16384  # of the tree, which one thread fills at a time

Kernel = Callable[..., Any]
"""Takes a table, the first and stop columns of some points, those points, any law, and the rows to fill."""


class Pairs(Protocol):
    def sums(self, kernel: Kernel, table: Floats, points: Floats, columns: int, *law: Any) -> Floats:
        """What `kernel` gives for each row of `points`. It takes some at a time, on several threads.

        `table` has a column for each source. Its first row is the logarithm of a factor of the source's
        terms, and takes up the weights. The other rows are the law's own affair.
        """


class Guide(NamedTuple):
    """Roughly the kernel that will be summed. A poor guide costs precision, and brings no bias.

    It is exp(`log_peak`) (1 + u)^-p (1 + r^2 / `scale`)^-q, with u = |lag| / c. An infinite p stands for
    exp(-u), and an infinite q for exp(-r^2 / `scale`) with one scale for all.
    """

    sources: Events
    """In time order, at the centres of their kernels."""
    log_peak: Floats
    scale: Floats | float
    c: float
    p: float
    q: float
    squared: bool = False
    """Whether u is the square of lag / c."""
    slack: Floats | float = 0.0
    """For each source, the logarithm of a factor by which its kernel may be above or below the guide."""


class AllPairs:
    """Point i with each of the first counts[i] sources."""

    def __init__(self, counts: Ints):
        self._counts = counts

    def sums(self, kernel: Kernel, table: Floats, points: Floats, columns: int, *law: Any) -> Floats:
        counts, table, out = self._counts, np.ascontiguousarray(table), np.empty((len(points), columns))

        def some(a: int, b: int) -> None:
            kernel(table, 0 * counts[a:b], counts[a:b], points[a:b], *law, out[a:b])

        map_chunks(some, len(counts), _CHUNK)
        return out


class _Lists:
    """Weighted sources for each point: the bounds, rows and log weights of each chunk of `_order`."""

    _order: Ints
    _lists: list[tuple[Ints, Ints, Floats]]
    _chunk = _CHUNK

    @property
    def mean_length(self) -> float:
        return sum(len(rows) for _, rows, _ in self._lists) / len(self._order)

    def sums(self, kernel: Kernel, table: Floats, points: Floats, columns: int, *law: Any) -> Floats:
        by_source, out = gathering.by_source(table), np.empty((len(points), columns))

        def some(a: int, b: int) -> None:
            bounds, rows, log_weights = self._lists[a // self._chunk]
            gathered = scratch("table", len(table) * len(rows), float).reshape(len(table), len(rows))
            gathering.gather(by_source, rows, log_weights, gathered)
            own, found = self._order[a:b], np.empty((b - a, columns))
            kernel(gathered, bounds[:-1], bounds[1:], points.take(own, axis=0), *law, found)
            out[own] = found

        map_chunks(some, len(points), self._chunk)
        return out


class GivenPairs(_Lists):
    """The pairs of `rows` of `n` points, which ascend, and `sources`. Each has its `weights`."""

    def __init__(self, n: int, rows: Ints, sources: Ints, weights: Floats):
        bounds, sources = np.searchsorted(rows, np.arange(n + 1)), sources.astype(np.int32)
        logs = np.log(np.maximum(weights, 1e-300)).astype(np.float32)
        self._chunk = size = int(np.clip(_ENTRIES * n // (len(rows) + 1), _CHUNK, 16 * _CHUNK))
        runs = (bounds[first : first + size + 1] for first in range(0, n, size))
        self._order = np.arange(n)
        self._lists = [(run - run[0], sources[run[0] : run[-1]], logs[run[0] : run[-1]]) for run in runs]


class ListedPairs(_Lists):
    """Each point with a list of weighted sources, for an unbiased sum of any kernel.

    Point i has the sources before the row before[i], and any from the row after[i] on. `floor` is what is
    added to each sum from elsewhere, such as a background: errors count against the two together.
    """

    def __init__(
        self,
        guide: Guide,
        points: Events,
        tolerance: float,
        before: Ints,
        after: Ints | None = None,
        floor: Floats | float = 0.0,
    ):
        if _STEEPEST < guide.q < math.inf and np.ptp(guide.scale) > 0:
            guide = guide._replace(q=_STEEPEST, scale=guide.scale * _STEEPEST / guide.q)
        sources, log_unit = _sources(guide)
        tree, n = _tree(sources), len(points)
        with np.errstate(divide="ignore"):
            log_floor = np.maximum((np.log(floor) - log_unit) / math.log(2), np.full(n, -1e15))
        self._order = order = _neighbourly(points)
        at = np.column_stack([points.t, points.x, points.y, log_floor])[order]
        spans = np.column_stack([before, np.full(n, len(sources)) if after is None else after, np.arange(n)])[
            order
        ]
        law = float(guide.c), float(guide.p), guide.squared, float(guide.q)

        def choose(a: int, b: int) -> tuple[Ints, Ints, Floats]:
            bounds, room = np.zeros(b - a + 1, np.int64), _CHUNK * pair_lists.LONGEST
            rows, log_weights = scratch("rows", room, np.int32), scratch("log_weights", room, np.float32)
            work: Any = tuple(
                scratch(name, math.prod(shape), kind).reshape(shape) for name, shape, kind in pair_lists.WORK
            )
            pair_lists.choose(
                sources, *tree, law, at[a:b], spans[a:b], tolerance, work, bounds[1:], rows, log_weights
            )
            return bounds, rows[: bounds[-1]].copy(), log_weights[: bounds[-1]].copy()

        self._lists = map_chunks(choose, n, _CHUNK)


def worth_listing(sources: Events, points: Events) -> bool:
    """Whether there are too many pairs to sum them all, for one use."""
    many = len(points) > _FEW_POINTS and len(sources) > SMALL and len(points) * len(sources) > SMALL**2
    return many and bool(np.isfinite([points.t, points.x, points.y]).all())


def earlier(sources: Events, points: Events) -> Ints:
    """How many of the sources come before each point."""
    return np.searchsorted(sources.t, points.t)


def _neighbourly(points: Events) -> Ints:
    """An order in which successive points are close in time and place, and so visit the same cells."""
    from scipy.spatial import KDTree

    places = np.column_stack([points.x, points.y])

    def period(first: int, stop: int) -> Ints:
        return first + KDTree(places[first:stop], leafsize=8, compact_nodes=False).indices

    return np.concatenate(map_chunks(period, len(points), _PERIOD))


def _sources(guide: Guide) -> tuple[Floats, float]:
    """The rows that `source_tree` takes, and the logarithm of the unit of their strengths."""
    own, scale, q = guide.sources, guide.scale, guide.q
    log_strength = np.maximum(guide.log_peak, -700.0) + (q * np.log(scale) if q < math.inf else 0.0)
    strength = np.exp(log_strength - log_strength.max())
    strength = np.maximum(strength, 1e-13 * strength.sum())  # so that none is lost in a running sum
    columns = own.t, own.x, own.y, np.sqrt(scale), guide.slack / np.log(2), strength
    return np.column_stack(np.broadcast_arrays(*columns)), float(log_strength.max())


def _tree(sources: Floats) -> tuple[Floats, Ints, Floats, Ints]:
    most = 2 * len(sources)
    boxes, nodes, cuts = np.empty((most, 7)), np.empty((most, 3), np.int64), np.empty((most, 2))
    nodes = nodes[: source_tree.partition(sources, boxes, nodes, cuts)]
    slots = nodes[-1, 1] + nodes[-1, 2] + 1
    values, links = np.empty((slots, 2)), np.empty((slots, 2), np.int32)
    links[: len(sources), 0] = np.arange(len(sources))
    first, stop = 0, 1
    while first < stop:  # a level at a time
        steps = np.diff(nodes[first:stop, 1] // _SLOTS, prepend=-1, append=-1)
        runs = pairwise(map(int, first + np.flatnonzero(steps)))
        map_threads(lambda run: source_tree.fill(sources, nodes, cuts, *run, values, links), runs)
        first, stop = stop, stop + 2 * int(np.count_nonzero(nodes[first:stop, 0]))
    return boxes, nodes, values, links
