"""The EM step over a matrix of children by cells.

The children come in tiles of `WIDTH`. From its entry of `starts` on, a tile has the `cells` that any of them
uses, and for each a lane of `weights` for each child. Arrays over children are padded with zeros.
"""

import numpy as np

from omori.kernels.jit import exact_kernel
from omori.kernels.lanes import WIDTH, bits, double, load, prefetch, store, total, where
from omori.support.arrays import Floats, Ints


@exact_kernel
def expectation(
    starts: Ints, cells: Ints, weights: Floats, table: Floats, intensity: Floats, mass: Floats
) -> None:
    """Add what is triggered to each child's `intensity`, and each cell's sum of weight / intensity to `mass`.

    That sum is one of probabilities, once times `table`.
    """
    for tile in range(len(starts) - 1):
        first, stop = np.uint64(starts[tile]), np.uint64(starts[tile + 1])
        even, odd = load(intensity, WIDTH * tile), double(0.0)
        for entry in range(first, stop):  # two sums, so that fewer additions wait for the one before
            even, odd = odd + double(load(weights, WIDTH * np.int64(entry))) * table[cells[entry]], even
        store(intensity, WIDTH * tile, even + odd)
        inverse = where(even + odd > 0.0, double(1.0) / (even + odd), 0.0)
        for entry in range(first, stop):
            prefetch(weights, WIDTH * np.int64(entry + stop - first))  # the next tile
            mass[cells[entry]] += total(inverse * load(weights, WIDTH * np.int64(entry)))


@exact_kernel
def changes_by(
    tolerance: float,
    starts: Ints,
    cells: Ints,
    weights: Floats,
    old_table: Floats,
    old: Floats,
    new_table: Floats,
    new: Floats,
) -> bool:
    """Whether any cell's probability changes this much. If not, no pair's does: they move together."""
    for tile in range(len(starts) - 1):
        before, after = load(old, WIDTH * tile), load(new, WIDTH * tile)
        a = where(before > 0.0, where(after > 0.0, double(1.0) / before, 0.0), 0.0)
        b = where(before > 0.0, where(after > 0.0, double(1.0) / after, 0.0), 0.0)
        for entry in range(starts[tile], starts[tile + 1]):
            cell = cells[np.uint64(entry)]
            moved = (b * new_table[cell] - a * old_table[cell]) * load(weights, WIDTH * entry)
            if bits(moved * moved > tolerance**2):
                return True
    return False
