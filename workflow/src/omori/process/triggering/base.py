"""What a triggering function kappa(m) g(t) f(x, y) is. Lags are in days, and offsets in projected units."""

from typing import Protocol

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.support.arrays import Floats


class Offspring(Protocol):
    """What the simulator needs."""

    def productivity(self, parents: Events) -> Floats:
        """Each parent's expected direct children, at any lag and distance."""

    def lag_cdf(self, lag: Floats) -> Floats:
        """The share of children born within `lag`, for lags from 0 to infinity."""

    def lag_quantile(self, share: Floats) -> Floats:
        """The inverse of `lag_cdf`."""

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        """The displacement of one child from each parent."""


class Triggering(Offspring, Protocol):
    """What a fitted model needs besides. `parents` are in time order."""

    def rate(self, parents: Events, points: Events) -> Floats:
        """Children per day and unit area at `points`. A law of time alone gives them per day."""

    def shares(self, parents: Events, region: Region | None) -> Floats:
        """The share of each parent's children that are born in a region. A law of time alone gives 1."""

    def in_time(self, parents: Events, t: Floats, shares: Floats) -> Floats:
        """Children per day at each time, counting `shares` of each parent's."""

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        """Children between successive `times` (rows). Each column counts a column of `shares` of them."""
