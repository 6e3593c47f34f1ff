"""Where a forecast's magnitudes taper off, if no `corner_magnitude` is set."""

import numpy as np
import pandas as pd

from omori.catalog.projection import KM_PER_DEGREE
from omori.estimation.model import Model
from omori.support.arrays import Floats

_ABOVE_LARGEST = 0.5
_MOST_BY_SIZE = 8.0


def corners(model: Model, catalog: pd.DataFrame, starts: Floats) -> Floats:
    """For windows from the days `starts`: the greater of what the history and the region allow.

    The history is every earlier event of `catalog` in the region, whether the fit saw it or not.
    """
    window = model.window
    known = catalog[window.admits(catalog, window.margin)]
    days = window.days(known["time"])
    order = np.argsort(days)
    sizes = np.append(np.nanmax(model.events.m), known["magnitude"].to_numpy(float)[order])
    largest = np.fmax.accumulate(sizes)[np.searchsorted(days[order], starts)]
    return np.round(np.maximum(largest + _ABOVE_LARGEST, _by_size(model)), 2)


def _by_size(model: Model) -> float:
    """The magnitude of a rupture as long as the region's longer side, up to 8.

    Wells and Coppersmith (1994) give log10 of the subsurface length in km as 0.59 M - 2.44.
    """
    region, projection = model.window.region, model.window.projection
    if region is None or projection.planar:
        return -np.inf
    width, height = region.sides
    length = KM_PER_DEGREE * max(width * np.cos(np.radians(projection.latitude)), height)
    return min(round((np.log10(length) + 2.44) / 0.59, 1), _MOST_BY_SIZE)
