"""Declustering by windows in distance and time that grow with the mainshock's magnitude.

Each law gives the distance in km and the duration in days, in the form that SeismoStats and OpenQuake use.
"""

from collections.abc import Callable

import numpy as np

from omori.catalog.window import MICROSECONDS_PER_DAY
from omori.declustering.shocks import Shocks
from omori.kernels.windows import claim
from omori.support.arrays import Floats, Ints

Law = Callable[[Floats], tuple[Floats, Floats]]


def gardner_knopoff(m: Floats) -> tuple[Floats, Floats]:
    """A fit to the table of Gardner and Knopoff (1974)."""
    return 10 ** (0.1238 * m + 0.983), 10 ** np.where(m < 6.5, 0.5409 * m - 0.547, 0.032 * m + 2.7389)


def gruenthal(m: Floats) -> tuple[Floats, Floats]:
    """Gruenthal's windows. Their roots are not real below magnitude -0.036, and are then taken as 0."""
    distance = np.exp(1.77 + np.sqrt(np.maximum(0.037 + 1.02 * m, 0)))
    short = np.exp(-3.95 + np.sqrt(np.maximum(0.62 + 17.32 * m, 0)))
    return distance, np.where(m < 6.5, short, 10 ** (2.8 + 0.024 * m))


def uhrhammer(m: Floats) -> tuple[Floats, Floats]:
    """Uhrhammer (1986)."""
    return np.exp(-1.024 + 0.804 * m), np.exp(-2.87 + 1.235 * m)


LAWS: dict[str, Law] = {law.__name__: law for law in (gardner_knopoff, gruenthal, uhrhammer)}


def clusters(shocks: Shocks, law: Law, foreshock_fraction: float) -> Ints:
    """For each event, the row of its mainshock.

    Events take turns from the largest down, the earliest of equals first. One that is unclaimed is a
    mainshock, and claims the unclaimed events within its distance, from `foreshock_fraction` of its duration
    before it to the whole duration after. The bounds are included.
    """
    shocks.require_km_and_magnitudes()
    time, (reach, days) = shocks.time, law(shocks.magnitude)
    before, after = (
        np.minimum(share * days * MICROSECONDS_PER_DAY, time[-1]).astype(np.int64)
        for share in (foreshock_fraction, 1)
    )
    first, last = np.searchsorted(time, time - before), np.searchsorted(time, time + after, "right") - 1
    order = np.argsort(-shocks.magnitude, kind="stable")
    return claim(
        shocks.places, shocks.radius, shocks.days * np.median(reach / days), order, first, last, reach
    )
