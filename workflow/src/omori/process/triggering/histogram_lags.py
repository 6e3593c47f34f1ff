"""The pairs of a catalog in time alone, where each lag bin is a run of consecutive events."""

from functools import cached_property

import numpy as np

from omori.catalog.events import Events
from omori.kernels.lags import add_children, add_parents, add_products
from omori.kernels.threads import map_chunks
from omori.process.triggering.histogram_search import nudged
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.latest import keeps_latest

_CHUNK = 16384


class LagPairs:
    """Keeps where each child's run of parents starts for each lag edge. `g` and `kappa` are by bin."""

    def __init__(self, layout: Layout, parents: Events, children: Events):
        self._shape, self._types, self._children = layout.shape[:2], layout.magnitude_bin(parents), children
        self._parents = np.empty((len(children), len(layout.lag_edges)), np.uint32)
        edges = nudged(layout.lag_edges, parents.t, children.t)

        def find(a: int, b: int) -> None:
            for k, edge in enumerate(edges):
                self._parents[a:b, k] = np.searchsorted(parents.t, children.t[a:b] - edge)

        map_chunks(find, len(children), _CHUNK)

    def start(self, share: float) -> tuple[Floats, Floats]:
        """Each child's background probability and each cell's mass, with lag bins about equally likely."""
        counts = self._parents[:, 0] - self._parents[:, -1]
        background = np.where(counts > 0, share, 1.0) * self._children.is_target.astype(float)
        pairs = self._sum_children(np.ones(len(counts))).reshape(self._shape)
        g, kappa = 1 / np.maximum(pairs.sum(axis=1), 1), np.ones(self._shape[1])
        return background, self.mass(
            g, kappa, self.intensity(g, kappa, 0 * background) * _inverse(1 - background)
        )

    @keeps_latest
    def _running(self, kappa: Floats) -> Floats:
        return _sums_before(kappa.take(self._types))

    def intensity(self, g: Floats, kappa: Floats, background: Floats) -> Floats:
        return self._added(g, self._running(kappa), np.array(background, dtype=float))

    def triggered(self, g: Floats, productivity: Floats) -> Floats:
        """The intensity without a background, if each parent has a `productivity` of its own."""
        return self._added(g, _sums_before(productivity), np.zeros(len(self._parents)))

    def _added(self, g: Floats, running: Floats, out: Floats) -> Floats:
        map_chunks(lambda a, b: add_parents(self._parents[a:b], running, g, out[a:b]), len(out), _CHUNK)
        return out

    def mass(self, g: Floats, kappa: Floats, intensity: Floats) -> Floats:
        """Each cell's sum of probabilities. The children must be in time order."""
        return np.outer(g, kappa).ravel() * self._sum_children(_inverse(intensity))

    def information(self, kappa: Floats, background: Floats, intensity: Floats) -> Floats:
        """Minus the Hessian of the log-likelihood in the heights of g and, last, a factor on mu."""
        running = self._running(kappa)

        def some(a: int, b: int) -> Floats:
            matrix = np.zeros((self._shape[0] + 1,) * 2)
            add_products(self._parents[a:b], running, background[a:b], _inverse(intensity[a:b]), matrix)
            return matrix

        return np.sum(map_chunks(some, len(intensity), _CHUNK), axis=0)

    def _sum_children(self, weight: Floats) -> Floats:
        """For each cell, the sum over its pairs of the child's weight."""
        offspring, running = self._offspring, _sums_before(weight)

        def some(a: int, b: int) -> Floats:
            add_children(offspring[a:b], running, self._types[a:b], sums := np.zeros(self._shape[::-1]))
            return sums

        return np.sum(map_chunks(some, len(offspring), _CHUNK), axis=0).T.ravel()

    @cached_property
    def _offspring(self) -> Ints:
        """Where each parent's run of children starts for each lag edge."""
        n = len(self._types)
        starts = [
            np.cumsum(np.bincount(bound, minlength=n)[:n], dtype=np.uint32) for bound in self._parents.T
        ]
        return np.column_stack(starts)

    def likeliest(self, table: Floats) -> tuple[Ints, Floats]:
        """The parent that adds most to each child's intensity (or -1), and how much. The later of equals."""
        best, rate = np.full(len(self._parents), -1), np.zeros(len(self._parents))
        for kind, heights in enumerate(table.reshape(self._shape).T):
            rows = np.where(self._types == kind, np.arange(len(self._types)), -1)
            latest = np.append(-1, np.maximum.accumulate(rows))
            for k in np.flatnonzero(heights):
                parent = latest[self._parents[:, k]]
                better = (heights[k] > rate) | ((heights[k] == rate) & (parent > best))
                better &= parent >= self._parents[:, k + 1]
                best[better], rate[better] = parent[better], heights[k]
        return best, rate


def _sums_before(weights: Floats) -> Floats:
    """For each row, and for the end."""
    sums = np.zeros(len(weights) + 1)
    np.cumsum(weights, out=sums[1:])
    return sums


def _inverse(intensity: Floats) -> Floats:
    return np.divide(1, intensity, out=np.zeros(len(intensity)), where=intensity > 0)
