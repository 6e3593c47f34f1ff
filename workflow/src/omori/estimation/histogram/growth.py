"""Estimating how the range and productivity of a parent grow with its magnitude."""

import dataclasses
from functools import cache

import numpy as np

from omori.catalog.events import Events
from omori.estimation.histogram.smoothing import bend_cost, stiffness
from omori.estimation.prior import WEAK
from omori.process.triggering.growth import FASTEST, Trend, Zones, log_middles
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats

_BEND, _STEP = 0.3, np.log(10) / 5  # the scale of a second difference of log H, over knots this far apart
_RATE, _RATE_ERROR = WEAK["gamma"].centre / 2, WEAK["gamma"].spread / 2  # gamma is the growth of an area
_LEAST_PAIRS = 3.0
_SCATTER = 0.3  # of log kappa about its line, however many pairs a bin has


def improve(zones: Zones, layout: Layout, pairs: Floats, seen: Floats, prior: bool) -> Zones:
    """A step of Fisher scoring. `pairs` and their exposure, `seen`, are by magnitude and distance.

    Each magnitude bin has its own kappa, so its pairs are multinomial. `prior` puts one on the rate.
    """
    knots, shares = len(zones.heights), _shares(zones, layout, seen)
    design, information = _linearised(zones, layout, pairs, shares)
    penalty, now = _penalty(zones, prior), np.append(zones.heights, zones.rate)
    score = pairs.ravel() @ design - penalty @ now
    score[knots] += prior * _RATE / _RATE_ERROR**2
    information += penalty + 1e-3 * np.eye(knots + 1)
    step = np.linalg.solve(information, score)
    if not 0 <= (rate := zones.rate + step[-1]) <= FASTEST:
        step[-1] = np.clip(rate, 0, FASTEST) - zones.rate
        step[:-1] = np.linalg.solve(information[:-1, :-1], (score - information[-1] * step[-1])[:-1])
    least = _merit(zones, pairs, shares, prior)
    for length in 0.4 ** np.arange(6):
        moved = now + length * step
        new = dataclasses.replace(zones, rate=float(np.clip(moved[-1], 0, FASTEST)), heights=moved[:-1])
        if _merit(new, pairs, _shares(new, layout, seen), prior) >= least:
            return new
    return zones


def freedom(zones: Zones, layout: Layout, pairs: Floats, prior: bool) -> float:
    """The effective number of parameters in the zones, if the window shows them whole."""
    information = _linearised(zones, layout, pairs, _shares(zones, layout, np.ones(pairs.shape)))[1]
    whole = information + _penalty(zones, prior) + 1e-3 * np.eye(len(information))
    return float(np.trace(np.linalg.solve(whole, information)))


def _linearised(zones: Zones, layout: Layout, pairs: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The slopes of the log shares in the heights and then the rate, and their Fisher information."""
    assert layout.centres is not None
    columns, weights, slopes = zones.basis(layout.rings, layout.centres)
    design = np.zeros((*pairs.shape, len(zones.heights) + 1))
    np.put_along_axis(design, columns, weights, axis=2)
    design[..., -1] = (zones.heights[columns] * slopes).sum(axis=2) * (zones.m0 - layout.centres[:, None])
    design = (design - shares[:, None, :] @ design).reshape(pairs.size, -1)
    return design, (design.T * (shares * pairs.sum(axis=1, keepdims=True)).ravel()) @ design


@cache
def _bends(knots: int, step: float) -> Floats:
    return np.diff(np.eye(knots), 2, axis=0) / (_BEND * max(step / _STEP, 1) ** 1.5)


def _penalty(zones: Zones, prior: bool) -> Floats:
    knots = len(zones.heights)
    penalty = np.zeros((knots + 1, knots + 1))
    penalty[:knots, :knots] = stiffness(_bends(knots, zones.step), zones.heights)
    penalty[knots, knots] = prior / _RATE_ERROR**2
    return penalty


def _shares(zones: Zones, layout: Layout, seen: Floats) -> Floats:
    assert layout.centres is not None
    shown = zones.masses(layout.rings, layout.centres) * seen + 1e-250
    return shown / shown.sum(axis=1, keepdims=True)


def _merit(zones: Zones, pairs: Floats, shares: Floats, prior: bool) -> float:
    cost = bend_cost(_bends(len(zones.heights), zones.step) @ zones.heights)
    return float(
        np.sum(pairs * np.log(shares)) - cost - prior * ((zones.rate - _RATE) / _RATE_ERROR) ** 2 / 2
    )


def trend(magnitudes: Floats, kappa: Floats, pairs: Floats, parents: Events) -> Trend:
    """By weighted least squares through the bins that hold a few pairs, at their `magnitudes`.

    The slope is at most ln 10, and at most b ln 10 for the parents' b-value. Any more, and each further unit
    of magnitude would trigger more in all than the one before.
    """
    used, largest = (pairs >= _LEAST_PAIRS) & (kappa > 0), float(np.nanmax(parents.m))
    if used.sum() < 2:
        return Trend(largest, 0.0, 0.0)
    x, y, weight = magnitudes[used] - largest, np.log(kappa[used]), 1 / (1 / pairs[used] + _SCATTER**2)
    beta = 1 / np.nanmean(parents.m - np.nanmin(parents.m))
    alpha = float(np.clip(np.polyfit(x, y, 1, w=np.sqrt(weight))[0], 0, min(beta, np.log(10))))
    return Trend(largest, float(np.exp(np.average(y - alpha * x, weights=weight))), alpha)


def final_decay(law: HistogramTriggering) -> float:
    """The exponent by which g falls over its last decade of lags. It is at least 1, so that it dies out."""
    places, logs = log_middles(law.layout.lag_edges), np.log(law.g + 1e-300)
    return float(max(np.interp(places[-1] - np.log(10), places, logs) - logs[-1], np.log(10)) / np.log(10))


def graded(layout: Layout, parents: Events, alpha: float) -> Layout:
    """The layout with productivity growing as exp(`alpha` m) within each bin, about the bin's mean."""
    bins, edges = layout.magnitude_bin(parents), layout.magnitude_edges
    count, middles = np.bincount(bins, minlength=len(edges) - 1), (edges[:-1] + edges[1:]) / 2
    alpha = max(alpha, 1e-3)
    total = np.bincount(bins, np.exp(alpha * np.nan_to_num(parents.m - middles[bins])), len(count))
    centres = middles + np.log(np.where(count > 0, total / np.maximum(count, 1), 1)) / alpha
    return dataclasses.replace(layout, centres=centres, slopes=np.full(len(count), alpha))
