"""The maximisation step for histogram triggering."""

import dataclasses

import numpy as np

from omori.estimation.histogram.growth import improve
from omori.estimation.histogram.smoothing import LAGS, MAGNITUDES
from omori.kernels.margins import TINY, fit_in_turn
from omori.process.triggering.footprints import LEAST_EPICENTRAL
from omori.process.triggering.growth import log_middles
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats


def maximise(
    layout: Layout, mass: Floats, exposure: Floats, last: HistogramTriggering | None, prior: bool = False
) -> HistogramTriggering:
    """Update g, h and kappa in turn, from each cell's sum of probabilities and its exposure.

    Each is its bins' expected number of pairs over their exposure, weighted by the other two. When every
    parent counts in full, this is step 3 of Algorithm 1 of Fox et al. (2016), whatever `last` is.
    The weak `prior` needs a `last`, and smooths g and kappa.
    """
    lags, magnitudes, classes, *_ = exposure.shape
    plain = classes == 1 and not prior and layout.distance_edges is not None
    if plain and last is not None and last.zones is None:
        cells = mass.reshape(lags, magnitudes, -1), exposure.reshape(lags, magnitudes, -1)
        kappa, lag_mass, space = fit_in_turn(*cells, last.kappa, last.space_mass.ravel())
        return HistogramTriggering(layout, kappa, lag_mass, space.reshape(exposure.shape[2:]))
    mass, by_lags = mass.reshape(lags, -1), exposure.reshape(lags, -1)
    by_lag, by_rest = mass.sum(axis=1), mass.sum(axis=0).reshape(exposure.shape[1:])
    by_magnitude, by_space = by_rest.sum(axis=(1, 2, 3)), by_rest.sum(axis=0)
    if last is None:
        kappa, spreads = _ratio(by_magnitude, np.einsum("kacrd->a", exposure)), _normalised(by_space)
    else:
        kappa, spreads = last.kappa, last.full_spreads
    seen = by_lags @ (kappa[:, None, None, None] * spreads).ravel()
    if prior and last is not None:
        widths = layout.lag_widths
        lag: Floats = widths * LAGS.estimate(log_middles(layout.lag_edges), by_lag, seen * widths, last.g)
    else:
        lag = _ratio(by_lag, seen)
    seen, zones = (lag @ by_lags).reshape(by_rest.shape), None
    rings, epicentral = slice(layout.shape[3]), 1.0
    if last is None or last.zones is None:
        by_kappas = seen.reshape(len(kappa), -1)
        space = _space_mass(by_space, (kappa @ by_kappas).reshape(seen.shape[1:]))
        shown = by_kappas @ space.ravel()
    else:
        pairs = by_rest.sum(axis=(1, 3))
        zones = improve(last.zones, layout, pairs[:, rings], seen[:, 0, rings, 0], prior)
        law = dataclasses.replace(last, zones=zones)
        if layout.footprints is not None:
            epicentral = _epicentral(law, pairs, seen[:, 0, :, 0])
            law = dataclasses.replace(law, epicentral=epicentral)
        spreads = law.full_spreads
        shown = np.einsum("acrd,acrd->a", seen, spreads)
    if prior and last is not None:
        kappa = MAGNITUDES.estimate(layout.middles, by_magnitude, shown, kappa) * lag.sum()
    else:
        kappa = _ratio(by_magnitude, shown) * lag.sum()
    if zones is not None:
        weights = kappa * seen.max(axis=(1, 2, 3))
        space = _normalised(np.einsum("a,acrd->crd", weights, spreads[:, :, rings]))
    return HistogramTriggering(layout, kappa, _normalised(lag[None])[0], space, zones, epicentral=epicentral)


def _epicentral(law: HistogramTriggering, pairs: Floats, seen: Floats) -> float:
    """From the large shocks' pairs per unit of exposure, in the rings and in their footprints."""
    large = law.layout.large
    pairs, seen, h = pairs[large], law.kappa[large, None] * seen[large], law.spreads[large, 0, :, 0]
    if not (exposures := np.array([np.sum(seen[:, :-1] * h), seen[:, -1].sum()])).all():
        return law.epicentral
    rates = (np.array([pairs[:, :-1].sum(), pairs[:, -1].sum()]) + 1e-9) / exposures
    return float(np.clip(rates[0] / rates.sum(), LEAST_EPICENTRAL, 1 - LEAST_EPICENTRAL))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > TINY, bottom, np.inf)


def _normalised(rows: Floats) -> Floats:
    """Each row over its sum. A row of zeros, which the data say nothing about, becomes even."""
    if len(rows) == 1 and (total := rows.sum()) > TINY:  # the usual case
        return rows / total
    totals = rows.sum(axis=tuple(range(1, rows.ndim)), keepdims=True)
    return np.where(totals > TINY, _ratio(rows, totals), 1 / rows[0].size)


def _space_mass(pairs: Floats, exposure: Floats) -> Floats:
    """Maximise sum(pairs log H - exposure H), with each class's H adding up to 1.

    For one class the scale passes to kappa. Several share kappa, so each needs its Lagrange multiplier.
    """
    if len(pairs) > 1:
        exposure = exposure.copy()
        for seen, count in zip(exposure, pairs, strict=True):
            used = count > 1e-12 * count.sum()
            if used.any():
                seen += _multiplier(count[used], seen[used])
    return _normalised(_ratio(pairs, exposure))


def _multiplier(count: Floats, seen: Floats) -> float:
    """The root of sum(count / (seen + x)) = 1, by Newton's method on the reciprocal, from below."""
    x = np.max(count - seen)
    for _ in range(50):
        total = np.sum(count / (seen + x))
        if total - 1 < 1e-10:
            break
        x += total * (total - 1) / np.sum(count / (seen + x) ** 2)
    return float(x)
