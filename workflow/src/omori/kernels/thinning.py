"""Samples of the parents, which stand for them all where a lag bin holds very many."""

import numpy as np

from omori.kernels.jit import helper, kernel
from omori.support.arrays import Floats, Ints

_SHELLS = 64
_GOLDEN = 0.6180339887498949
_WHOLE = 2**40  # a chance of 1


@helper
def _shell(bits: int) -> int:
    """From the exponent of a number that is at most 1."""
    return min(max((bits >> 52) - 1023 + _SHELLS - 1, 0), _SHELLS - 1)


@kernel
def thin(
    near: Ints,
    squared: Floats,
    strength: Floats,
    types: Ints,
    kept: Ints,
    rows: Ints,
    boosts: Floats,
    counts: Ints,
) -> None:
    """For each of `kept`, a sample of the parents `near`: `counts` `rows`, and reciprocals of their chances.

    `squared` distances, over the greatest that counts, put the parents in shells. A parent's chance is `kept`
    times its `strength`, over the number of parents as near as its shell. Each shell and type is sampled
    systematically through time, so its weight in any span of time is out by less than one sampled parent's.
    """
    bits, nearer, kinds = squared.view(np.int64), np.zeros(_SHELLS, np.int64), 1
    for j in near:
        nearer[np.uint64(_shell(bits[j]))] += 1
        kinds = max(kinds, types[j] + 1)
    total, share = 0, np.empty(_SHELLS)
    for shell in range(_SHELLS):
        total += nearer[shell]
        share[shell] = _WHOLE / max(total, 1)
    due = np.empty(_SHELLS * kinds, np.int64)
    for level in range(len(kept)):
        for stratum in range(len(due)):
            due[stratum] = ((((len(near) + kept[level]) * 7919 + stratum) * _GOLDEN) % 1.0) * _WHOLE
        count = 0
        for j in near:
            shell, place = _shell(bits[j]), np.uint64(count)
            chance = int(min(share[np.uint64(shell)] * kept[level] * strength[j], _WHOLE))
            own = np.uint64(shell * kinds + types[j])
            # Written in any case, and kept by moving on: a branch here is too hard to predict.
            rows[level, place], boosts[level, place], reached = j, chance, due[own] + chance
            count, due[own] = count + (reached >= _WHOLE), reached & (_WHOLE - 1)
        for row in range(count):
            boosts[level, row] = _WHOLE / boosts[level, row]
        counts[level] = count
