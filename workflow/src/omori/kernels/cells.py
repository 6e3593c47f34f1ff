"""The EM step over a matrix of children by cells.

The cells that many children use are kept as dense columns, which vectorise. The others are sparse rows.
"""

import numpy as np

from omori.kernels.jit import exact_kernel, kernel
from omori.support.arrays import Floats, Ints


@kernel
def move_to_dense(starts: Ints, cells: Ints, weights: Floats, column_of: Ints, dense: Floats) -> None:
    """Move the entries of each cell whose `column_of` is not -1, and close up the others."""
    used, before = 0, starts.copy()
    for i in range(len(starts) - 1):
        for entry in range(before[i], before[i + 1]):
            column = column_of[cells[entry]]
            if column >= 0:
                dense[i, column] = weights[entry]
            else:
                cells[used], weights[used] = cells[entry], weights[entry]
                used += 1
        starts[i + 1] = used


@kernel
def _dot(table: Floats, dense: Floats, i: int) -> float:
    total = 0.0
    for column in range(len(table)):
        total += table[column] * dense[i, column]
    return total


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
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    dense_table, dense_mass = np.empty(len(dense_cells)), np.zeros(len(dense_cells))
    for column, cell in enumerate(dense_cells):
        dense_table[column] = table[cell]
    for i in range(len(starts) - 1):
        # Four entries at a time by hand, which is quicker than the gathers that the compiler would use.
        first, stop = np.uint64(starts[i]), np.uint64(starts[i + 1])
        rest = stop - (stop - first) % four
        a, b, c, d = background[i], _dot(dense_table, dense, i), 0.0, 0.0
        for e in range(first, rest, four):
            a += table[cells[e]] * weights[e]
            b += table[cells[e + one]] * weights[e + one]
            c += table[cells[e + two]] * weights[e + two]
            d += table[cells[e + three]] * weights[e + three]
        for e in range(rest, stop):
            a += table[cells[e]] * weights[e]
        intensity[i] = total = (a + b) + (c + d)
        if total > 0.0:
            inverse = 1.0 / total
            for e in range(first, rest, four):
                mass[cells[e]] += weights[e] * inverse
                mass[cells[e + one]] += weights[e + one] * inverse
                mass[cells[e + two]] += weights[e + two] * inverse
                mass[cells[e + three]] += weights[e + three] * inverse
            for e in range(rest, stop):
                mass[cells[e]] += weights[e] * inverse
            for column in range(len(dense_mass)):
                dense_mass[column] += dense[i, column] * inverse
    for column, cell in enumerate(dense_cells):
        mass[cell] = dense_mass[column]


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
    for i in range(len(starts) - 1):
        if old[i] > 0.0 and new[i] > 0.0:
            a, b = 1.0 / old[i], 1.0 / new[i]
            for entry in range(starts[i], starts[i + 1]):
                c = cells[entry]
                if abs(new_table[c] * b - old_table[c] * a) * weights[entry] >= tolerance:
                    return True
            for column, c in enumerate(dense_cells):
                if abs(new_table[c] * b - old_table[c] * a) * dense[i, column] >= tolerance:
                    return True
    return False
