"""ETAS triggering whose Omori law is tapered by exp(-lag / tau), as in Mizrahi, Nandan and Wiemer (2021)."""

import math
from typing import Any

import numpy as np

from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats
from omori.support.records import record

_ENDED = 30  # times tau, after which nothing is left
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)


@record("tapered_triggering")
class TaperedTriggering(EtasTriggering):
    """`tau` may be infinite. For the areas and quantiles, K, c, p and d may be arrays, by parent."""

    tau: float = math.inf
    least: float = 0.0
    """A smooth floor on s / (q - 1). Where d differs between parents, some would collapse onto repeats."""

    @property
    def least_scale(self) -> float:
        """That floor, on s itself."""
        return float(self.least * (self.q - 1))

    def scale(self, magnitude: Floats) -> Floats:
        return np.hypot(super().scale(magnitude), self.least_scale)

    def area(self, first: Floats | float, last: Floats | float) -> Floats:
        """The integral of `decay` between two lags."""
        if self.tau == math.inf:
            return super().area(first, last)
        return _area(first, last, self.c, self.p, self.tau)

    def total(self, horizon: float) -> Any:
        return super().total(horizon) if self.tau == horizon == math.inf else self.area(0.0, horizon)

    def lag_cdf(self, lag: Floats) -> Floats:
        return self.area(0.0, np.minimum(lag, 1e290)) / self.total(self.horizon)

    def lag_quantile(self, share: Floats) -> Floats:
        """By Newton's method in the area that the law would have without its taper, which starts close."""
        wanted, c, p = np.broadcast_arrays(share * self.total(self.horizon), self.c, self.p)
        plain, lag = wanted.copy(), _untapered_lag(wanted, c, p)
        rows = np.flatnonzero(lag > 1e-6 * self.tau)
        while len(rows):
            missing = wanted[rows] - _area(0.0, lag[rows], c[rows], p[rows], self.tau)
            plain[rows] += missing * np.exp(np.minimum(lag[rows] / self.tau, _ENDED))
            lag[rows] = _untapered_lag(plain[rows], c[rows], p[rows])
            rows = rows[(missing > 1e-6 * wanted[rows]) & (lag[rows] < _ENDED * self.tau)]
        return lag


def _area(first: Any, last: Any, c: Any, p: Any, tau: float) -> Floats:
    """By Gauss's rule in log(lag + c), to a relative 1e-5."""
    low = np.log(first + c)
    half = (np.log(np.minimum(last, first + _ENDED * tau) + c) - low) / 2
    total = np.zeros(np.broadcast(half, p).shape)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        u = low + half * (1 + node)
        total += weight * np.exp((1 - p) * u - (np.exp(u) - c) / tau)
    return total * half


def _untapered_lag(area: Floats, c: Floats, p: Floats) -> Floats:
    z = np.where(p == 1, 1e-12, 1 - p)
    return c * np.expm1(np.minimum(np.log1p(np.maximum(z * area * c**-z, -1 + 1e-16)) / z, 600))
