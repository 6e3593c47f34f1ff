"""The magnitude of completeness, and the Gutenberg-Richter b-value above it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from omori.support.arrays import Floats, Ints

MIN_EVENTS = 50  # the fewest that give an estimate of completeness
_BIN_WIDTHS = (0.5, 0.25, 0.2, 0.1, 0.05, 0.01, 0.001)
_STEP = 0.1  # between the cutoffs that are tried
_TOLERANCE = 1e-6  # so that 2.3 counts as 2.3, even after a trip through float32


@dataclass(frozen=True)
class BValue:
    """The slope of log10 N(>= m) above `cutoff`, from `n_events` magnitudes."""

    b: float
    standard_error: float
    cutoff: float
    n_events: int


def bin_width(magnitudes: Floats) -> float:
    """The coarsest step to which 98% of the magnitudes are rounded, or 0 if they are not rounded."""
    magnitudes = magnitudes[~np.isnan(magnitudes)]
    for width in _BIN_WIDTHS if len(magnitudes) else ():
        if np.mean(np.abs(magnitudes - np.round(magnitudes / width) * width) < _TOLERANCE) >= 0.98:
            return width
    return 0.0


def b_value(magnitudes: Floats, cutoff: float, width: float | None = None) -> BValue | None:
    """The maximum-likelihood b-value of the magnitudes from `cutoff` up, or None if they do not vary.

    With e the mean excess over the lowest bin's centre and d the bin `width`, b = log10(1 + d / e) / d
    (Tinti and Mulargia 1987), which for d = 0 is log10(exp(1)) / e (Aki 1965). By the delta method, the
    standard error is s / (ln(10) e (e + d) sqrt(n)), where s is the magnitudes' standard deviation. For d = 0
    that is Shi and Bolt's (1982) ln(10) b^2 s / sqrt(n), which is too small for coarse bins.
    """
    above = magnitudes[magnitudes >= cutoff - _TOLERANCE]
    width = bin_width(above) if width is None else width
    if width:
        cutoff = round(math.ceil((cutoff - _TOLERANCE) / width) * width, 6)
        above = above[above >= cutoff - _TOLERANCE]
    if len(above) < 2 or np.ptp(above) < _TOLERANCE:
        return None
    excess = float(above.mean()) - cutoff
    b = math.log10(1 + width / excess) / width if width else math.log10(math.e) / excess
    error = float(above.std(ddof=1)) / (math.log(10) * excess * (excess + width) * math.sqrt(len(above)))
    return BValue(b, error, cutoff, len(above))


def completeness_magnitude(magnitudes: Floats) -> float | None:
    """The lowest magnitude from which the catalog seems complete, or None with fewer than 50 events.

    The search starts 0.2 above the histogram's peak (maximum curvature with the correction of Woessner and
    Wiemer 2005), or at the smallest magnitude if the catalog was cut there. Where small events fade out, it
    starts no lower than where 95% of them are detected. It then moves up, by at most one
    unit, until the b-value stops rising with the cutoff (after Cao and Gao 2002).
    """
    magnitudes = _measured(magnitudes[~np.isnan(magnitudes)])
    if len(magnitudes) < MIN_EVENTS or np.ptp(magnitudes) < _TOLERANCE:
        return None
    width = bin_width(magnitudes)
    step = max(width, _STEP)
    smallest = round(math.floor((magnitudes.min() + _TOLERANCE) * 100) / 100, 2)
    counts = np.bincount(np.floor((magnitudes - smallest + _TOLERANCE) / step).astype(np.int64))
    peak = int(counts.argmax())
    if counts[0] >= counts[peak] - 2 * math.sqrt(counts[0] + counts[peak]) and peak <= 3:
        start = smallest
    else:
        # A few strays below a sharp cut do not make it a gradual loss of small events.
        edge = smallest + peak * step
        sharp = counts[:peak].sum() < 0.05 * counts[peak]
        faded = 0.2 if sharp else min(max(_mostly_detected(counts) - peak, 0) * step, 1.0)
        start = _on_grid(edge if sharp else edge + max(faded, 0.2), step)
    cutoffs = [start, *(_on_grid(start + (k - 0.5) * step, step) for k in range(1, round(1.5 / step) + 1))]
    fits = [fit for cutoff in cutoffs if (fit := b_value(magnitudes, cutoff, width)) and fit.n_events >= 25]
    span = max(2, round(0.5 / step))
    for k, fit in enumerate(fits[: round(1 / step) + 1]):
        if not _still_rising(fit, fits[k + 1 : k + 1 + span]):
            return cutoffs[k]
    return min(start, float(magnitudes.max()))


def _mostly_detected(counts: Ints) -> float:
    """The bin from which 95% of the events are detected, but no higher than leaves `MIN_EVENTS`.

    The histogram is fitted by exp(-beta k) Phi((k - mu) / sigma), as in Ogata and Katsura (1993). A few stray
    small events would widen that, so the fit starts above the first hundredth of them.
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    k = np.flatnonzero(np.cumsum(counts) > 0.01 * counts.sum())

    def cost(values: Floats) -> float:
        logs = -values[0] * k + log_ndtr((k - values[1]) / values[2])
        return float(np.logaddexp.reduce(logs) - counts[k] @ logs / counts[k].sum())

    bounds = (0.02, 3.0), (-10, len(counts)), (0.1, 10.0)
    _, middle, spread = minimize(cost, [0.23, counts.argmax() - 1, 1.5], bounds=bounds).x
    return float(min(middle + 1.645 * spread, np.sum(np.cumsum(counts[::-1]) >= MIN_EVENTS) - 1))


def _on_grid(magnitude: float, step: float) -> float:
    return round(math.ceil((magnitude - _TOLERANCE) / step) * step, 6) + 0.0


def _measured(magnitudes: Floats) -> Floats:
    """Without the spike at exactly 0 with which some agencies mark an event that has no magnitude."""
    zero = magnitudes == 0
    neighbours = (np.abs(magnitudes) <= 0.2 + _TOLERANCE).sum() - zero.sum()
    return magnitudes[~zero] if zero.sum() > 2 * neighbours else magnitudes


def _still_rising(fit: BValue, higher: list[BValue]) -> bool:
    """Whether the mean b-value at the `higher` cutoffs exceeds this one by 3%, and by more than chance.

    The samples are nested, so under one exponential law the differences b_j - b and b_k - b, for j <= k,
    have the covariance b^2 (1 / n_j - 1 / n).
    """
    if not higher:
        return False
    sizes = np.array([other.n_events for other in higher])
    chance = fit.b * math.sqrt(max(0.0, np.mean(1 / np.maximum.outer(sizes, sizes) - 1 / fit.n_events)))
    return bool(np.mean([other.b for other in higher]) - fit.b > max(2.33 * chance, 0.03 * fit.b))


def completeness_over_time(times: Floats, magnitudes: Floats) -> pd.DataFrame:
    """The completeness magnitude in up to 40 runs of consecutive events, each of 200 or more.

    `times` ascend, in any unit. The columns are start, end, n_events and completeness.
    """
    known = ~np.isnan(magnitudes)
    times, magnitudes = times[known], magnitudes[known]
    runs = np.array_split(np.arange(len(times)), int(np.clip(len(times) // 200, 1, 40)))
    rows = [
        (times[run[0]], times[min(run[-1] + 1, len(times) - 1)], len(run), estimate)
        for run in runs
        if (estimate := completeness_magnitude(magnitudes[run])) is not None
    ]
    return pd.DataFrame(rows, columns=["start", "end", "n_events", "completeness"])
