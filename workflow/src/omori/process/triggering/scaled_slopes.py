"""The derivatives that a search for an `EtasTriggering` needs.

Each result has a row for the quantity itself, and then for its slopes in c, alpha, p, d, q and gamma, and in
`epicentral` and `baseline` if the law has those.
"""

from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.process.region_mass import RegionMass
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats


def rate_slopes(law: EtasTriggering, sums: Floats) -> Floats:
    """Of the rate at some points, from the law's `sums` there."""
    q, (total, by_m, by_shift, by_log, by_v, by_mv, by_spread) = law.q, sums[:7]
    in_space = ((q - 1) * total - q * by_v) / law.d, total / (q - 1) - by_spread, (q - 1) * by_m - q * by_mv
    by_share = [] if law.footprints is None else [sums[-1]]
    rows = [total, -law.p * by_shift, by_m, -by_log, *in_space, *by_share]
    return np.array(with_baseline(law, rows, sums[-3:-1]))


def integral_slopes(law: EtasTriggering, parents: Events, window: Window, masses: RegionMass) -> Floats:
    """Of the aftershocks expected in the window."""
    m, shares = law.excess(parents.m), mass_slopes(law, parents, masses)
    area, by_c, by_p = law.exposures(parents, window)
    mass, by_scale, by_q, *by_share = shares * law.strength(parents.m)
    in_time = area @ mass, by_c @ mass, area @ (mass * m), by_p @ mass
    in_space = area @ by_scale / law.d, area @ by_q, area @ (by_scale * m)
    rows = [*in_time, *in_space, *(area @ one for one in by_share)]
    return np.array(with_baseline(law, rows, baseline_slopes(law, parents, area * shares[0])))


def mass_slopes(law: EtasTriggering, parents: Events, masses: RegionMass) -> Floats:
    """Rows: each parent's share in the region, and its derivatives in log s, q and any `epicentral`."""
    rows = masses.power_law(law.scale(parents.m), law.q)
    if (rule := law.footprints) is None:
        return rows
    traced, kept = rule.mixed(0.0, parents, rule.region, rows[0]), law.round_shares(parents)
    return np.vstack([traced + kept * (rows[0] - traced), kept * rows[1:], rows[0] - traced])


def baseline_slopes(law: EtasTriggering, parents: Events, weights: Floats) -> Floats:
    """What `kernels.baseline.slopes` gives, for the sum of the parents' strengths times `weights`."""
    if law.footprints is None:
        return np.zeros(2)
    parts = law.at_cutoff * weights
    return np.array([parts.sum(), parts @ (parents.m - law.footprints.cutoff)])


def with_baseline(law: EtasTriggering, rows: list[Any], slopes: Floats) -> list[Any]:
    """Rows that took all of a strength to grow with alpha, set right; and then any slope in the baseline."""
    if law.baseline is None:
        return rows
    return [*rows[:2], rows[2] - law.baseline * slopes[1], *rows[3:], slopes[0]]
