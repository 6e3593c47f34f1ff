"""Depth, as a separate factor of the background and of the triggering.

A background event has the density b(z | x, y) in depth, and a child of event j has

    k(z | j) = `unrelated` b(z | x, y) + (1 - `unrelated`) Cauchy(z - z_j; s_j),

cut to the range of the catalog's depths. Both integrate to 1, so a fit changes only in that each pair is
weighted by k / b. A pair with an unknown depth has the weight 1.
"""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.support.arrays import Bools, Floats, Ints
from omori.support.latest import keeps_latest
from omori.support.records import record

_NEIGHBOURS = 20
_HELD_SHARE, _HELD_EXCESS = 0.01, 4.0


@record("depths", kw_only=True)
class Depths:
    """Depths and widths are in km."""

    width: float
    """s for a small parent. A quarter of a rupture's width (Wells and Coppersmith 1994) adds to it."""
    unrelated: float
    top: float
    bottom: float
    fixed: Floats
    """The depths that the network assigns when it cannot tell. They count as unknown."""
    donors: Floats
    """x, y and depth of background events. b is the mean of Cauchy densities around the 20 nearest."""
    donor_width: float

    def known(self, events: Events) -> tuple[Bools, Floats]:
        """Which depths are known, and all of them within the range."""
        z = np.full(len(events), np.nan) if events.depth is None else events.depth
        return ~np.isnan(z) & ~np.isin(z, self.fixed), np.clip(np.nan_to_num(z), self.top, self.bottom)

    def of_parents(self, parents: Events) -> Floats:
        """Columns z, 1 / s, f and g. A pair's weight is f + g / b / (1 + (dz / s)^2)."""
        (known, z), width = self.known(parents), self._widths(parents)
        low, high = self._angles(z, width)
        related = known * (1 - self.unrelated)
        return np.column_stack([z, 1 / width, 1 - related, related / (width * (high - low))])

    def of_pairs(self, parents: Events, which: Ints, children: Events, rows: Ints) -> Floats:
        """The weights of the pairs of parents[which] and children[rows]."""
        centre, narrow, flat, peak = self.of_parents(parents)[which].T
        z, rarity = self.of_children(children)[rows].T
        return np.where(rarity > 0, flat + peak * rarity / (1 + ((z - centre) * narrow) ** 2), 1.0)

    @keeps_latest
    def of_children(self, points: Events) -> Floats:
        """Columns z and 1 / b, which is 0 for an unknown depth."""
        (known, z), rarity = self.known(points), np.zeros(len(points))
        near = self._near(points[known])
        low, high = self._angles(near, self.donor_width)
        each = 1 / (1 + ((z[known, None] - near) / self.donor_width) ** 2) / (high - low)
        rarity[known] = self.donor_width / each.mean(axis=1)
        return np.column_stack([z, rarity])

    def recall(self, events: Events) -> Events:
        return (
            dataclasses.replace(events, depth=np.full(len(events), np.nan))
            if events.depth is None
            else events
        )

    def draw(self, rng: np.random.Generator, born: Events, parents: Events | None) -> Events:
        near, n = self._near(born), len(born)
        centre, width = near[np.arange(n), rng.integers(near.shape[1], size=n)], np.full(n, self.donor_width)
        if parents is not None:
            known, z = self.known(parents)
            related = known & (rng.random(n) >= self.unrelated)
            centre, width = np.where(related, z, centre), np.where(related, self._widths(parents), width)
        return dataclasses.replace(
            born, depth=centre + width * np.tan(rng.uniform(*self._angles(centre, width)))
        )

    def _widths(self, parents: Events) -> Floats:
        return np.hypot(self.width, np.nan_to_num(10 ** (0.32 * parents.m - 1.01)) / 4)

    def _angles(self, z: Floats, width: Floats | float) -> tuple[Floats, Floats]:
        return np.arctan((self.top - z) / width), np.arctan((self.bottom - z) / width)

    def _near(self, points: Events) -> Floats:
        """The depths of the nearest donors, without one at the very place, which is the event itself."""
        count = min(_NEIGHBOURS, len(self.donors) - 1)
        distance, rows = self._tree.query(np.column_stack([points.x, points.y]), count + 1)
        z = self.donors[rows, 2]
        own = (distance == 0) & (z == self.known(points)[1][:, None])
        left_out = np.where(own.any(axis=1), own.argmax(axis=1), count)
        return z[np.arange(count + 1) != left_out[:, None]].reshape(-1, count)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.donors[:, :2])


def fixed_depths(z: Floats) -> Floats:
    """Values that hold 1% of the depths, and four times the median count of the six values around."""
    values, counts = np.unique(z[~np.isnan(z)], return_counts=True)
    popular = np.flatnonzero(counts >= max(_HELD_SHARE * counts.sum(), 10))
    around = [np.delete(counts[max(k - 3, 0) : k + 4], min(k, 3)) for k in popular.tolist()]
    usual = [np.median(some) if len(some) else 0 for some in around]
    return values[popular[counts[popular] > _HELD_EXCESS * np.array(usual)]]
