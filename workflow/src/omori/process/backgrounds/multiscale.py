"""A background as sharp as the catalog shows it to be: a mixture of maps, from very fine to uniform."""

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.kernels import neighbour_sums
from omori.kernels.threads import map_chunks, map_threads
from omori.process.backgrounds.gaussian_sums import clearance, mass_of_inner
from omori.process.backgrounds.kernel import KernelBackground, KernelEstimator
from omori.process.backgrounds.shares import crept, leapt
from omori.process.backgrounds.steadiness import steady_weights
from omori.process.neighbours import Neighbours
from omori.process.resolution import choose_min_distance
from omori.support.arrays import Bools, Floats, Ints
from omori.support.records import record

_SCALES = ((1, False), (4, False), (16, False), (3, True), (16, True))
"""A narrow map's width is half the distance to this neighbour: each event's own, or else the median of all.

Where epicentres repeat, one more map is as narrow as their resolution.
"""
_LISTED = 64  # the neighbours at which a narrow kernel is summed
_BROAD = 50
_STALE, _STALE_AT_REST = 0.01, 0.0005
"""The broad map, or an idle one, is summed again once this share of the background has moved within it.

The second holds as the weights come to rest, so that the result does not depend on the path to it.
"""
_IDLE = 1e-3  # a narrow map with less than this share
_SETTLED = 0.01
"""The shares leap once a step moves less than this part of the background, and of the triggered events.

Any sooner, a map can lose its share to triggering that would have faded, as it does at random times.
"""
_CHUNK = 4096
_LEAST_BLOCKS = 4  # chunks that are worth a thread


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
    likelihood is a cross-validation, and the shares that maximise it are found along with the fit.
    Weight that no steady event carries is spread uniformly.
    """

    def __init__(self, events: Events, window: Window):
        self._window, self._steady = window, steady_weights(events, window.duration)
        places, place, repeats = np.unique(events.x + 1j * events.y, return_inverse=True, return_counts=True)
        search = Neighbours(places.real, places.imag)
        order = search.order
        self._x, self._y, self._place = places.real[order], places.imag[order], np.argsort(order)[place]
        least = max(choose_min_distance(events, window) / 2, 1e-6 * max(window.plane.sides))
        self._narrow = _NarrowMaps(search, self._x, self._y, repeats[order] == 1, least, window.plane)
        self._widths, self._mass = self._narrow.widths, self._narrow.mass
        self._repeated = np.flatnonzero(repeats[place] > 1)
        self._own = 1 / (2 * np.pi * self._widths**2 * self._mass)[:, self._place[self._repeated]]
        self._broad_widths = self._narrow.broad[self._place]
        self._broad = KernelEstimator(events, window, self._broad_widths, corrected=True)
        self._broad_weights: Floats = np.zeros(len(events))
        self._last: Floats = self._broad_weights
        self._broad_rates: Floats = np.zeros(len(events))
        self._shares = np.full(len(self._widths) + 2, 1 / (len(self._widths) + 2))
        self._maps = np.empty((len(self._shares), len(events)))  # densities, as last summed
        self._idle_weights: Floats = self._last
        self._settled = False

    def _weights(self, probability: Floats) -> Floats:
        weights = probability * self._steady
        return weights * min(probability.sum() / max(weights.sum(), 1e-300), 1.0) + 1e-30

    def at_events(self, probability: Floats) -> Floats:
        """Also moves the shares towards those that these probabilities call for."""
        weights, count, window = self._weights(probability), probability.sum(), self._window
        step, self._last, total = np.abs(weights - self._last).sum(), weights, weights.sum()

        def is_stale(then: Floats, share: float) -> bool:
            moved = np.abs(weights - then).sum()
            return moved * max(share, 0.2) > (_STALE if 10 * step > moved else _STALE_AT_REST) * total

        if is_stale(self._broad_weights, self._shares[-2]):
            self._broad_weights = weights
            self._broad_rates = self._broad.at_events(weights) * window.duration / total
        due = self._shares[:-2] > _IDLE
        if due.all() or is_stale(self._idle_weights, 0.0):
            due[:], self._idle_weights = True, weights
        whole = max(count, total)
        maps, even = self._maps, (1 - total / whole) / window.plane.area
        self._sum_narrow(np.flatnonzero(due), weights / whole, even)
        maps[-2], maps[-1] = self._broad_rates * (total / whole) + even, 1 / window.plane.area
        self._settled = self._settled or step < _SETTLED * min(count, len(weights) - count)
        self._shares = (leapt if self._settled else crept)(self._shares, maps, probability)
        return np.einsum("s,sj->j", self._shares * (whole / window.duration), maps)

    def _sum_narrow(self, which: Ints, weights: Floats, even: float) -> None:
        if not len(which):
            return
        at_places = np.bincount(self._place, weights).astype(float, copy=False)
        others = at_places[self._place[self._repeated]] - weights[self._repeated]
        for s, sums in zip(which, self._narrow(which, at_places), strict=True):
            (sums + even).take(self._place, out=self._maps[s], mode="clip")
            self._maps[s, self._repeated] += self._own[s] * others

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


class _NarrowMaps:
    """For each map and place, the kernel's `widths` and its `mass` in the region; and the `broad` widths.

    A place is `alone` if it has one event, and is then taken out of the neighbours that set the widths which
    reach it.
    """

    def __init__(self, search: Neighbours, x: Floats, y: Floats, alone: Bools, least: float, region: Region):
        listed, scales = min(_LISTED, len(x) - 1), [*[(0, True)] * (not alone.all()), *_SCALES]
        ranks = [min(rank, listed) for rank, _ in scales]
        typical = np.median(search.distances(ranks), axis=0)
        self.widths, self.mass = np.empty((2, len(scales), len(x)))
        self.broad, clear = np.empty(len(x)), clearance(x, y, region)

        def block(first: int, stop: int) -> tuple[slice, Ints, list[tuple[Ints, Floats]]]:
            rows = slice(first, stop)
            tables: list[tuple[Ints, Floats]] = []
            distance, near = search.of(first, stop, listed + 1)  # the place itself is first
            self.broad[rows] = np.maximum(distance[:, min(_BROAD, listed)], least)
            widest = distance[:, -1:] / neighbour_sums.REACH if listed < len(x) - 1 else np.inf
            others, near = distance[:, 1:].copy(), near[:, 1:].copy()
            values = np.empty(near.size, np.float32)
            for s, (rank, (_, own)) in enumerate(zip(ranks, scales, strict=True)):
                both = np.where(own, distance[:, [rank, min(rank + 1, listed) * (rank > 0)]], typical[s])
                both = np.maximum(np.minimum(both / 2, widest), least, order="C")
                self.widths[s, rows] = both[:, 0]
                self.mass[s, rows] = mass = mass_of_inner(x[rows], y[rows], both[:, 0], clear[rows], region)
                widened, counts = alone[near[:, : rank * own]], np.empty(len(near), np.uint8)
                used = neighbour_sums.tabulate(others, widened, both, mass, counts, values)
                tables.append((counts, values[:used].copy()))
            return rows, near, tables

        self._blocks = map_chunks(block, len(x), _CHUNK)

    def __call__(self, which: Ints, weights: Floats) -> Floats:
        """From the places' weights, these maps at each place, without that place's own kernel."""
        parts = min(len(self._blocks) // _LEAST_BLOCKS, 2) or 1
        sums = np.zeros((len(which), parts, len(weights)))

        def add(task: tuple[int, ...]) -> None:
            for rows, near, tables in self._blocks[task[1] :: parts]:
                counts, values = tables[which[task[0]]]
                neighbour_sums.scatter(near, counts, values, weights[rows], sums[task])

        map_threads(add, np.ndindex(sums.shape[:2]))
        return sums.sum(axis=1)
