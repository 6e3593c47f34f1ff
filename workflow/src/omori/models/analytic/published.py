"""Equation 3.6 of Gordon (2017): beta = (K A')^-1 [1 / (A^-1 b) - mu], with the smoothing of appendix E.

A is singular as printed: an event with nothing before it gives a column of zeros, and equal gaps give
empty bins. Such an event is left out, as its intensity is mu whatever beta is, and events with equal gaps
share one unknown. Ordered by gap, what remains is triangular with a positive diagonal.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import signal, sparse
from scipy.sparse import linalg

from omori.models.analytic.system import Curve, System
from omori.support.arrays import Floats
from omori.support.records import record

ILL_CONDITIONED = 1e8
_ROUNDS = 100


@record("analytic_solution")
class Solution:
    """The published estimate, and how far to trust it."""

    curve: Curve | None
    """None if the solution overflows, or is nowhere positive after smoothing."""
    raw: Floats
    """K beta in each fine bin, before smoothing."""
    condition: float
    """An estimate of the 1-norm condition number of A."""
    negative_intensities: float
    negative_steps: float
    clipped: float
    """Shares: of the solved 1 / lambda and the raw steps that are negative, and of the lags where the
    smoothed curve is negative and so set to 0."""
    settled: bool
    """Whether mu, if unknown, stopped changing."""

    @property
    def cautions(self) -> list[str]:
        cautions = []
        if not self.condition < ILL_CONDITIONED:
            size = f"about {self.condition:.0e}" if np.isfinite(self.condition) else "too large to compute"
            cautions.append(f"Equation 3.6 is ill-conditioned here: its condition number is {size}.")
        if self.curve is None:
            cautions.append(
                "Equation 3.6 gives no usable curve: its solution overflows or is nowhere positive."
            )
        elif self.negative_intensities or self.negative_steps:
            clipped = (
                f"After smoothing, {self.clipped:.0%} of the range of lags is negative, and is set to 0. "
            )
            cautions.append(
                f"Equation 3.6 gives negative values for {self.negative_intensities:.0%} of the intensities "
                f"and {self.negative_steps:.0%} of the steps. {clipped if self.clipped else ''}"
                "Rely on the stable estimate."
            )
        return cautions


def solve(system: System, settings: Mapping[str, Any]) -> Solution:
    """If mu is unknown, the curve and the likeliest mu for it are found in turn until they agree."""
    n, bins = system.counts.shape
    used = np.flatnonzero(system.own_bin >= 0)
    merge = sparse.csr_array((np.ones(len(used)), (system.own_bin[used], used)), (bins, n))
    upper, shared = (merge @ system.counts).tocsr(), merge.sum(axis=1)
    inverse = linalg.LinearOperator(
        upper.shape,
        lambda v: linalg.spsolve_triangular(upper.T, v, lower=True),
        lambda v: linalg.spsolve_triangular(upper, v, lower=False),
        dtype=float,
    )
    with np.errstate(all="ignore"):
        condition = float(upper.sum(axis=1).max() * linalg.onenormest(inverse, t=1))
        reciprocal = inverse.matvec(n * system.widths)
        parts = inverse.rmatvec(shared / reciprocal), inverse.rmatvec(shared)  # K beta = first - mu second
        first, second = (_smoothed(part, system, settings) for part in parts)
        mu, settled = settings.get("mu", n / system.duration / 2), False
        for _ in range(_ROUNDS):
            raw, heights, curve = parts[0] - mu * parts[1], first - mu * second, None
            if not 0 < np.sum(np.maximum(heights, 0) * system.widths) < np.inf:
                break
            curve = system.curve(np.maximum(heights, 0), settings.get("mu"), settings.get("K"))
            if settled := abs(curve.mu - mu) <= 1e-5 * mu:
                break
            mu = (mu + curve.mu) / 2
        shares = np.mean(reciprocal < 0), np.mean(raw < 0), np.average(heights < 0, weights=system.widths)
    return Solution(
        curve, raw, condition, float(shares[0]), float(shares[1]), float(shares[2]), bool(settled)
    )


def _smoothed(values: Floats, system: System, settings: Mapping[str, Any]) -> Floats:
    """A Gaussian moving average over the bins (E4), or over lags with the bins weighted by width (E1)."""
    if settings["smoothing"] == "bins":
        return _moving_average(values, np.ones(len(values)), settings.get("bandwidth", len(values) / 4))
    last = system.edges[-1]
    bandwidth = settings.get("bandwidth", last / 20)
    grid = np.linspace(0, last, int(np.clip(50 * last / bandwidth, 1000, 1e6)) + 1)
    areas = np.interp(grid, system.edges, np.append(0.0, np.cumsum(values * system.widths)))
    smooth = _moving_average(np.diff(areas), np.diff(grid), bandwidth / grid[1])
    return np.interp(system.middles, (grid[:-1] + grid[1:]) / 2, smooth)


def _moving_average(values: Floats, weights: Floats, width: float) -> Floats:
    kernel = np.exp(-0.5 * (np.arange(1 - len(values), len(values)) / width) ** 2)
    return signal.fftconvolve(values, kernel, "same") / signal.fftconvolve(weights, kernel, "same")
