"""Samples of the parents, which stand for them all where a lag bin holds very many."""

import numpy as np

from omori.kernels.jit import kernel
from omori.support.arrays import Floats, Ints

_SHELLS = 64
_GOLDEN = 0.6180339887498949


@kernel
def thin(
    squared: Floats, strength: Floats, types: Ints, kept: float, seed: int, rows: Ints, boosts: Floats
) -> int:
    """Put a sample's `rows` and the reciprocals of their chances in order, and return how many there are.

    `squared` distances, over the greatest that counts, put the parents in shells. A parent's chance is `kept`
    times its `strength`, over the number of parents as near as its shell. Each shell and type is sampled
    systematically through time, so its weight in any span of time is out by less than one sampled parent's.
    """
    bits, nearer = squared.view(np.int64), np.zeros(_SHELLS)
    for j in range(len(bits)):
        nearer[min(max((bits[j] >> 52) - 1023 + _SHELLS - 1, 0), _SHELLS - 1)] += 1.0
    total = 0.0
    for shell in range(_SHELLS):
        total += nearer[shell]
        nearer[shell] = kept / max(total, 1.0)
    kinds = int(types.max()) + 1
    due, count = np.empty(_SHELLS * kinds), 0
    for stratum in range(len(due)):
        due[stratum] = ((seed * 7919 + stratum) * _GOLDEN) % 1.0
    for j in range(len(bits)):
        shell = min(max((bits[j] >> 52) - 1023 + _SHELLS - 1, 0), _SHELLS - 1)
        chance, stratum = min(nearer[shell] * strength[j], 1.0), shell * kinds + int(types[j])
        due[stratum] += chance
        if due[stratum] >= 1.0:
            due[stratum] -= 1.0
            rows[count], boosts[count] = j, 1.0 / chance
            count += 1
    return count
