"""Confidence intervals from bootstrap replicates."""

import warnings
from statistics import NormalDist

import numpy as np

from omori.support.arrays import Floats

KINDS = ("percentile", "bias_corrected", "basic")
"""The textbook kinds. A study's default is `adjusted`."""
_BIASES = 2.0  # replicates show about half of the bias that a smoothed background causes (docs/error-bars.md)


def interval(estimate: Floats, replicates: Floats, level: float, kind: str) -> tuple[Floats, Floats]:
    """For each element of `estimate`, from `replicates` along the first axis. NaN if fewer than two count.

    - ``percentile``: the replicates' quantiles at (1 - level) / 2 and (1 + level) / 2.
    - ``bias_corrected``: their quantiles at Phi(2 z0 + z), where z are the normal quantiles of those two
      shares, and Phi(z0) is the share of replicates below the estimate, ties counting half.
    - ``basic``: the percentile interval reflected about the estimate, and cut at 0 if no value is negative.
    """
    counted = np.sum(~np.isnan(replicates), axis=0)
    shares = np.multiply.outer([(1 - level) / 2, (1 + level) / 2], np.ones(counted.shape))
    if kind == "bias_corrected":
        from scipy.special import ndtr, ndtri

        below = (replicates < estimate).sum(axis=0) + (replicates == estimate).sum(axis=0) / 2
        shares = ndtr(2 * ndtri((below + 0.5) / (counted + 1)) + ndtri(shares))
    bounds = _quantiles(replicates, shares * np.maximum(counted - 1, 0))
    if kind == "basic":
        least = np.where((replicates < 0).any(axis=0) | (estimate < 0), -np.inf, 0.0)
        bounds = np.maximum(2 * np.clip(estimate, -1e300, 1e300) - bounds[::-1], least)
    known = (np.isfinite(replicates).sum(axis=0) >= 2) & (np.isfinite(estimate) | (kind == "percentile"))
    low, high = np.where(known, bounds, np.nan)
    return low, high


def adjusted(
    estimate: Floats, replicates: Floats, level: float, per_count: Floats | None = None, signed: bool = False
) -> tuple[Floats, Floats]:
    """The replicates' spread, laid about the estimate, and extended on the side where bias puts the truth.

    With q the replicates' quantiles, m their mean and b = m - estimate, the interval runs from
    estimate + q_low - m - 2 max(b, 0) to estimate + q_high - m - 2 min(b, 0). The quantiles are at the ranks
    (n + 1) (1 -+ level) / 2. Where n is too small for those, the extremes are stretched as for a normal law.

    This is done on a scale that evens the variance. For counts over an exposure, whose value `per_count` is
    given, it is the square root, and the interval is at least that of a Poisson count (Jeffreys'). For other
    values it is log(value + the replicates' mean deviation), unless they are `signed` or any is negative.
    """
    from scipy.special import gammaincinv, ndtri

    tail, n = (1 - level) / 2, np.maximum(np.sum(~np.isnan(replicates), axis=0), 2)
    rank = np.maximum((n + 1) * tail, 1)
    stretch = NormalDist().inv_cdf(tail) / ndtri(rank / (n + 1))
    finite = np.where(np.isfinite(replicates), replicates, np.nan)
    unscaled = (replicates < 0).any(axis=0) | (estimate < 0) | signed
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        middle = np.nanmedian(finite, axis=0)
        shift = np.nanmean(np.minimum(np.abs(finite - middle), middle + estimate), axis=0)
        shift = np.where(shift > 0, shift, 1.0)

        def scaled(x: Floats) -> Floats:
            return np.where(unscaled, x, np.log1p(x / shift) if per_count is None else np.sqrt(x))

        centre, mean = scaled(estimate), np.nanmean(scaled(finite), axis=0)
        ends = scaled(_quantiles(replicates, np.array([rank - 1, n - rank]).clip(0, len(replicates) - 1)))
        bias = _BIASES * (mean - centre)
        ends = centre + stretch * (ends - mean) - np.array([np.maximum(bias, 0), np.minimum(bias, 0)])
        plain = shift * np.expm1(ends.clip(0)) if per_count is None else ends.clip(0) ** 2
        low, high = np.where(unscaled, ends, plain)
        if per_count is not None:
            shape = estimate / per_count + 0.5
            low = np.fmin(low, per_count * gammaincinv(shape, tail))
            high = np.fmax(high, per_count * gammaincinv(shape, 1 - tail))
    bounds = np.array([np.minimum(low, estimate), np.maximum(high, estimate)])
    bounds = np.where(np.isinf(estimate), interval(estimate, replicates, level, "percentile"), bounds)
    low, high = np.where(np.isfinite(replicates).sum(axis=0) >= 2, bounds, np.nan)
    return low, high


def _quantiles(replicates: Floats, position: Floats) -> Floats:
    """The ordered replicates at these positions, counted from 0. Those that failed come last."""
    ordered = np.sort(np.clip(replicates, -1e300, 1e300), axis=0)  # interpolating towards infinity gives NaN
    under, over = (np.take_along_axis(ordered, to(position).astype(int), 0) for to in (np.floor, np.ceil))
    bounds = under + (over - under) * (position % 1)
    return np.where(np.abs(bounds) > 1e280, np.copysign(np.inf, bounds), bounds)
