"""Estimating how the range and productivity of a parent grow with its magnitude."""

import dataclasses
from functools import cache

import numpy as np

from omori.catalog.events import Events
from omori.process.triggering.growth import FASTEST, Trend, Zones
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats

_STIFFNESS = 2.0  # a prior of 0.7 on each second difference of log H, which bridges empty bins
_EVIDENCE = 6.0  # in log-likelihood; it takes parents to be known, so it is stricter than AIC's 1
_LEAST_PAIRS = 3.0
_SCATTER = 0.3  # of log kappa about its line, however many pairs a bin has


def improve(zones: Zones, layout: Layout, pairs: Floats, seen: Floats, fixed: bool = False) -> Zones:
    """A step of Fisher scoring. `pairs` and their exposure, `seen`, are by magnitude, class and distance.

    Each magnitude bin has its own kappa, so its pairs are multinomial. `fixed` leaves the rates as they are.
    """
    assert layout.centres is not None
    knots, classes = len(zones.heights), pairs.shape[1]
    columns, weights, slopes = zones.basis(layout.rings, layout.centres, classes)
    design = np.zeros((*pairs.shape, knots + 2))
    np.put_along_axis(design, columns, weights, axis=3)
    in_rate = (zones.heights[columns] * slopes).sum(axis=3) * (zones.m0 - layout.centres[:, None, None])
    for c in range(0 if fixed else classes):
        design[:, c, :, knots + c] = in_rate[:, c]
    shares = _shares(zones, layout, seen)
    design = (design - shares[..., None, :] @ design).reshape(pairs.size, -1)
    information = (design.T * (shares * pairs.sum(axis=2, keepdims=True)).ravel()) @ design
    penalty, now = _penalty(knots), np.append(zones.heights, [zones.rate, zones.line_rate])
    information += penalty + 1e-3 * np.eye(knots + 2)
    score = pairs.ravel() @ design - penalty @ now
    step = np.linalg.solve(information, score)
    rates = now[knots:] + step[knots:]
    if (held := np.append(np.zeros(knots, bool), rates != rates.clip(0, FASTEST))).any():
        step[knots:] = rates.clip(0, FASTEST) - now[knots:]
        rest = (score - information[:, held] @ step[held])[~held]
        step[~held] = np.linalg.solve(information[~held][:, ~held], rest)
    least = _merit(zones, pairs, shares)
    for length in 0.4 ** np.arange(6):
        moved = now + length * step
        rate, line_rate = moved[knots:].clip(0, FASTEST).tolist()
        new = dataclasses.replace(zones, rate=rate, line_rate=line_rate, heights=moved[:knots])
        if _merit(new, pairs, _shares(new, layout, seen)) >= least:
            return new
    return zones


@cache
def _penalty(knots: int) -> Floats:
    """The quadratic form of the bends, in the heights and then the two rates."""
    bends = np.diff(np.eye(knots, knots + 2), 2, axis=0)
    return _STIFFNESS * bends.T @ bends


def is_called_for(zones: Zones, layout: Layout, pairs: Floats, seen: Floats) -> bool:
    """Whether these zones explain the pairs clearly better than the best of one size for all."""
    assert layout.centres is not None
    same = Zones.flat(layout.rings, zones.m0, layout.centres[-1])
    for _ in range(8):
        same = improve(same, layout, pairs, seen, fixed=True)
    grown, plain = (_merit(each, pairs, _shares(each, layout, seen)) for each in (zones, same))
    return grown - plain > _EVIDENCE


def _shares(zones: Zones, layout: Layout, seen: Floats) -> Floats:
    assert layout.centres is not None
    shown = zones.masses(layout.rings, layout.centres, seen.shape[1]) * seen + 1e-250
    return shown / shown.sum(axis=2, keepdims=True)


def _merit(zones: Zones, pairs: Floats, shares: Floats) -> float:
    return float(np.sum(pairs * np.log(shares)) - _STIFFNESS / 2 * np.sum(np.diff(zones.heights, 2) ** 2))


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


def graded(layout: Layout, parents: Events, alpha: float) -> Layout:
    """The layout with productivity growing as exp(`alpha` m) within each bin, about the bin's mean."""
    bins, edges = layout.magnitude_bin(parents), layout.magnitude_edges
    count, middles = np.bincount(bins, minlength=len(edges) - 1), (edges[:-1] + edges[1:]) / 2
    alpha = max(alpha, 1e-3)
    total = np.bincount(bins, np.exp(alpha * np.nan_to_num(parents.m - middles[bins])), len(count))
    centres = middles + np.log(np.where(count > 0, total / np.maximum(count, 1), 1)) / alpha
    return dataclasses.replace(layout, centres=centres, slopes=np.full(len(count), alpha))
