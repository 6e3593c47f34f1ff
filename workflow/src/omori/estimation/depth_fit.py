"""Estimating the factor in depth, from a fit that has none."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.process.depths import Depths, fixed_depths
from omori.support.arrays import Floats
from omori.support.errors import OmoriError

_FEWEST = 50
_MOST_POINTS = 3000
_WIDTHS = np.geomspace(1e-3, 0.3, 14)  # as shares of the range of the depths
_UNRELATED = np.linspace(0.02, 1, 50)


def fit_depths(plain: Any, rate: Callable[[Depths, Events], Floats]) -> Depths:
    """The widths and share that maximise the likelihood, with the rest as in the `plain` fit.

    `rate` gives that fit's triggered rate at some of its events, with its pairs weighted by a `Depths`.
    """
    events = plain.events
    z = np.full(len(events), np.nan) if events.depth is None else events.depth
    fixed = fixed_depths(z[events.is_target])
    rows = np.flatnonzero(events.is_target & ~np.isnan(z) & ~np.isin(z, fixed))
    if len(rows) < _FEWEST or not np.ptp(z[rows]) > 0:
        raise OmoriError(
            f"depth: true needs {_FEWEST} events with depths that vary, and the catalog has {len(rows)} "
            "that are "
            "neither unknown nor fixed. Remove the setting."
        )
    chance = plain.p_background[rows]
    donors = rows[chance >= min(0.5, np.sort(chance)[-_FEWEST])]
    top, bottom = float(z[rows].min()), float(z[rows].max())
    places = np.column_stack([events.x, events.y, z])[donors]
    depths = Depths(width=1, unrelated=0, top=top, bottom=bottom, fixed=fixed, donors=places, donor_width=1)
    step = float(np.median(np.diff(np.unique(z[rows]))))  # narrower kernels would fit the rounding
    widths = np.unique(np.maximum(_WIDTHS * (bottom - top), step))
    some = events[donors[:: 1 + len(donors) // _MOST_POINTS]]
    depths = min(
        (dataclasses.replace(depths, donor_width=float(width)) for width in widths),
        key=lambda one: np.log(one.of_children(some)[:, 1]).sum(),
    )

    rows = rows[:: 1 + len(rows) // _MOST_POINTS]
    points, chance, intensity = events[rows], plain.p_background[rows], plain.event_intensity[rows]
    heights = []
    for width in widths:
        change = rate(dataclasses.replace(depths, width=float(width)), points) / intensity - (1 - chance)
        heights.append(np.log(np.maximum(1 + np.outer(1 - _UNRELATED, change), 1e-9)).sum(axis=1))
    best, share = np.unravel_index(np.argmax(heights), np.shape(heights))
    return dataclasses.replace(depths, width=float(widths[best]), unrelated=float(_UNRELATED[share]))
