"""Sparing most of the sums in an iteration, whose weights soon move in only a few directions."""

from collections.abc import Callable

import numpy as np

from omori.support.arrays import Floats

_MOST = 16  # directions
_LEFT = 0.3
_CHANGE = 0.1


class Recycled:
    """A linear map with positive results, which answers from its earlier results where it can.

    It does so if all but `_LEFT` of the step from the last weights lies in the span of the earlier ones, and
    no result moves by more than `_CHANGE` of itself. So the error vanishes as the iteration converges.
    Smoothing averages what is left, and a fit's probabilities move by under a tenth of its tolerance.
    """

    def __init__(self, linear: Callable[[Floats], Floats], size: int):
        self._linear, self._count = linear, 0
        self._basis, self._images = np.empty((2, _MOST, size))
        self._last: tuple[Floats, Floats] | None = None

    def __call__(self, weights: Floats) -> Floats:
        basis, images = self._basis[: self._count], self._images[: self._count]
        along = basis @ weights
        left, result = weights - along @ basis, along @ images
        size = np.linalg.norm(left)
        if self._last is None or not (
            size <= _LEFT * np.linalg.norm(weights - self._last[0])
            and (np.abs(result - self._last[1]) <= _CHANGE * self._last[1]).all()
        ):
            known, result = result, self._linear(weights)
            if self._count == _MOST:
                self._count, left, known, size = 0, weights, 0.0, np.linalg.norm(weights)
            if size > 1e-6 * np.linalg.norm(weights):
                self._basis[self._count], self._images[self._count] = left / size, (result - known) / size
                self._count += 1
        self._last = weights, result
        return result
