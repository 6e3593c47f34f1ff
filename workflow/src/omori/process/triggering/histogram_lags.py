"""The pairs of a catalog in time alone, where each lag bin is a run of consecutive events."""

import numpy as np

from omori.catalog.events import Events
from omori.kernels.lags import add_children, add_parents, add_products
from omori.process.triggering.histogram_pairs import nudged
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints


class LagPairs:
    """Keeps where each child's run of parents starts for each lag edge. `g` and `kappa` are by bin."""

    def __init__(self, layout: Layout, parents: Events, children: Events):
        self._shape, self._types, self._children = layout.shape[:2], layout.magnitude_bin(parents), children
        self._parents = np.empty((len(children), len(layout.lag_edges)), np.uint32)
        for k, edge in enumerate(nudged(layout.lag_edges, parents.t, children.t)):
            self._parents[:, k] = np.searchsorted(parents.t, children.t - edge)
        self._offspring: Ints | None = None

    def start(self, share: float) -> tuple[Floats, Floats]:
        """Each child's background probability and each cell's mass, with lag bins about equally likely."""
        counts = self._parents[:, 0] - self._parents[:, -1]
        background = np.where(counts > 0, share, 1.0) * self._children.is_target.astype(float)
        pairs = self._sum_children(np.ones(len(counts))).reshape(self._shape)
        g, kappa = 1 / np.maximum(pairs.sum(axis=1), 1), np.ones(self._shape[1])
        return background, self.mass(
            g, kappa, self.intensity(g, kappa, 0 * background) * _inverse(1 - background)
        )

    def _running(self, kappa: Floats, shares: Floats | float = 1.0) -> Floats:
        return np.append(0.0, np.cumsum(kappa[self._types] * shares))

    def intensity(self, g: Floats, kappa: Floats, background: Floats, shares: Floats | float = 1.0) -> Floats:
        intensity = np.array(background, dtype=float)
        add_parents(self._parents, self._running(kappa, shares), g, intensity)
        return intensity

    def mass(self, g: Floats, kappa: Floats, intensity: Floats) -> Floats:
        """Each cell's sum of probabilities. The children must be in time order."""
        return np.outer(g, kappa).ravel() * self._sum_children(_inverse(intensity))

    def information(self, kappa: Floats, background: Floats, intensity: Floats) -> Floats:
        """Minus the Hessian of the log-likelihood in the heights of g and, last, a factor on mu."""
        matrix = np.zeros((self._shape[0] + 1,) * 2)
        add_products(self._parents, self._running(kappa), background, _inverse(intensity), matrix)
        return matrix

    def _sum_children(self, weight: Floats) -> Floats:
        """For each cell, the sum over its pairs of the child's weight."""
        if self._offspring is None:
            n = len(self._types)
            self._offspring = np.empty((n, self._shape[0] + 1), np.uint32)
            for k, bound in enumerate(self._parents.T):
                self._offspring[:, k] = np.cumsum(np.bincount(bound, minlength=n)[:n])
        sums = np.zeros(self._shape[::-1])
        add_children(self._offspring, np.append(0.0, np.cumsum(weight)), self._types, sums)
        return sums.T.ravel()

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


def _inverse(intensity: Floats) -> Floats:
    return np.divide(1, intensity, out=np.zeros(len(intensity)), where=intensity > 0)
