"""The nearest-neighbour proximity of Zaliapin and Ben-Zion (2013)."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from omori.catalog.window import MICROSECONDS_PER_DAY
from omori.declustering.shocks import Shocks
from omori.kernels.boxes import build_boxes
from omori.kernels.proximity import nearest_earlier
from omori.support.arrays import Floats, Ints

_YEAR = 365.25 * MICROSECONDS_PER_DAY


class Neighbours(NamedTuple):
    """For each event. One that has no earlier event has the parent -1, and NaN for the rest."""

    parent: Ints
    log_time: Floats
    """log10 of the lag in years times 10^(-b M / 2), where M is the parent's magnitude."""
    log_distance: Floats
    """log10 of the distance to the power df, times 10^(-b M / 2)."""

    @property
    def log_proximity(self) -> Floats:
        return self.log_time + self.log_distance


class Search:
    """Finds for each event the strictly earlier one with the least eta = lag x distance^df x 10^(-b M).

    Without magnitudes, the last factor is 1. Events that share an epicentre owe that to rounding, and at a
    distance of 0 they would be linked across any lag. So they are taken to be half as far apart as the
    nearest other epicentre is, and no further than the median of that over all events.
    """

    def __init__(self, shocks: Shocks, b_value: float, fractal_dimension: float):
        shocks.require_places()
        self._shocks, self._power = shocks, float(fractal_dimension)
        self._log_weight = -b_value * np.nan_to_num(shocks.magnitude)
        sites, site = _distinct(shocks.places)
        half = KDTree(sites).query(sites, [2])[0][site, 0] / 2 if len(sites) > 1 else np.ones(len(site))
        if shocks.on_globe and len(sites) > 1:
            half = shocks.radius * np.arcsin(np.minimum(half / shocks.radius, 1))
        self._least = np.minimum(half, np.median(half))
        if len(sites) == 1:  # the search needs a level below the root
            sites = np.repeat(sites, 2, axis=0)
        point, self._bounds = build_boxes(sites, sites)
        self._leaf = len(point) + np.unique(point, return_index=True)[1][site]
        self._depth = len(point).bit_length() - 1

    def neighbours(self, time: Ints) -> Neighbours:
        """If the events had these times, in microseconds and in any order."""
        order = np.argsort(time, kind="stable")
        found, apart = nearest_earlier(
            self._shocks.places[order],
            self._shocks.radius,
            self._bounds,
            self._leaf[order],
            time[order],
            10 ** self._log_weight[order],
            self._least[order],
            self._power,
            self._depth,
        )
        parent, distance = np.empty_like(found), np.empty_like(apart)
        parent[order], distance[order] = np.where(found < 0, -1, order[found]), apart
        lag, shared = np.where(parent < 0, np.nan, time - time[parent]), self._log_weight[parent] / 2
        return Neighbours(parent, np.log10(lag / _YEAR) + shared, self._power * np.log10(distance) + shared)


def _distinct(places: Floats) -> tuple[Floats, Ints]:
    """As `np.unique` with `axis` and `return_inverse`, which is several times slower."""
    order = np.lexsort(places.T)
    is_new = np.append(True, np.diff(places[order], axis=0).any(axis=1))
    site = np.empty(len(places), np.int64)
    site[order] = np.cumsum(is_new) - 1
    return places[order[is_new]], site
