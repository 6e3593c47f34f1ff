"""The EM step over a matrix of children by cells.

The cells that many children use are kept as dense columns, which vectorise. The others are sparse rows.
"""

import numpy as np

from omori.kernels.jit import exact_kernel, helper, kernel
from omori.kernels.lanes import WIDTH, bits, double, load, store, total
from omori.support.arrays import Floats, Ints

BAND = 4
"""The rows of the dense part that are taken together."""


@kernel
def start(starts: Ints, cells: Ints, pairs: Floats, share: float, background: Floats, mass: Floats) -> None:
    """Scale each child's `background`, 0 or 1, to its `share`, and add the rest evenly to its pairs' cells.

    With a `share` of 0, the background counts as one more parent.
    """
    for i in range(len(background)):
        first, stop, parents = np.uint64(starts[i]), np.uint64(starts[i + 1]), 0.0
        for entry in range(first, stop):
            parents += pairs[entry]
        if parents:
            background[i] *= share if share > 0.0 else 1.0 / (parents + 1.0)
            each = (1.0 - background[i]) / parents
            for entry in range(first, stop):
                mass[cells[entry]] += pairs[entry] * each


@kernel
def count(cells: Ints, uses: Ints) -> None:
    for entry in range(len(cells)):
        uses[cells[entry]] += 1


@kernel
def move_to_dense(starts: Ints, cells: Ints, weights: Floats, column_of: Ints, dense: Floats) -> None:
    """Move the entries of each cell whose `column_of` is not -1, and close up the others."""
    used, stop, row = 0, 0, np.zeros(dense.shape[1] + 1, np.float32)
    for i in range(len(starts) - 1):
        first, stop = stop, starts[i + 1]
        for entry in range(np.uint64(first), np.uint64(stop)):
            # Written to both in any case: a branch here is too hard to predict.
            cell, weight, column = cells[entry], weights[entry], column_of[cells[entry]]
            row[np.uint64(column + 1)], cells[np.uint64(used)], weights[np.uint64(used)] = (
                weight,
                cell,
                weight,
            )
            used += column < 0
        for column in range(0, dense.shape[1], WIDTH):
            store(dense, i * dense.shape[1] + column, load(row, column + 1))
            store(row, column + 1, 0.0)
        starts[i + 1] = used


@helper
def _sparse_sum(starts: Ints, cells: Ints, weights: Floats, table: Floats, i: int) -> float:
    """Two entries at a time by hand, which is quicker than the gathers that the compiler would use."""
    entry, stop, one = np.uint64(starts[i]), np.uint64(starts[i + 1]), np.uint64(1)
    even = odd = 0.0
    while entry + one < stop:
        even += table[cells[entry]] * weights[entry]
        odd += table[cells[entry + one]] * weights[entry + one]
        entry += one + one
    return even + odd + (table[cells[entry]] * weights[entry] if entry < stop else 0.0)


@exact_kernel
def expectation(
    starts: Ints,
    cells: Ints,
    weights: Floats,
    dense_cells: Ints,
    dense: Floats,
    table: Floats,
    background: Floats,
    intensity: Floats,
    mass: Floats,
) -> None:
    """Each child's intensity; and each cell's sum of weight / intensity, a probability once times `table`."""
    width, inverse = len(dense_cells), np.zeros(BAND)
    dense_table, dense_mass = np.zeros(width), np.zeros(width)
    for column in range(width):
        dense_table[column] = table[dense_cells[column]]
    for first in range(0, len(dense), BAND):
        a = b = c = d = double(0.0)
        for column in range(0, width, WIDTH):
            rates, at = load(dense_table, column), first * width + column
            a += rates * load(dense, at)
            b += rates * load(dense, at + width)
            c += rates * load(dense, at + 2 * width)
            d += rates * load(dense, at + 3 * width)
        inverse[0], inverse[1], inverse[2], inverse[3] = total(a), total(b), total(c), total(d)
        for i in range(first, min(first + BAND, len(intensity))):
            intensity[i] = background[i] + inverse[i - first] + _sparse_sum(starts, cells, weights, table, i)
            inverse[i - first] = each = 1.0 / intensity[i] if intensity[i] > 0.0 else 0.0
            for entry in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                mass[cells[entry]] += weights[entry] * each
        a, b, c, d = double(inverse[0]), double(inverse[1]), double(inverse[2]), double(inverse[3])
        for column in range(0, width, WIDTH):
            at = first * width + column
            more = load(dense_mass, column) + a * load(dense, at) + b * load(dense, at + width)
            store(
                dense_mass, column, more + c * load(dense, at + 2 * width) + d * load(dense, at + 3 * width)
            )
    for column in range(width):
        mass[dense_cells[column]] = dense_mass[column]


@kernel
def changes_by(
    tolerance: float,
    starts: Ints,
    cells: Ints,
    weights: Floats,
    dense_cells: Ints,
    dense: Floats,
    old_table: Floats,
    old: Floats,
    new_table: Floats,
    new: Floats,
) -> bool:
    """Whether any cell's probability changes this much. If not, no pair's does: they move together."""
    width = len(dense_cells)
    before, after = np.empty(width), np.empty(width)
    for column in range(width):
        before[column], after[column] = old_table[dense_cells[column]], new_table[dense_cells[column]]
    for i in range(len(starts) - 1):
        if old[i] > 0.0 and new[i] > 0.0:
            a, b = 1.0 / old[i], 1.0 / new[i]
            for entry in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
                c = cells[entry]
                if abs(new_table[c] * b - old_table[c] * a) * weights[entry] >= tolerance:
                    return True
            for column in range(0, width, WIDTH):
                moved = (load(after, column) * b - load(before, column) * a) * load(dense, i * width + column)
                if bits(moved * moved > tolerance**2):
                    return True
    return False
