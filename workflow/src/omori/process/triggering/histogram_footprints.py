"""The pairs of large shocks and the events in their footprints, by the cells of a layout."""

from itertools import pairwise

import numpy as np

from omori.catalog.events import Events
from omori.kernels.threads import map_threads
from omori.process.triggering.footprints import contend
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints

_CHUNK = 500_000  # pairs


class FootprintPairs:
    """A cell of theirs is a bin of lag and one of magnitude. A whole table has the layout's `full_shape`."""

    def __init__(self, layout: Layout, parents: Events, children: Events):
        from scipy.sparse import csr_array

        assert layout.footprints is not None
        self._layout, self._parents, self._children = layout, parents, children
        large = np.flatnonzero(layout.footprints.holds(parents))
        rows, which, density = layout.footprints.pairs(parents, children)
        lags = np.searchsorted(layout.lag_edges, children.t[rows] - parents.t[large][which]) - 1
        kept, shocks = lags < layout.shape[0], parents[large]
        self._rows, which = rows[kept], which[kept]
        self._shocks, self._factors = large[which], layout.weights(shocks)[which]
        self._cells = lags[kept] * layout.shape[1] + layout.magnitude_bin(shocks)[which]
        if layout.depths is not None:
            self._factors *= layout.depths.of_pairs(shocks, which, children, self._rows)
        self._weights = self._factors * density[kept]
        shape = len(children), layout.shape[0] * layout.shape[1]
        starts = np.append(0, np.cumsum(np.bincount(self._rows, minlength=len(children))))
        whole = csr_array((self._weights, self._cells.astype(np.int32), starts), shape)
        cuts = [0, *np.unique(self._rows[_CHUNK::_CHUNK]), len(children)]
        self._parts = [(slice(*ends), whole[slice(*ends)]) for ends in pairwise(cuts)]
        self._by_cell = [(rows, part.T) for rows, part in self._parts]

    def split(self, table: Floats) -> tuple[Floats, Floats]:
        """The rings' part of a whole table, and the footprints'."""
        table = table.reshape(-1, self._layout.full_shape[3])
        return table[:, :-1].ravel(), table[:, -1]

    def join(self, in_rings: Floats, traced: Floats) -> Floats:
        return np.column_stack([in_rings.reshape(len(traced), -1), traced]).ravel()

    def rates(self, traced: Floats) -> Floats:
        """What the footprints add to each child's intensity."""
        return np.concatenate(map_threads(lambda part: part[1] @ traced, self._parts))

    def sums(self, intensity: Floats) -> Floats:
        """For each cell, the sum of its pairs' weights over their children's intensities."""
        inverse = 1 / np.maximum(intensity, 1e-250)
        return np.sum(map_threads(lambda part: part[1] @ inverse[part[0]], self._by_cell), axis=0)

    def contend(self, table: Floats, parent: Ints, rate: Floats) -> None:
        """Make a shock a child's likeliest `parent` where, in both ways together, it adds over `rate`."""
        layout, children, shocks = self._layout, self._children, self._shocks
        apart = np.hypot(
            children.x[self._rows] - self._parents.x[shocks], children.y[self._rows] - self._parents.y[shocks]
        ).clip(max(layout.min_distance, 1e-6 * layout.rings[1]))
        ring, table = np.searchsorted(layout.rings, apart) - 1, table.reshape(-1, layout.full_shape[3])
        in_ring = table[self._cells, ring] * (ring < layout.shape[3]) / (2 * np.pi * apart)
        rates = self._factors * in_ring + self._weights * table[self._cells, -1]
        contend(parent, rate, self._rows, shocks, rates)
