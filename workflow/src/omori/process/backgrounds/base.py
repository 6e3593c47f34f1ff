"""What a background is, and what estimates one. Rates are in events per day, and per unit area on a map."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.support.arrays import Floats, Ints


class Background(ABC):
    """The rate of the events that nothing triggered."""

    @property
    @abstractmethod
    def total(self) -> float:
        """Events per day in the whole region, on average over the window."""

    @abstractmethod
    def at(self, points: Events) -> Floats:
        """The rate at the times and places of `points`."""

    @abstractmethod
    def in_time(self, t: Floats) -> Floats:
        """Events per day in the whole region, at each time."""

    @abstractmethod
    def expected(self, times: Floats, cells: Sequence[Region] | None = None) -> Floats:
        """The events between successive `times` (rows) in each cell (columns), or in the whole region."""

    @abstractmethod
    def mainshocks(self, rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
        """The background events of `n` catalogs from day `start` to day `end`, and the catalog of each."""

    @abstractmethod
    def scaled(self, factor: float) -> Self:
        """The same shape, with `factor` times the rate."""

    @property
    @abstractmethod
    def n_parameters(self) -> int | None:
        """As AIC counts them. None if an event's own kernel counts in its rate, which no count allows for."""


class Map(Background):
    """A background mu(x, y) that is steady in time."""

    @abstractmethod
    def rate(self, x: Floats, y: Floats) -> Floats:
        """mu at points of the region."""

    @abstractmethod
    def integrate(self, cell: Region) -> float:
        """Events per day in the part of `cell` that is inside the region."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """`n` places, with density proportional to mu."""

    def density(self, x: Floats, y: Floats) -> Floats:
        """mu as a probability density over the region."""
        return self.rate(x, y) / self.total

    def blurred(self, width: float) -> Self:
        """Without detail finer than `width`, which a picture would hit or miss by chance."""
        return self

    def at(self, points: Events) -> Floats:
        return self.rate(points.x, points.y)

    def in_time(self, t: Floats) -> Floats:
        return np.full(len(t), self.total)

    def expected(self, times: Floats, cells: Sequence[Region] | None = None) -> Floats:
        return np.outer(np.diff(times), [self.total] if cells is None else [*map(self.integrate, cells)])

    def mainshocks(self, rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
        catalog = np.repeat(np.arange(n), rng.poisson(self.total * (end - start), n))
        return Events.of(rng.uniform(start, end, len(catalog)), *self.sample(rng, len(catalog))), catalog


class Estimator(Protocol):
    """Set up once for a catalog, it turns the events' background probabilities into a background."""

    def at_events(self, probability: Floats) -> Floats:
        """The rate at each event."""

    def build(self, probability: Floats) -> Any:
        """The `Background` to store."""
