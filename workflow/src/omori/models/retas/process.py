"""A RETAS process with known parameters: what a fit estimates, and what a simulation study starts from."""

import dataclasses
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.models.retas.chain import Chain
from omori.models.retas.likelihood import components
from omori.models.retas.search import density
from omori.process.backgrounds.kernel import Background
from omori.process.renewal import Renewal
from omori.process.simulator import MAX_EVENTS, Magnitudes, RunawayError, Simulation, cascade
from omori.process.triggering.gaussian import GaussianTriggering
from omori.support.arrays import Floats, Ints
from omori.support.records import record


@record("retas_process")
class Process:
    """Equation 5 of Stindl and Chen (2022). Only the shape of `background` matters, not its total."""

    renewal: Renewal
    triggering: GaussianTriggering
    background: Background
    region: Region

    @classmethod
    def of(
        cls,
        values: Mapping[str, float],
        background: Background,
        region: Region,
        m0: float = 0.0,
        weibull: bool = False,
    ) -> Self:
        """From kappa, beta, p, c, sigma1_sq, sigma2_sq, A and alpha."""
        return cls(*components(values, weibull, m0), background, region)

    @cached_property
    def mean_background(self) -> Background:
        """The long-run rate of mainshocks, in events per day and unit area."""
        shape: Any = self.background
        factor = 1 / (shape.total * self.renewal.mean)
        rates = [name for name in ("rates", "weight", "floor") if hasattr(shape, name)]
        return dataclasses.replace(shape, **{name: factor * getattr(shape, name) for name in rates})

    def chain(self, parents: Events, targets: Events) -> Chain:
        """The filter over `targets`, each of which may be a mainshock or the child of one of `parents`."""
        nu = density(self.background, targets.x, targets.y) if len(targets) else np.empty(0)
        return Chain(self.renewal, targets.t, nu, self.triggering.rate(parents, targets))

    def mainshocks(
        self, rng: np.random.Generator, latest: Floats, start: float, end: float, max_events: int = MAX_EVENTS
    ) -> tuple[Events, Ints]:
        """Those of one catalog for each time of a `latest` mainshock, and the catalog of each."""
        if (end - start) / self.renewal.mean > max_events:
            raise RunawayError(
                f"the simulation would pass {max_events:,} events: the model expects "
                f"{math.ceil((end - start) / self.renewal.mean):,} mainshocks in this window."
            )
        times, catalog = self.renewal.arrivals(rng, latest, start, end)
        return Events.of(times, *self.background.sample(rng, len(times))), catalog

    def simulate(
        self,
        rng: np.random.Generator,
        start: float,
        end: float,
        magnitudes: Magnitudes,
        history: Events | None = None,
        latest: float | None = None,
        max_events: int = MAX_EVENTS,
    ) -> Simulation:
        """Events in the region from `start` to `end`. The last mainshock was at `latest`, or at `start`."""
        clock = np.array([start if latest is None else latest], float)
        mainshocks, _ = self.mainshocks(rng, clock, start, end, max_events)
        where = start, end, self.region
        return cascade(rng, mainshocks, self.triggering, magnitudes, *where, history, max_events=max_events)
