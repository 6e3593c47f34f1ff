"""A smooth, positive estimate on the fine bins, by penalised likelihood.

log(K g) is a cubic spline in log(lag + c), with a penalty on the second differences of its coefficients.
Heavy smoothing therefore leaves an Omori law, or an exponential when c is large. Both c and the penalty's
weight maximise the Laplace approximation of the marginal likelihood.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.interpolate import BSpline

from omori.models.analytic.system import System
from omori.support.arrays import Floats

_SPLINES = 20
_WEIGHTS = 10.0 ** np.arange(4, -3, -1)
_OFFSETS = 6
_GROUPS = 60
_HOPELESS = 30.0  # a loss of evidence which shows that c blurs the short lags, as any larger one would
_RIDGE = 1e-5  # keeps the coefficients finite for a catalog with no triggering
_SECOND = np.diff(np.eye(_SPLINES + 1)[:-1], 2, axis=0)
_ROUGHNESS = _SECOND.T @ _SECOND


class _Fit(NamedTuple):
    evidence: float
    coefficients: Floats
    """Of the spline, and last log(mu). Both are relative to the catalog's mean rate."""
    converged: bool


def estimate(system: System) -> tuple[Floats, bool]:
    """K g in each fine bin, and whether the fit converged.

    Time is in units of the mean gap. The background is one more bin, in which every event has a count of 1.
    """
    n = system.counts.shape[0]
    fine_counts = sparse.hstack([system.counts, sparse.csr_array(np.ones((n, 1)))], "csr")
    fine_exposure = np.append(system.exposure * n / system.duration, n)
    last, short = system.edges[-1], system.edges[1 + len(system.widths) // 100]
    # The search over c and the weight runs on narrow groups of bins.
    cuts = np.union1d(np.geomspace(short / 10, last, _GROUPS), np.linspace(0, last, _GROUPS))
    group = np.unique(np.searchsorted(cuts, system.middles), return_inverse=True)[1]
    join = sparse.csr_array((np.ones(len(group)), (np.arange(len(group)), group)))
    middles = (system.middles * system.widths) @ join / (system.widths @ join)
    join = sparse.block_diag([join, [[1.0]]], "csr")
    counts, exposure = fine_counts @ join, fine_exposure @ join

    tried = []
    for offset in np.geomspace(short / 10, 3 * last, _OFFSETS):
        basis = _basis(middles, last, offset)
        slope = np.linspace(0, -max(np.log1p(last / offset), 2), _SPLINES)
        level = np.log(n / 2 / np.sum(exposure[:-1] * np.exp(basis[:-1, :-1] @ slope)))
        fit = _Fit(-np.inf, np.append(slope + level, np.log(0.5)), False)
        best = fit.evidence
        for weight in _WEIGHTS:
            fit = _maximise(counts, exposure, basis, weight, fit.coefficients)
            tried.append((fit, offset, weight))
            if fit.evidence < (best := max(best, fit.evidence)) - 3:
                break
        if best < max(entry[0].evidence for entry in tried) - _HOPELESS:
            break
    fit, offset, weight = max(tried, key=lambda entry: entry[0].evidence)
    basis = _basis(system.middles, last, offset)
    fit = _maximise(fine_counts, fine_exposure, basis, weight, fit.coefficients)
    return np.exp(basis[:-1] @ fit.coefficients) * n / system.duration, fit.converged


def _basis(lags: Floats, last: float, offset: float) -> Floats:
    position = np.log1p(lags / offset) / np.log1p(last / offset) * (_SPLINES - 3)
    return linalg.block_diag(BSpline.design_matrix(position, np.arange(-3.0, _SPLINES + 1), 3).toarray(), 1.0)


def _maximise(counts: Any, exposure: Floats, basis: Floats, weight: float, start: Floats) -> _Fit:
    """Newton's method with step halving."""
    penalty = weight * _ROUGHNESS + _RIDGE * np.eye(_SPLINES + 1)

    def evaluate(x: Floats) -> tuple[float, Floats, Floats]:
        intensity = counts @ (heights := np.exp(basis @ x))
        return np.log(intensity).sum() - heights @ exposure - x @ penalty @ x / 2, heights, intensity

    x, converged = start, False
    value, heights, intensity = evaluate(x)
    for _ in range(100):
        slopes = counts @ (basis * heights[:, None])
        slopes /= intensity[:, None]
        excess = heights * ((1 / intensity) @ counts - exposure)
        gradient, information = excess @ basis - penalty @ x, slopes.T @ slopes + penalty
        del slopes  # so that the next takes its memory, which is quicker than fresh pages
        curvature = information - basis.T @ (basis * excess[:, None])
        sizes, axes = np.linalg.eigh(curvature)
        step = axes @ (gradient @ axes / np.maximum(np.abs(sizes), _RIDGE))
        if converged := bool(gradient @ step < 1e-3):
            break
        step /= max(1.0, np.abs(step).max() / 5)
        while (trial := evaluate(x + step))[0] < value and np.abs(step).max() > 1e-9:
            step /= 2
        x, (value, heights, intensity) = x + step, trial
    return _Fit(
        value + ((_SPLINES - 2) * np.log(weight) - np.linalg.slogdet(information)[1]) / 2, x, converged
    )
