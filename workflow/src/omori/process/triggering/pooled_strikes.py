"""Strikes shared between nearby events, as widely as the catalog bears out: Gordon (2017), section 2.5.

A direction theta of a line is held as the complex number c exp(2 i theta), where the coherence c is 0 for a
round cloud of neighbours and 1 for a straight one. So sums weigh each line by how well it is known.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from omori.catalog.events import Events
from omori.support.arrays import Floats

Directions = NDArray[np.complex128]

_GROUPS = 16  # those that a place's sum runs over
_BLOCKS = 10
_MOST_TRIED = 5000  # events of each half


class Pool:
    """The mean direction of about the `size` sources nearest to a place, tapering to the farthest.

    Sources are first joined into groups, so the cost does not grow with `size`.
    """

    def __init__(self, sources: Events, directions: Directions, size: int):
        from scipy.spatial import KDTree

        step = max(size // _GROUPS, 1)
        centres, group = np.unique((sources.x + 1j * sources.y)[::step], return_inverse=True)
        self._tree, groups = KDTree(np.column_stack([centres.real, centres.imag])), len(centres)
        if step > 1:
            group = self._tree.query(np.column_stack([sources.x, sources.y]))[1]
        self._sums = np.bincount(group, directions.real, groups) + 1j * np.bincount(
            group, directions.imag, groups
        )
        self._counts, self._ranks = np.bincount(group, None, groups), range(1, min(size, _GROUPS, groups) + 1)

    def at(self, x: Floats, y: Floats) -> Directions:
        distance, group = self._tree.query(np.column_stack([x, y]), list(self._ranks))
        weight = 1 - (distance / (1.1 * distance[:, -1:] + 1e-300)) ** 2
        return (weight * self._sums[group]).sum(axis=1) / (weight * self._counts[group]).sum(axis=1)


def choose_size(sources: Events, directions: Callable[[Events], Directions]) -> int:
    """The size of pool, a power of 4, at which each half of a catalog best predicts the other's directions.

    The halves are alternate blocks of time, so that a cluster's chance shape cannot predict itself.
    `directions` gives the line at each event of a half, fitted to the others.
    """
    odd = np.argsort(np.argsort(sources.t, kind="stable")) * _BLOCKS // len(sources) % 2 == 1
    if not odd.any():
        return 1
    halves = [sources[odd], sources[~odd]]
    own = [directions(half) for half in halves]
    sizes = 4 ** np.arange(1 + np.ceil(np.log(len(sources)) / np.log(4))).astype(int)
    scores = np.zeros(len(sizes))
    for half, known, other, wanted in zip(halves, own, halves[::-1], own[::-1], strict=True):
        tried = slice(None, None, 1 + len(other) // _MOST_TRIED)
        for index, size in enumerate(sizes):
            found = Pool(half, known, max(size // 2, 1)).at(other.x[tried], other.y[tried])
            scores[index] += np.mean(np.real(wanted[tried] * np.exp(-1j * np.angle(found))))
    return int(sizes[np.argmax(scores)])
