"""A background as sharp as the catalog shows it to be: a mixture of maps, from very fine to uniform."""

from typing import Any

import numpy as np
from scipy import sparse

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels.threads import get_threads
from omori.process.backgrounds.gaussian_sums import mass_inside, spatial_order
from omori.process.backgrounds.kernel import KernelBackground, KernelEstimator
from omori.process.backgrounds.steadiness import steady_weights
from omori.process.resolution import choose_min_distance
from omori.support.arrays import Bools, Floats
from omori.support.records import record

_SCALES = ((1, False), (4, False), (16, False), (3, True), (16, True))
"""A narrow map's width is half the distance to this neighbour: each event's own, or else the median of all.

Where epicentres repeat, one more map is as narrow as their resolution.
"""
_LISTED = 64  # the neighbours at which a narrow kernel is summed
_REACH = 4.0  # they reach this many of its widths, where it has fallen to 3e-4
_BROAD = 50
_STALE = 0.01  # the broad map is summed again once this share of the weight has moved
_CHUNK = 1 << 15


@record("multiscale_background", kw_only=True)
class MultiscaleBackground(KernelBackground):
    widths: Floats
    """The median width of each map's kernels. The last is infinite, for the uniform map."""
    shares: Floats
    """Each map's share of the background."""

    @property
    def n_parameters(self) -> int:
        """Each event is left out of the rate at its own place, so only the shares count."""
        return max(int(np.sum(self.shares > 0.01)), 1)


class MultiscaleEstimator:
    """mu = the sum over maps s of share_s times the sum over events j of w_j Gaussian(width_sj) / T.

    w is the background probability times `steady_weights`. Each kernel is divided by its mass in the region.
    An event is left out of the rate at its own place, and out of the widths that give that rate. So the
    likelihood is a cross-validation, and the shares that maximise it are found by EM along with the fit.
    Weight that no steady event carries is spread uniformly.
    """

    def __init__(self, events: Events, window: Window):
        self._window, self._steady = window, steady_weights(events, window.duration)
        places, place, repeats = np.unique(events.x + 1j * events.y, return_inverse=True, return_counts=True)
        order = spatial_order(places.real, places.imag, 1024)  # for the memory cache
        self._x, self._y, self._place = places.real[order], places.imag[order], np.argsort(order)[place]
        least = max(choose_min_distance(events, window) / 2, 1e-6 * max(window.plane.sides))
        self._widths, self._mass, self._matrix, broad = _narrow_maps(
            self._x, self._y, repeats[order] == 1, least, window.plane
        )
        self._own = (1 / (2 * np.pi * self._widths**2 * self._mass) * (repeats[order] > 1))[:, self._place]
        self._broad_widths = broad[self._place]
        self._broad = KernelEstimator(events, window, self._broad_widths, corrected=True)
        self._broad_weights: Floats = np.zeros(len(events))
        self._broad_rates: Floats = np.zeros(len(events))
        self._shares = np.full(len(self._widths) + 2, 1 / (len(self._widths) + 2))

    def _weights(self, probability: Floats) -> Floats:
        weights = probability * self._steady
        return weights * min(probability.sum() / max(weights.sum(), 1e-300), 1.0) + 1e-30

    def at_events(self, probability: Floats) -> Floats:
        """Also moves the shares towards those that these probabilities call for."""
        weights, count, window = self._weights(probability), probability.sum(), self._window
        if np.abs(weights - self._broad_weights).sum() > _STALE * weights.sum():
            self._broad_weights = weights
            self._broad_rates = self._broad.at_events(weights) * window.duration / weights.sum()
        maps = np.empty((len(self._shares), len(weights)))
        sums = self._matrix @ (at_places := np.bincount(self._place, weights)).astype(np.float32)
        maps[:-2] = sums.reshape(-1, len(self._widths)).T[:, self._place]
        maps[:-2] += self._own * (at_places[self._place] - weights)
        maps[-2], maps[-1] = self._broad_rates * weights.sum(), weights.sum() / window.plane.area
        maps += max(count - weights.sum(), 0.0) / window.plane.area
        for _ in range(3):
            shares = self._shares * np.einsum(
                "sj,j->s", maps, probability / np.einsum("s,sj->j", self._shares, maps)
            )
            shares[-1] = max(shares[-1], 1.0)  # so that a lone event can still be background
            self._shares = np.maximum(shares / shares.sum(), 1e-6)
        return np.einsum("s,sj->j", self._shares, maps) / window.duration

    def build(self, probability: Floats) -> MultiscaleBackground:
        """Without the kernels that together hold less than 1e-4 of the whole."""
        weights, window, shares = self._weights(probability), self._window, self._shares
        broad = self._broad.build(self._broad_weights if self._broad_weights.any() else weights)
        broad = broad.scaled(shares[-2] * weights.sum() / window.duration / broad.total)
        narrow = shares[:-2, None] * np.bincount(self._place, weights) / self._mass / window.duration
        weight = np.append(narrow, broad.weight)
        kept = weight > 1e-4 * weight.mean()
        x, y = (
            np.append(np.tile(own, len(narrow)), other)[kept]
            for own, other in ((self._x, broad.x), (self._y, broad.y))
        )
        even = shares[-1] * weights.sum() + max(probability.sum() - weights.sum(), 0.0)
        floor = broad.floor + even / window.duration / window.plane.area
        held = np.append(shares[:-1] * weights.sum(), even)
        widths = np.array([*np.median(self._widths, axis=1), np.median(self._broad_widths), np.inf])
        width = np.append(self._widths, broad.width)[kept]
        return MultiscaleBackground(
            window.plane, x, y, width, weight[kept], floor, widths=widths, shares=held / held.sum()
        )


