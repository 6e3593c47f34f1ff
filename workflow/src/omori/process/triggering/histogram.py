"""A triggering function that is constant in each bin."""

import dataclasses
from functools import cached_property

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.process.triggering.footprints import LIKELY_EPICENTRAL, Footprints
from omori.process.triggering.growth import BEYOND, Trend, Zones, log_middles
from omori.process.triggering.histogram_lags import LagPairs
from omori.process.triggering.histogram_pairs import Pairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.records import record
from omori.support.seeds import chosen

_STEP = 0.25  # the width of the magnitude bins above the largest fitted
_TAIL = 10 ** (np.arange(13) / 3)  # the edges of the lags beyond the bins, over the last edge


@record("histogram_triggering")
class HistogramTriggering:
    """kappa(m) g(t) h(r) / (2 pi r): equations S6 to S8 of Fox et al. (2016)."""

    layout: Layout
    kappa: Floats
    lag_mass: Floats
    """The probability of each lag bin."""
    space_mass: Floats
    """For each class of parent, the probability of each (distance, direction) bin."""
    zones: Zones | None = None
    """If set, each magnitude bin has its own h, and `space_mass` is their mean over all aftershocks."""
    trend: Trend | None = None
    decay: float | None = None
    """If set, g goes on beyond the last bin as lag^-decay. `kappa` leaves those aftershocks out, so that
    `lag_cdf` passes 1 there."""
    epicentral: float = 1.0
    """For a shock that has a footprint, the share of its children that follow h. The others follow that."""

    @cached_property
    def _lasting(self) -> "HistogramTriggering":
        """With the decay as more lag bins."""
        if self.decay is None:
            return self
        edges = self.layout.lag_edges
        later = edges[-1] * _TAIL
        g = self.g[-1] * np.exp(-self.decay * (log_middles(later) - log_middles(edges)[-1]))
        layout = dataclasses.replace(self.layout, lag_edges=np.append(edges, later[1:]))
        lag_mass = np.append(self.lag_mass, g * np.diff(later))
        return dataclasses.replace(self, layout=layout, lag_mass=lag_mass, decay=None)

    def _spanning(self, parents: Events, t: Floats) -> "HistogramTriggering":
        """The same function, with bins for the lags from these parents to these times."""
        longest = np.max(t, initial=-np.inf) - parents.t.min(initial=np.inf)
        return self._lasting if longest > self.layout.lag_edges[-1] else self

    @cached_property
    def spreads(self) -> Floats:
        """`space_mass` for each magnitude bin."""
        if self.zones is None or self.layout.centres is None:
            return np.broadcast_to(self.space_mass, self.layout.shape[1:])
        return self.zones.masses(self.layout.rings, self.layout.centres)[:, None, :, None]

    @property
    def in_rings(self) -> Floats:
        """For each magnitude bin, the share of its children that follow h, and not a footprint."""
        return np.where(self.layout.large, self.epicentral, 1.0)

    @cached_property
    def full_spreads(self) -> Floats:
        """`spreads`, with any footprints as one more distance bin."""
        if self.layout.footprints is None:
            return self.spreads
        kept = self.in_rings[:, None, None, None]
        return np.concatenate([kept * self.spreads, 1 - kept], axis=2)

    @cached_property
    def _extended(self) -> "HistogramTriggering":
        """With more magnitude bins, rising from the trend or from the largest parent, if that is higher."""
        layout, trend = self.layout, self.trend
        assert trend is not None and layout.centres is not None and layout.slopes is not None
        largest = Events.of([0.0], 0.0, 0.0, trend.largest)
        kept = layout.magnitude_bin(largest)[0] + 1
        excess = np.append(np.arange(_STEP / 2, BEYOND, _STEP), BEYOND)
        kappa = max(self.productivity(largest)[0], trend.kappa) * np.exp(trend.alpha * excess)
        edges = trend.largest + _STEP * np.arange(len(excess) + 1)
        layout = dataclasses.replace(
            layout,
            magnitude_edges=np.append(layout.magnitude_edges[:kept], edges),
            centres=np.append(layout.centres[:kept], trend.largest + excess),
            slopes=np.append(layout.slopes[:kept], trend.alpha * (excess < BEYOND)),
        )
        return dataclasses.replace(self, layout=layout, kappa=np.append(self.kappa[:kept], kappa), trend=None)

    def with_footprints(self, rule: Footprints) -> "HistogramTriggering":
        """For a rule that holds no fitted parent. It then starts at the next edge of a bin."""
        law, edges = self._extended, self._extended.layout.magnitude_edges
        least = float(edges[edges >= rule.magnitude].min(initial=np.inf)) + 1e-6
        layout = dataclasses.replace(law.layout, footprints=dataclasses.replace(rule, magnitude=least))
        return dataclasses.replace(law, layout=layout, epicentral=LIKELY_EPICENTRAL)

    def covering(self, parents: Events) -> "HistogramTriggering":
        """The same function, with bins for all of these parents."""
        beyond = self.trend is not None and (parents.m > self.trend.largest + 1e-9).any()
        return self._extended if beyond else self

    @property
    def g(self) -> Floats:
        """Per day."""
        return self.lag_mass / self.layout.lag_widths

    @property
    def h(self) -> Floats:
        """Per unit of distance, by (class, distance bin, direction bin). Its sum over directions is h(r)."""
        return self.space_mass / self.layout.ring_widths[:, None]

    @cached_property
    def table(self) -> Floats:
        """For each cell, what a parent adds to the intensity, over its weight / (2 pi r) or its weight F."""
        spreads = self.space_mass if self.zones is None else self.full_spreads
        rest = self.kappa[:, None, None, None] * (spreads * self.layout.per_width[: spreads.shape[-2]])
        table = (self.g[:, None] * rest.ravel()).ravel()
        table[~(table > 1e-200)] = 0.0  # arithmetic on subnormal numbers is very slow
        return table

    def productivity(self, parents: Events) -> Floats:
        law = self.covering(parents)
        return law.kappa[law.layout.magnitude_bin(parents)] * law.layout.weights(parents)

    def _spread_of(self, parents: Events) -> tuple[Floats, Ints]:
        """The distinct probabilities of the (distance, direction) bins, and which are each parent's."""
        if self.zones is None:
            return self.space_mass, self.layout.class_of(parents)
        law = self.covering(parents)
        return law.spreads.reshape(-1, *self.space_mass.shape[1:]), law.layout.type_of(parents)

    @cached_property
    def _lag_cdf(self) -> Floats:
        return np.append(0.0, np.cumsum(self._lasting.lag_mass))

    def lag_cdf(self, lag: Floats) -> Floats:
        return np.interp(lag, self._lasting.layout.lag_edges, self._lag_cdf)

    def lag_quantile(self, share: Floats) -> Floats:
        return np.interp(share, self._lag_cdf, self._lasting.layout.lag_edges)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        """A bin, then a distance and direction uniform within it, then one of the four quadrants."""
        layout, n = self.layout, len(parents)
        (masses, which), cell = self._spread_of(parents), np.empty(n, int)
        for index in np.bincount(which).nonzero()[0]:
            rows = (which == index).nonzero()[0]
            cell[rows] = chosen(rng, masses[index], len(rows))
        ring, sector = np.divmod(cell, layout.directions)
        distance = layout.rings[ring] + layout.ring_widths[ring] * rng.random(n)
        if layout.directions == 1:
            angle = rng.uniform(0, 2 * np.pi, n)
        else:
            folded = (sector + rng.uniform(0, 1, n)) * np.pi / 2 / layout.directions
            angle = parents.strike + folded * rng.choice([-1, 1], n) + np.pi * rng.integers(2, size=n)
        return distance * np.cos(angle), distance * np.sin(angle)

    def rate(self, parents: Events, points: Events) -> Floats:
        if self.layout.distance_edges is None:
            return self.in_time(parents, points.t)
        law = self._spanning(parents, points.t).covering(parents)
        pairs = Pairs(law.layout, law.layout.annotate(parents), points)
        return pairs.expectation(law.table, np.zeros(len(points)))[0]

    def shares(self, parents: Events, region: Region | None) -> Floats:
        layout = self.layout
        if region is None or layout.distance_edges is None:
            return np.ones(len(parents))
        west, east, south, north = region.bounds
        gap = np.hypot(parents.x - parents.x.clip(west, east), parents.y - parents.y.clip(south, north))
        near, shares = np.flatnonzero((gap < layout.distance_edges[-1]) | layout.to_fault), np.zeros(len(gap))
        for first in range(0, len(near), 8192):
            some = layout.annotate(parents[rows := near[first : first + 8192]])
            masses, which = self._spread_of(some)
            shares[rows] = np.einsum("jrd,jrd->j", layout.ring_shares(some, region), masses[which])
        rule = layout.footprints
        return shares if rule is None else rule.mixed(self.epicentral, parents, region, shares)

    def in_time(self, parents: Events, t: Floats, shares: Floats | float = 1.0) -> Floats:
        law = self._spanning(parents, t)
        pairs = LagPairs(law.layout, parents, Events.of(t))
        return pairs.triggered(law.g, self.productivity(parents) * shares)

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        """The lag's distribution function is a sum of ramps, and running sums give each for all parents."""
        weights = np.vstack([np.zeros(shares.shape[1]), self.productivity(parents)[:, None] * shares])
        count = np.cumsum(weights, axis=0, dtype=np.longdouble)
        moment = np.cumsum(weights.astype(np.longdouble) * np.append(0, parents.t)[:, None], axis=0)
        total = np.zeros((len(times), shares.shape[1]), np.longdouble)
        law = self._spanning(parents, times)
        slopes = np.diff(law.g.astype(np.longdouble), prepend=0, append=0)
        for edge, slope in zip(law.layout.lag_edges, slopes, strict=True):
            reach = np.asarray(times, np.longdouble) - edge
            before = np.searchsorted(parents.t, reach.astype(float))
            total += slope * (count[before] * reach[:, None] - moment[before])
        return np.diff(total, axis=0).astype(float)
