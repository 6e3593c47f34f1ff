"""Weighted sums of Gaussian kernels at fixed points, for weights that change."""

import math
from functools import partial
from typing import Self

import numpy as np

from omori.catalog.region import Region
from omori.kernels import gaussian, mesh
from omori.kernels.gaussian import BLOCK, REACH
from omori.kernels.lanes import WIDTH
from omori.kernels.threads import map_chunks, map_threads
from omori.support.arrays import Floats, Ints, stable_order

_CHUNK = 16 * BLOCK
_GROUP = 16 * _CHUNK
_FEW_PAIRS = 4e6
_MAX_NODES = 2e7
_NODES = 100_000  # that are worth a thread
# What a mesh costs for each source, point and node, in pairs of a direct sum.
_PER_SOURCE, _PER_POINT, _PER_NODE, _PER_REFINED_NODE = 250, 100, 3, 7


class GaussianSum:
    """sum_j w_j exp(-r_j^2 / (2 d_j^2)) / (2 pi d_j^2) at the points (`px`, `py`), to about 1e-6.

    Weights are not negative. Sources are grouped by octave of width, and each group goes through a mesh
    if that is quicker than adding up its pairs. With `leave_out`, the points are the sources themselves,
    and each is left out of its own sum.
    """

    def __init__(self, x: Floats, y: Floats, width: Floats, px: Floats, py: Floats, leave_out: bool = False):
        x, y, width, px, py = (np.ascontiguousarray(column, dtype=float) for column in (x, y, width, px, py))
        self._order = spatial_order(px, py)
        px, py = px[self._order], py[self._order]
        direct = np.ones(len(x), bool)
        self._meshes: list[tuple[Ints, _MeshSum]] = []
        if len(x) * len(px) > _FEW_PAIRS:
            octave = np.log2(width / width.min()).astype(int)
            for level in np.unique(octave):
                rows, step = np.flatnonzero(octave == level), width.min() * 2.0**level / mesh.LEAST_WIDTH
                finer = self._meshes[-1][1] if self._meshes else None
                refining = _PER_REFINED_NODE * math.prod(finer.shape) if finer else math.inf
                reading = min(refining, _PER_POINT * len(px))
                if _mesh_pays(x[rows], y[rows], width[rows], px, py, step, reading):
                    rows = rows[np.lexsort((x[rows], y[rows] // (mesh.TILE * step)))]
                    host = finer if reading == refining else None
                    self._meshes.append((rows, _MeshSum(x[rows], y[rows], width[rows], px, py, step, host)))
                    direct[rows] = False
        own = np.where(direct, np.cumsum(direct) - 1, len(x))[self._order] if leave_out else len(x)
        self._direct_rows = np.flatnonzero(direct)
        self._direct = _DirectSum(x[direct], y[direct], width[direct], px, py, np.full(len(px), own))
        self._own_peak = ~direct / (2 * np.pi * width**2) if leave_out and self._meshes else None

    def __call__(self, weights: Floats) -> Floats:
        sums = self._direct(weights[self._direct_rows])
        passed = None
        for rows, meshed in reversed(self._meshes):
            passed = meshed.add(weights[rows], passed, sums)
        result = np.empty_like(sums)
        result[self._order] = sums
        return result if self._own_peak is None else np.maximum(result - weights * self._own_peak, 0.0)


class _DirectSum:
    """Pair by pair, without source own[i] at point i. Each block of points lists the sources near it."""

    def __init__(self, x: Floats, y: Floats, width: Floats, px: Floats, py: Floats, own: Ints):
        self._px, self._py, self._own = px, py, own.astype(np.uint32)
        self._table = np.column_stack([x, y, np.log2(np.e) / (2 * width**2)])
        self._peak = 1 / (2 * np.pi * width**2)

        def narrowed(some: Ints, first: int, stop: int, size: int) -> list[Ints]:
            """For each run of `size` of these points, those of `some` sources that reach it."""
            found, sources = np.empty(len(some) + 1, np.uint32), (x[some], y[some], width[some])
            runs = (slice(base, base + size) for base in range(first, min(stop, len(px)), size))
            return [
                some[found[: gaussian.sources_in_reach(px[run], py[run], *sources, found)]] for run in runs
            ]

        def near(first: int, stop: int) -> tuple[Ints, Ints]:
            lists = narrowed(narrowed(coarse[first // _GROUP], first, stop, _CHUNK)[0], first, stop, BLOCK)
            return np.cumsum([0, *map(len, lists)]), np.concatenate(lists)

        coarse = narrowed(np.arange(len(x), dtype=np.uint32), 0, len(px), _GROUP)
        self._near = map_chunks(near, len(px), _CHUNK)

    def __call__(self, weights: Floats) -> Floats:
        height = weights * self._peak
        scale = height.max(initial=0.0) or 1.0  # keeps single precision in range, whatever the units
        height /= scale
        sums = np.zeros(len(self._px))

        def add(first: int, stop: int) -> None:
            rows, (starts, sources) = slice(first, stop), self._near[first // _CHUNK]
            px, py, own = self._px[rows], self._py[rows], self._own[rows]
            gaussian.block_sums(px, py, own, starts, sources, self._table, height, sums[rows])

        if len(height):
            map_chunks(add, len(sums), _CHUNK)
        return sums * scale


class _MeshSum:
    """In linear time, for sources whose widths lie within an octave. They should come in strips.

    With a `host`, a finer mesh for the same points, the sum is handed to that one to be read.
    """

    def __init__(
        self, x: Floats, y: Floats, width: Floats, px: Floats, py: Floats, step: float, host: Self | None
    ):
        self._step, self._host = step, host
        west, south = px.min() - mesh.MARGIN * step, py.min() - mesh.MARGIN * step
        self._x, self._y, self._width = (x - west) / step, (y - south) / step, width / step
        self._px, self._py = (px - west) / step, (py - south) / step
        self.shape = int(self._py.max()) + mesh.MARGIN + 2, int(self._px.max()) + mesh.MARGIN + 2 + WIDTH
        self._turns = _turns(self._y)

    def add(self, weights: Floats, passed: Floats | None, sums: Floats) -> Floats | None:
        """Add these sources, and any nodes `passed` by a coarser mesh, to `sums` or to the host's nodes."""
        nodes = np.zeros(self.shape) if passed is None else passed

        def spread(rows: slice) -> None:
            mesh.spread(self._x[rows], self._y[rows], self._width[rows], weights[rows], nodes)

        def gather(first: int, stop: int) -> None:
            rows = slice(first, stop)
            mesh.gather(self._px[rows], self._py[rows], nodes, self._step**-2, sums[rows])

        for turn in self._turns:
            map_threads(spread, turn)
        if self._host is None:
            map_chunks(gather, len(sums), _share(len(sums)))
            return None
        for count in reversed(self._host.shape):
            coarse, nodes = np.ascontiguousarray(nodes.T), np.empty((count, len(nodes)))
            refine = partial(mesh.refine, coarse, self._step / self._host._step, fine=nodes)
            map_chunks(refine, count, 1 + _NODES // nodes.shape[1])
        return nodes


def _turns(y: Floats) -> list[list[slice]]:
    """Groups of chunks of sources. No two of a group reach the same row, so threads can share the mesh."""
    size, reach = _share(len(y)), 2 * mesh.LEAST_WIDTH * REACH + 1
    turns: list[list[slice]] = []
    for first in range(0, len(y), size):
        rows = slice(first, first + size)
        clear = (turn for turn in turns if y[turn[-1]].max() + reach < y[rows].min() - reach)
        if (turn := next(clear, None)) is None:
            turns.append(turn := [])
        turn.append(rows)
    return turns


def _share(n: int) -> int:
    """The size of 1, 2, 4 or 8 equal chunks, which are worth a thread each."""
    return -(-n // 2 ** min((n // 4096).bit_length(), 3))


def _mesh_pays(
    x: Floats, y: Floats, width: Floats, px: Floats, py: Floats, step: float, reading: float
) -> bool:
    """Whether a mesh, with its cost of `reading`, beats a direct sum. Pairs are counted in a sample."""
    nodes = np.prod(np.array([np.ptp(px), np.ptp(py)]) / step + 2 * mesh.MARGIN)
    sources, points = (slice(None, None, 1 + len(x) // 64), None), slice(None, None, 1 + len(px) // 1024)
    squared = (x[sources] - px[points]) ** 2 + (y[sources] - py[points]) ** 2
    pairs = np.mean(squared < (REACH * width[sources]) ** 2) * len(x) * len(px)
    return bool(nodes < _MAX_NODES and pairs > _PER_SOURCE * len(x) + _PER_NODE * nodes + reading)


def spatial_order(x: Floats, y: Floats, size: int = BLOCK) -> Ints:
    """An order in which each run of `size` points is compact: the leaves of a k-d tree."""
    order, starts = np.arange(len(x)), np.zeros(min(len(x), 1), int)
    (xs, column), (ys, row) = (np.unique(values, return_inverse=True) for values in (x, y))
    while (counts := np.diff(starts, append=len(x))).max(initial=0) > size:
        wide, high = (
            values[np.maximum.reduceat(rank, starts)] - values[np.minimum.reduceat(rank, starts)]
            for values, rank in ((xs, column), (ys, row))
        )
        split = counts > size
        key = np.where(np.repeat(wide > high, counts), column, row) * np.repeat(split, counts)
        moved = stable_order(key + np.repeat(np.arange(len(starts)) * len(x), counts))
        order, column, row = order[moved], column[moved], row[moved]
        starts = np.union1d(starts, (starts + size * (-(-counts // size) // 2))[split])
    return order


def mass_inside(x: Floats, y: Floats, width: Floats, region: Region) -> Floats:
    """The share of each Gaussian that lies inside a region, exactly."""
    x, y, width = (np.ascontiguousarray(column, dtype=float) for column in (x, y, width))

    def some(a: int, b: int) -> Floats:
        return mass_of_inner(x[a:b], y[a:b], width[a:b], clearance(x[a:b], y[a:b], region), region)

    return np.concatenate([np.empty(0), *map_chunks(some, len(x), 4096)])


def clearance(x: Floats, y: Floats, region: Region) -> Floats:
    """How far inside a region each point lies: negative for one that is outside."""
    x, y, squared = np.ascontiguousarray(x, float), np.ascontiguousarray(y, float), np.empty(len(x))
    for first in range(0, len(x), 1024):
        rows = slice(first, first + 1024)
        gaussian.boundary_distances(x[rows], y[rows], region.edges, squared[rows])
    return np.copysign(np.sqrt(np.abs(squared)), squared)


def mass_of_inner(x: Floats, y: Floats, width: Floats, clear: Floats, region: Region) -> Floats:
    """`mass_inside` on one thread, given the `clearance`. Eight widths inside, it is 1 to within 1e-13."""
    mass, rows = np.ones(len(x)), np.flatnonzero(clear < 8 * width)
    gaussian.polygon_mass(x[rows], y[rows], width[rows], region.edges, part := np.empty(len(rows)))
    mass[rows] = part
    return mass
