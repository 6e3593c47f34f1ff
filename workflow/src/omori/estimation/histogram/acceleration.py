"""Speeding up a fixed-point iteration: Anderson (1965), as in Walker and Ni (2011)."""

import numpy as np

from omori.support.arrays import Floats

_MEMORY = 6
_TRUST = 2.0  # no value is moved from the plain step's by more than this factor


class Anderson:
    """For expected counts. It works on their square roots, whose errors are all of about one size."""

    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None
        self._moves: list[Floats] = []
        self._changes: list[Floats] = []

    def __call__(self, before: Floats, after: Floats) -> Floats:
        """Where to go next, given that a plain step took `before` to `after`."""
        root = np.sqrt(after)
        residual = root - np.sqrt(before)
        last, self._last = self._last, (root, residual)
        if last is None or residual @ residual > 4 * last[1] @ last[1]:
            self._moves, self._changes = [], []
            return after
        self._moves = [*self._moves, root - last[0]][-_MEMORY:]
        self._changes = [*self._changes, residual - last[1]][-_MEMORY:]
        changes = np.array(self._changes)
        products = changes @ changes.T
        products += np.diag(1e-4 * np.diag(products) + 1e-200)
        leap = -np.linalg.solve(products, changes @ residual) @ np.array(self._moves)
        if leap @ residual < 0:  # towards a fixed point that the plain steps are leaving
            return after
        return np.clip(root + leap, root / _TRUST**0.5, root * _TRUST**0.5) ** 2
