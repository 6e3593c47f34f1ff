"""Rates whose logarithm is a cubic B-spline, with a penalty on its bends (Eilers and Marx 1996)."""

from typing import Any

import numpy as np

from omori.support.arrays import Floats

_RIDGE = 1e-6  # holds the coefficients that no cell bears on


def basis(cells: int, spans: int) -> Any:
    """A sparse matrix: the `spans` + 3 B-splines (columns) at the middles of equal cells (rows)."""
    from scipy.interpolate import BSpline

    return BSpline.design_matrix((np.arange(cells) + 0.5) * spans / cells, np.arange(-3.0, spans + 4), 3)


def roughness(size: int, order: int) -> Floats:
    """S, such that b'Sb is the sum of the squared differences of that order between coefficients b."""
    differences = np.diff(np.eye(size), order, axis=0)
    return differences.T @ differences


class PenalisedRates:
    """Maximises sum(counts log rates - exposure rates) - weight b'Sb / 2, with log rates = `design` b.

    The weight maximises the marginal likelihood, which is the ABIC of Ogata (1998), by the update of Wood and
    Fasiolo (2017). The counts change with each round of a fit, so a call takes only a step or two.
    """

    def __init__(self, design: Any, penalty: Floats, free: int, exposure: Floats, weight: float):
        """`penalty` leaves `free` directions alone. `weight` is where the search for it starts."""
        self._design, self._penalty, self._free, self._exposure = design.tocsr(), penalty, free, exposure
        self.weight, self.coefficients = weight, np.zeros(design.shape[1])
        self.n_parameters = float(free)
        """The effective number."""
        self._calls = 0

    def rates(self, design: Any = None) -> Floats:
        """In proportion, for the cells or for other rows of a design."""
        return np.exp(np.clip((self._design if design is None else design) @ self.coefficients, -30, 30))

    def update(self, counts: Floats, certainty: float) -> None:
        """`counts` are sums of probabilities p, which tell `certainty` = sum(p^2) / sum(p) as much."""
        from scipy.linalg import cho_factor, cho_solve

        for _ in range(1 if self._calls else 8):
            expected = self._expected(counts)
            information = (self._design.T @ self._design.multiply(expected[:, None])).toarray()
            penalty = self.weight * self._penalty + _RIDGE * np.eye(len(information))
            slope = self._design.T @ (counts - expected) - penalty @ self.coefficients
            step = cho_solve(cho_factor(information + penalty), slope)
            self.coefficients += step / max(np.abs(step).max() / 1.5, 1.0)
        if self._calls < 8 or self._calls % 3 == 0:
            inverse = cho_solve(cho_factor(certainty * information + penalty), np.eye(len(information)))
            self.n_parameters = certainty * float(np.sum(inverse * information))
            bends = self.coefficients @ self._penalty @ self.coefficients
            wanted = max(self.n_parameters - self._free, 1e-3) / max(float(bends), 1e-12)
            self.weight = float(np.clip(np.clip(wanted, self.weight / 4, self.weight * 4), 1e-3, 1e8))
        self._calls += 1

    def _expected(self, counts: Floats) -> Floats:
        expected = self.rates() * self._exposure
        return expected * counts.sum() / expected.sum()
