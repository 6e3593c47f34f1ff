"""A RETAS process with known parameters: what a fit estimates, and what a simulation study starts from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.models.retas.chain import Chain
from omori.models.retas.forms import Law
from omori.models.retas.likelihood import components
from omori.process.backgrounds.base import Map
from omori.process.magnitudes import Magnitudes
from omori.process.pairs import SMALL
from omori.process.renewal import Renewal
from omori.process.simulator import MAX_EVENTS, Cascade, RunawayError
from omori.support.arrays import Floats, Ints
from omori.support.records import record


@record("retas_process")
class Process:
    """Equation 5 of Stindl and Chen (2022). Only the shape of `background` matters, not its total."""

    renewal: Renewal
    triggering: Law
    background: Map
    region: Region

    @classmethod
    def of(
        cls,
        values: Mapping[str, float],
        background: Map,
        region: Region,
        m0: float = 0.0,
        weibull: bool = False,
    ) -> Self:
        """From kappa, beta and the parameters of a form of triggering."""
        return cls(*components(values, weibull, m0), background, region)

    @cached_property
    def mean_background(self) -> Map:
        """The long-run rate of mainshocks, in events per day and unit area."""
        return self.background.scaled(1 / (self.background.total * self.renewal.mean))

    def chain(self, parents: Events, targets: Events) -> Chain:
        """The filter over `targets`, each of which may be a mainshock or the child of one of `parents`."""
        nu = self.background.density(targets.x, targets.y) if len(targets) else np.empty(0)
        grouped = self.triggering.pair_tolerance > 0 and len(targets) > SMALL
        return Chain(self.renewal, targets.t, nu, self.triggering.rate(parents, targets), grouped)

    def cascade(self, magnitudes: Magnitudes, latest: Floats, chances: Floats) -> Cascade:
        """The process, given the times that the `latest` mainshock may have and their `chances`."""

        def mainshocks(rng: np.random.Generator, n: int, start: float, end: float) -> tuple[Events, Ints]:
            if (end - start) / self.renewal.mean > MAX_EVENTS:
                raise RunawayError(
                    f"the simulation would pass {MAX_EVENTS:,} events: the model expects "
                    f"{math.ceil((end - start) / self.renewal.mean):,} mainshocks in this window."
                )
            clock = np.repeat(latest, n) if len(latest) == 1 else rng.choice(latest, n, p=chances)
            times, catalog = self.renewal.arrivals(rng, clock, start, end)
            return Events.of(times, *self.background.sample(rng, len(times))), catalog

        return Cascade(mainshocks, self.triggering, magnitudes, self.region)


@dataclass(frozen=True)
class FilteredMainshocks:
    """The rate of mainshocks given a catalog, averaged over which of its events was the latest of them."""

    chain: Chain
    places: Map

    def in_time(self, t: Floats) -> Floats:
        return self.chain.hazard(t)

    def at(self, points: Events) -> Floats:
        return self.in_time(points.t) * self.places.density(points.x, points.y)

    def expected(self, times: Floats, cells: Sequence[Region] | None = None) -> Floats:
        shares = self.places.expected(np.array([0.0, 1.0]), cells) / self.places.total
        return np.outer(np.diff(self.chain.integrated_hazard(times)).clip(0), shares)
