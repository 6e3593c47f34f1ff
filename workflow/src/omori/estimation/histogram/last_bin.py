"""How far the events in the last magnitude bin are from standing for all that it could hold."""

import numpy as np

from omori.catalog.completeness import b_value, bin_width
from omori.catalog.events import Events
from omori.estimation.histogram.growth import trend
from omori.process.triggering.growth import BEYOND
from omori.process.triggering.histogram import HistogramTriggering
from omori.support.arrays import Floats

_STEP = 0.005


def long_run_factors(law: HistogramTriggering, pairs: Floats, parents: Events) -> tuple[Floats, float]:
    """What turns each kappa, and the branching ratio, from means over `parents` into long-run means.

    kappa is the mean productivity of the events that a bin happens to hold, and the last bin has few, over a
    range that may be wide. Its factor is E[exp(alpha m)] under the Gutenberg-Richter law within the bin, over
    the mean of exp(alpha m) among those events. alpha is the slope of log kappa, given each bin's `pairs`.
    """
    layout, m, factors = law.layout, parents.m, np.ones(len(law.kappa))
    slope = b_value(m, float(m.min())) if parents.has_magnitudes else None
    if slope is None or len(factors) == 1:
        return factors, 1.0
    bins = layout.magnitude_bin(parents)
    counts = np.bincount(bins, None, len(factors))  # 0 for a bin that holds only history
    centres = np.where(counts > 0, np.bincount(bins, m, len(factors)) / counts.clip(1), layout.middles)
    alpha, last = trend(centres, law.kappa, pairs, parents).alpha, bins.max()
    top = np.clip(layout.magnitude_edges[last + 1], m.max(), m.max() + BEYOND)
    step = bin_width(m) or _STEP  # rounded magnitudes take only some values
    possible = np.round(
        m.max() + step * np.arange(-round(np.ptp(m) / step), (top - m.max()) / step + 1e-6), 9
    )
    excess = possible[layout.magnitude_bin(Events.of(0 * possible, m=possible)) == last] - m.max()
    expected = np.average(np.exp(alpha * excess), weights=10 ** (-slope.b * excess))
    factors[last] = expected / np.exp(alpha * (m[bins == last] - m.max())).mean()
    productivity = law.productivity(parents) + 1e-300
    return factors, float(np.average(factors[bins], weights=productivity))
