"""The fine bins of Gordon (2017), appendix E3, and the adjacency matrix on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, sparse

from omori.catalog.events import Events
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

MOST_PAIRS = 50_000_000
_CHUNK = 2_000_000


@record("analytic_curve")
class Curve:
    """lambda(t) = mu + K times the sum over earlier events of g(lag)."""

    mu: float
    K: float
    g: Floats
    """Per day, in each fine bin."""


def close_pairs(parents: Floats, times: Floats, reach: float) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Each of `times` with each parent at most `reach` earlier, in chunks: their rows, and the lag."""
    first, stop = np.searchsorted(parents, times - reach), np.searchsorted(parents, times)
    counts = stop - first
    for rows in np.split(np.arange(len(times)), 1 + np.flatnonzero(np.diff(np.cumsum(counts) // _CHUNK))):
        child = np.repeat(rows, counts[rows])
        parent = np.arange(len(child)) + np.repeat(stop[rows] - np.cumsum(counts[rows]), counts[rows])
        yield child, parent, times[child] - parents[parent]


def bin_of_lag(lag: Floats, edges: Floats) -> Ints:
    return np.minimum(np.searchsorted(edges[1:], lag), len(edges) - 2)


@dataclass(frozen=True)
class System:
    """One bin ends at each distinct gap between a target and the event before it."""

    edges: Floats
    counts: Any
    """Sparse, by target and bin: the number of earlier events at that lag. It is the transpose of A."""
    own_bin: Ints
    """The bin of each target's gap, or -1 if it has no earlier event within the last edge."""
    exposure: Floats
    """For each bin, the days of it that the window shows, summed over parents."""
    duration: float

    @classmethod
    def of(cls, events: Events, duration: float, max_lag: float = np.inf) -> "System":
        t, times = events.t, events.targets.t
        previous = np.searchsorted(t, times) - 1
        gaps = np.where(previous >= 0, times - t[previous], np.inf)
        within = np.isfinite(gaps) & (gaps <= max_lag)
        rounding = 8 * np.finfo(float).eps * np.abs(t).max()
        ends = np.sort(gaps[within])
        edges = np.append(0.0, ends[np.diff(ends, append=np.inf) > 2 * rounding] + rounding)
        if len(edges) < 6:
            raise OmoriError(
                f"analytic needs 5 different gaps between successive events, and there are {len(edges) - 1}. "
                "Raise max_lag if it is set, or use temporal_misd."
            )
        pairs = int(np.sum(previous + 1 - np.searchsorted(t, times - edges[-1])))
        if pairs > MOST_PAIRS:
            raise OmoriError(
                f"{pairs:,} pairs of events lie within {edges[-1]:.4g} days of each other, and analytic "
                f"takes {MOST_PAIRS:,}. Set a shorter max_lag, or use temporal_misd."
            )
        shape = len(times), len(edges) - 1
        counts = sparse.csr_array(shape)
        for child, _, lag in close_pairs(t, times, edges[-1]):
            place = child.astype(np.int32), bin_of_lag(lag, edges).astype(np.int32)
            counts += sparse.csr_array((np.ones(len(lag)), place), shape)
        exposure = _days_below(duration - t, edges) - _days_below(-t, edges)
        return cls(edges, counts, np.where(within, bin_of_lag(gaps, edges), -1), exposure, duration)

    @property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def curve(self, heights: Floats, mu: float | None, K: float | None) -> Curve:
        """The density with the shape of `heights`, and the likeliest mu and K unless they are given (E2)."""
        g = heights / np.sum(heights * self.widths)
        n = self.counts.shape[0]
        expected = np.array([self.duration, np.sum(g * self.exposure)]) / n
        parts = np.array([np.ones(n), self.counts @ g]) / expected[:, None]

        def loss(shares: Floats) -> tuple[float, Floats]:
            intensity = shares[0] * parts[0] + shares[1] * parts[1]
            return shares.sum() - np.log(intensity).mean(), 1 - (parts / intensity).mean(axis=1)

        bounds = [
            (least, 1.0) if given is None else (given * unit,) * 2
            for given, unit, least in zip((mu, K), expected, (1e-3 / n, 0.0), strict=True)
        ]
        start, precise = np.mean(bounds, axis=1), {"ftol": 1e-14, "gtol": 1e-9}
        best = optimize.minimize(loss, start, jac=True, bounds=bounds, method="L-BFGS-B", options=precise).x
        return Curve(float(best[0] / expected[0]), float(best[1] / expected[1]), g)


def _days_below(limits: Floats, edges: Floats) -> Floats:
    """For each bin, the sum over `limits` of its length below the limit."""
    limits = limits[limits > 0]
    bins, size = np.searchsorted(edges, limits) - 1, len(edges)
    beyond = len(limits) - np.cumsum(np.bincount(bins, minlength=size))
    return beyond[:-1] * np.diff(edges) + np.bincount(bins, limits - edges[bins], size)[:-1]
