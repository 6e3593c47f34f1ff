"""Declustering by chains of interaction (Reasenberg 1985)."""

import math

import numpy as np

from omori.catalog.window import MICROSECONDS_PER_DAY
from omori.declustering.shocks import Shocks
from omori.kernels.links import link
from omori.support.arrays import Ints


def clusters(
    shocks: Shocks,
    tau_min: float,
    tau_max: float,
    probability: float,
    xk: float,
    rfact: float,
    xmeff: float | None = None,
) -> Ints:
    """For each event, the row of the largest in its cluster.

    Events take turns in time order. With L the largest so far in its cluster, event i looks ahead for

        tau = -ln(1 - probability) (t_i - t_L) / 10^(2 (dM - 1) / 3),  dM = max(0, (1 - xk) M_L - xmeff)

    days, kept between `tau_min` and `tau_max`. It links the events within `rfact` r(M_i) of itself and, if
    tau > `tau_min`, those within r(M_L) of L, where r(M) = 0.011 x 10^(0.4 M) km. Distances are between
    hypocentres, or between epicentres if either depth is unknown. `xmeff` defaults to the catalog's cutoff.
    """
    shocks.require_km_and_magnitudes()
    assert shocks.cutoff is not None
    m = shocks.magnitude
    excess = np.maximum(0, (1 - xk) * m - (shocks.cutoff if xmeff is None else xmeff))
    growth = -math.log1p(-probability) / 10 ** (2 * (excess - 1) / 3)
    crack = 0.011 * 10 ** (0.4 * m)
    along = shocks.days * rfact * np.median(crack) / tau_min
    limits = (float(min(tau * MICROSECONDS_PER_DAY, 2**61)) for tau in (tau_min, tau_max))
    return link(
        shocks.places,
        shocks.radius,
        shocks.depth,
        along,
        shocks.time,
        m,
        crack,
        growth,
        float(rfact),
        *limits,
    )
