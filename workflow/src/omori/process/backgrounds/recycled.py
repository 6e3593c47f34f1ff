"""Sparing most of the sums in an iteration, whose weights soon move in only a few directions."""

from collections.abc import Callable

import numpy as np

from omori.support.arrays import Floats

FEW = 2000
"""With up to this many weights, a sum of kernels costs too little to be worth sparing."""
_MOST = 16  # directions
_LEFT, _CHANGE = 0.3, 0.1


class Recycled:
    """A linear map with positive results, which answers from its earlier results where it can.

    It does so if all but `_LEFT` of the step from the last weights lies in the span of the earlier ones, and
    no result moves by more than `_CHANGE` of itself. So the error vanishes as the iteration converges, and
    smoothing averages most of it away before that.
    """

    def __init__(self, linear: Callable[[Floats], Floats], size: int):
        self._linear, self._count = linear, 0
        self._basis, self._images = np.empty((2, _MOST, size))  # orthonormal weights, and their results
        self._last: tuple[Floats, Floats] | None = None

    def __call__(self, weights: Floats) -> Floats:
        left, result = self._split(weights)
        if self._last is None or not (
            np.linalg.norm(left) <= _LEFT * np.linalg.norm(weights - self._last[0])
            and (np.abs(result - self._last[1]) <= _CHANGE * self._last[1]).all()
        ):
            if self._count == _MOST:
                self._count = 0
                left, result = self._split(weights)
            known, result = result, self._linear(weights)
            if (size := np.linalg.norm(left)) > 1e-6 * np.linalg.norm(weights):  # beyond the sums' rounding
                self._basis[self._count], self._images[self._count] = left / size, (result - known) / size
                self._count += 1
        self._last = weights, result
        return result

    def _split(self, weights: Floats) -> tuple[Floats, Floats]:
        """The part of the weights that is new, and the result for the rest."""
        along = self._basis[: self._count] @ weights
        return weights - along @ self._basis[: self._count], along @ self._images[: self._count]
