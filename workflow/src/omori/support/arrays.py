"""Names for array types, and what numpy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def stable_order(keys: Ints) -> Ints:
    """A stable `argsort` of whole numbers from 0 up. A plain sort is several times as quick."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    return np.sort(keys.astype(np.int64, copy=False) << bits | np.arange(len(keys))) & ((1 << bits) - 1)


def aligned(size: int, dtype: Any) -> np.ndarray:
    """Uninitialised, and starting on a line of the cache, so that no load or store of a vector spans two."""
    room = np.empty(size + 64, dtype)
    return room[-room.ctypes.data % 64 // room.itemsize :][:size]
