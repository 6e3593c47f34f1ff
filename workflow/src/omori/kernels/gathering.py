"""Turning listed rows of a table into columns, a square at a time. One by one takes twice as long."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from omori.kernels.jit import kernel
from omori.kernels.lanes import builtin, prefetch
from omori.support.arrays import Floats, Ints, aligned

SIDE = 8
"""A row of this many numbers is one line of the memory cache."""
_AHEAD = 64  # rows: a large catalog's table is beyond the cache, and each would be waited for


def _emit(context: Any, builder: Any, signature: Any, *given: Any) -> Any:
    table, rows, out = (context.make_array(signature.args[k])(context, builder, given[k]) for k in range(3))
    (first, top), whole, vector = given[3:], ir.IntType(64), ir.VectorType(ir.DoubleType(), SIDE)

    def address(array: Any, row: Any, column: Any) -> Any:
        place = builder.add(builder.mul(row, builder.extract_value(array.shape, 1)), column)
        return builder.bitcast(builder.gep(array.data, [place]), vector.as_pointer())

    listed = (builder.load(builder.gep(rows.data, [builder.add(first, whole(k))])) for k in range(SIDE))
    square = [builder.load(address(table, builder.zext(row, whole), top), align=8) for row in listed]
    halves = [[half + k // 2 + SIDE * (k % 2) for k in range(SIDE)] for half in (0, SIDE // 2)]
    for _ in range(3):  # three perfect shuffles transpose it
        square = [
            builder.shuffle_vector(
                square[k], square[k + SIDE // 2], ir.VectorType(ir.IntType(32), SIDE)(half)
            )
            for k in range(SIDE // 2)
            for half in halves
        ]
    for k, line in enumerate(square):
        row = builder.add(top, whole(k))
        with builder.if_then(builder.icmp_signed("<", row, builder.extract_value(out.shape, 0))):
            builder.store(line, address(out, row, first), align=8)
    return context.get_dummy_value()


@builtin(lambda table, rows, out, first, top: types.none, _emit, *[types.Array] * 3, types.int64, types.int64)
def _turn(table: Floats, rows: Ints, out: Floats, first: int, top: int) -> None:
    square = table[rows[first : first + SIDE], top : top + SIDE].T
    out[top : top + SIDE, first : first + SIDE] = square[: len(out) - top]


@kernel
def gather(table: Floats, rows: Ints, log_weights: Floats, out: Floats) -> None:
    """Column k of `out` is the start of row rows[k] of `table`, with its log weight added to the first entry.

    All are contiguous, and `table` comes from `by_source`.
    """
    whole = len(rows) // SIDE * SIDE
    for top in range(0, len(out), SIDE):
        for first in range(0, whole, SIDE):
            for k in range(first + _AHEAD, min(first + _AHEAD + SIDE, whole)):
                prefetch(table, rows[np.uint64(k)] * table.shape[1] + top)
            _turn(table, rows, out, first, top)
    for k in range(whole, len(rows)):
        for entry in range(len(out)):
            out[entry, k] = table[rows[k], entry]
    for k in range(len(log_weights)):
        out[0, k] += log_weights[k]


def by_source(table: Floats) -> Floats:
    """The transpose that `gather` takes. Each row starts on a line of the memory cache."""
    shape = table.shape[1], len(table) + -len(table) % SIDE
    turned = aligned(shape[0] * shape[1], float).reshape(shape)
    turned[:, : len(table)], turned[:, len(table) :] = table.T, 0.0
    return turned
