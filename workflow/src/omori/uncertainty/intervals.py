"""Confidence intervals from bootstrap replicates."""

import numpy as np

from omori.support.arrays import Floats

KINDS = ("percentile", "bias_corrected", "basic")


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
    ordered = np.sort(np.clip(replicates, -1e300, 1e300), axis=0)  # interpolating towards infinity gives NaN
    position = shares * np.maximum(counted - 1, 0)
    under, over = (np.take_along_axis(ordered, to(position).astype(int), 0) for to in (np.floor, np.ceil))
    bounds = under + (over - under) * (position % 1)
    bounds = np.where(np.abs(bounds) > 1e280, np.copysign(np.inf, bounds), bounds)
    if kind == "basic":
        least = np.where(np.fmin(ordered[0], estimate) >= 0, 0.0, -np.inf)
        bounds = np.maximum(2 * np.clip(estimate, -1e300, 1e300) - bounds[::-1], least)
    known = (np.isfinite(replicates).sum(axis=0) >= 2) & (np.isfinite(estimate) | (kind == "percentile"))
    low, high = np.where(known, bounds, np.nan)
    return low, high
