"""What a fitted model may be able to do. Later stages are written against these, and not against kinds."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Protocol, Self, runtime_checkable

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.estimation.model import Model
from omori.process.magnitudes import Magnitudes
from omori.process.simulator import MAX_EVENTS, Cascade, Sampler, Simulation
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError


class Declusters(Model):
    """It tells which event triggered which."""

    lack: ClassVar[str] = "does not tell which event triggered which"

    @abstractmethod
    def likeliest_parents(self) -> tuple[Ints, Floats]:
        """For each of `events`, the row of its likeliest parent (-1 if none) and that parent's probability.

        Only the events whose `p_background` is below one half need an answer.
        """

    def sample_background(self, rng: np.random.Generator) -> Bools:
        """Which of `events` are background, in one random declustering (Zhuang et al. 2002)."""
        return rng.random(len(self.events)) < self.p_background


class HasIntensity(Model):
    """It gives a rate at any time and place. `events` are the possible parents: by default, its own."""

    lack: ClassVar[str] = "has no rate at a time and place"

    @abstractmethod
    def intensity(self, t: Floats, x: Any = np.nan, y: Any = np.nan, events: Events | None = None) -> Floats:
        """Events per day and unit area at points. A model of time alone gives events per day."""

    @abstractmethod
    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        """The integral of `intensity` between successive `times` (rows) over each cell (columns).

        Cells lie inside the region. With none, there is one column: the whole region.
        """

    def intensity_grid(self, times: Floats, x: Floats, y: Floats) -> Floats:
        """`intensity` at each time (rows) and place (columns)."""
        count = len(times)
        rates = self.intensity(np.repeat(times, len(x)), np.tile(x, count), np.tile(y, count))
        return rates.reshape(count, -1)


class TransformsTime(Model):
    """It gives the transformed time of Ogata (1988), and the way back."""

    lack: ClassVar[str] = "does not transform time"

    @abstractmethod
    def transform(self, t: Floats) -> Floats:
        """The integral of the intensity from day 0 to each time."""

    @abstractmethod
    def inverse_transform(self, tau: Floats) -> Floats: ...


class Simulates(Model):
    """It runs forward in time, which the bootstrap and forecasts need."""

    lack: ClassVar[str] = "cannot simulate forward"

    @abstractmethod
    def cascade(self, start: float, history: Events | None, magnitudes: Magnitudes) -> Cascade:
        """The process from day `start` on, for a `history` that is complete up to then."""

    def simulate(
        self,
        rng: np.random.Generator,
        start: float,
        end: float,
        history: Events | None = None,
        magnitudes: Magnitudes | None = None,
        max_events: int = MAX_EVENTS,
    ) -> Simulation:
        """Events in the region from `start` to `end`. Magnitudes default to the observed."""
        cascade = self.cascade(start, history, magnitudes or self.observed_magnitudes)
        return cascade.simulate(rng, start, end, history, max_events)

    def continuations(
        self, start: float, end: float, history: Events, magnitudes: Magnitudes, max_events: int
    ) -> Sampler:
        """Draws many of what `simulate` draws one of."""
        return self.cascade(start, history, magnitudes).sampler(start, end, history, max_events)

    def late_contexts(self, magnitudes: Floats, chances: Floats, days: float) -> list[tuple[Floats, Floats]]:
        """If parents have contexts: mixtures of them that a cascade of `days` can settle in, with shares."""
        return []

    def replicate(self, rng: np.random.Generator, max_events: int = MAX_EVENTS) -> Events:
        """A catalog for the bootstrap: the window again, with the same history."""
        drawn = self.replicated(rng).simulate(rng, 0.0, self.window.duration, self.events.history, max_events)
        return self.as_recorded(rng, drawn.events)

    def replicated(self, rng: np.random.Generator) -> Cascade:
        """The process of one such catalog."""
        return self.cascade(0.0, self.events.history, self.observed_magnitudes)

    def as_recorded(self, rng: np.random.Generator, events: Events) -> Events:
        """Without the events that the network would have missed."""
        return events if self.detected is None else events[self.detected.detection.thin(rng, events)]

    def tests(self) -> dict[str, float]:
        """Scores that grow with the evidence against a simpler model. The bootstrap gives their p-values."""
        return {}

    def refit_null(self, rng: np.random.Generator, max_events: int = MAX_EVENTS) -> Self:
        """The same estimator on a catalog drawn from that simpler model. A kind with `tests` defines it."""
        raise NotImplementedError


@runtime_checkable
class HasStrikes(Protocol):
    """It may know the direction of faulting."""

    @property
    def has_strikes(self) -> bool: ...

    def strike_at(self, x: Floats, y: Floats) -> Floats:
        """The local strike at any places, in radians anticlockwise from the x axis."""


def able(model: Model, ability: Any, purpose: str) -> Any:
    """The model, if it has an ability. `purpose` ends the error, as in "so it cannot forecast"."""
    if not isinstance(model, ability):
        raise OmoriError(f"a model of the kind {model.kind} {ability.lack}, {purpose}.")
    return model
