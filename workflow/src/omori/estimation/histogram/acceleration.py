"""Speeding up a fixed-point iteration: Anderson (1965), as in Walker and Ni (2011)."""

import numpy as np

from omori.support.arrays import Floats

_MEMORY = 6
_TRUST = 2.0  # no value is moved from the plain step's by more than this factor


class Anderson:
    """For expected counts. It works on their square roots, whose errors are all of about one size."""

    def __init__(self, size: int) -> None:
        self._last: tuple[Floats, Floats] | None = None
        self._moves, self._changes = np.empty((2, _MEMORY, size))  # each step overwrites the oldest
        self._products, self._steps = np.empty((_MEMORY, _MEMORY)), 0

    def __call__(self, before: Floats, after: Floats) -> Floats:
        """Where to go next, given that a plain step took `before` to `after`."""
        root = np.sqrt(after)
        residual = root - np.sqrt(before)
        last, self._last = self._last, (root, residual)
        if last is None or residual @ residual > 4 * (last[1] @ last[1]):
            self._steps = 0
            return after
        row, self._steps = self._steps % _MEMORY, self._steps + 1
        np.subtract(root, last[0], out=self._moves[row])
        np.subtract(residual, last[1], out=self._changes[row])
        kept = slice(self._steps)
        changes, products = self._changes[kept], self._products[kept, kept]
        products[row] = products[:, row] = changes @ changes[row]
        damped = products + np.diag(1e-4 * np.diag(products) + 1e-200)
        leap = -np.linalg.solve(damped, changes @ residual) @ self._moves[kept]
        if leap @ residual < 0:  # towards a fixed point that the plain steps are leaving
            return after
        return np.minimum(np.maximum(root + leap, root / _TRUST**0.5), root * _TRUST**0.5) ** 2
