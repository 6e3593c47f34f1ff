"""The nearest neighbours of each of a set of points."""

import numpy as np

from omori.kernels.lanes import WIDTH, padded
from omori.kernels.nearest import nearest
from omori.kernels.threads import map_chunks
from omori.support.arrays import Floats, Ints


class Neighbours:
    """Points are numbered in `order`, in which successive ones are close."""

    def __init__(self, x: Floats, y: Floats):
        from scipy.spatial import KDTree

        self.order: Ints = KDTree(np.column_stack([x, y]), leafsize=8, compact_nodes=False).indices
        x, y = (np.asarray(values, float)[self.order] for values in (x, y))
        runs = _joined(np.array([x, x, y, y]))
        self._x, self._y, self._runs, self._groups = (
            padded(one, np.inf) for one in (x, y, runs, _joined(runs))
        )

    def of(self, first: int, stop: int, count: int) -> tuple[Floats, Ints]:
        """For these points, the distances to the `count` nearest, itself included, and their numbers."""
        apart, near = np.empty((stop - first, count)), np.empty((stop - first, count), np.uint32)
        nearest(self._x, self._y, self._runs, self._groups, first, apart, near)
        return apart, near

    def distances(self, ranks: list[int]) -> Floats:
        """For each point, in `order`, the distance to its nearest other point of each rank."""
        parts = map_chunks(lambda a, b: self.of(a, b, max(ranks) + 1)[0][:, ranks], len(self.order), 1024)
        return np.concatenate(parts)


def neighbour_distances(x: Floats, y: Floats, neighbours: int) -> Floats:
    """The distance from each point to its `neighbours`-th nearest other, or failing that its farthest."""
    search, distances = Neighbours(x, y), np.empty(len(x))
    distances[search.order] = search.distances([min(neighbours, len(x) - 1)])[:, 0]
    return distances


def _joined(boxes: Floats) -> Floats:
    """The boxes around each `WIDTH` of these. Rows are west, east, south and north."""
    first = np.arange(0, boxes.shape[1], WIDTH)
    return np.array([(np.minimum, np.maximum)[row % 2].reduceat(boxes[row], first) for row in range(4)])