def _narrow_maps(
    x: Floats, y: Floats, alone: Bools, least: float, region: Region
) -> tuple[Floats, Floats, Any, Floats]:
    """For each map and place, the kernel's width and its mass in the region; their matrix; the broad widths.

    The matrix takes the places' weights to each map at each other place. A place is `alone` if it has one
    event, and is then taken out of the neighbours that set the widths which reach it.
    """
    from scipy.spatial import KDTree

    points, listed = np.column_stack([x, y]), min(_LISTED, len(x) - 1)
    tree, scales = KDTree(points, leafsize=32), [*[(0, True)] * (not alone.all()), *_SCALES]
    ranks = [min(rank, listed) for rank, _ in scales]
    typical = np.median(tree.query(points[:: 1 + len(x) // 5000], [rank + 1 for rank in ranks])[0], axis=0)
    widths, masses = np.empty((2, len(scales), len(x)))
    blocks, broad = [], np.empty(len(x))
    for first in range(0, len(x), _CHUNK):
        rows = slice(first, first + _CHUNK)
        distance, near = tree.query(
            points[rows], listed + 1, workers=get_threads()
        )  # the place itself is first
        broad[rows] = np.maximum(distance[:, min(_BROAD, listed)], least)
        widest = distance[:, -1:] / _REACH if listed < len(x) - 1 else np.inf
        values = np.zeros((len(near), listed, len(scales)), np.float32)
        for s, (rank, (_, own)) in enumerate(zip(ranks, scales, strict=True)):
            both = np.where(own, distance[:, [rank, min(rank + 1, listed) * (rank > 0)]], typical[s])
            both = np.maximum(np.minimum(both / 2, widest), least)
            widths[s, rows], masses[s, rows] = both[:, 0], mass_inside(x[rows], y[rows], both[:, 0], region)
            width = np.where(alone[near[:, 1:]] & (np.arange(listed) < rank), both[:, 1:], both[:, :1])
            z = distance[:, 1:] / width
            values[..., s] = (
                np.exp(-np.minimum(z * z, 50) / 2)
                * (z < _REACH)
                / (2 * np.pi * width**2 * masses[s, rows, None])
            )
        used = values > 0
        at = (near[:, 1:, None].astype(np.int32) * len(scales) + np.arange(len(scales), dtype=np.int32))[used]
        starts = np.append(0, np.cumsum(used.sum(axis=(1, 2)))).astype(np.int32)
        blocks.append(sparse.csc_array((values[used], at, starts), shape=(len(x) * len(scales), len(near))))
    return widths, masses, sparse.hstack(blocks, "csc"), broad
