"""The one branching simulator, for parametric and fitted triggering.

It follows Algorithms S1 and S2 of Fox et al. (2016), a generation at a time, and keeps the true parents.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from omori.catalog.events import HISTORY, OVERFLOW, TARGET, Events
from omori.catalog.region import Region
from omori.process.backgrounds.kernel import Background
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

MAX_EVENTS = 2_000_000
Outside = Literal["drop", "hide", "keep"]


class RunawayError(OmoriError):
    """A cascade that grew past its limit."""


class Triggering(Protocol):
    """kappa(m) g(t) f(x, y). Lags are in days, and offsets in projected units."""

    def productivity(self, parents: Events) -> Floats:
        """Each parent's expected direct children, at any lag and distance."""

    def lag_cdf(self, lag: Floats) -> Floats:
        """The share of children born within `lag`, for lags from 0 to infinity."""

    def lag_quantile(self, share: Floats) -> Floats:
        """The inverse of `lag_cdf`."""

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        """The displacement of one child from each parent."""


class Magnitudes(Protocol):
    def sample(self, rng: np.random.Generator, n: int) -> Floats: ...


@record("observed_magnitudes")
class ObservedMagnitudes:
    """Drawn with replacement from a catalog."""

    values: Floats

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        return self.values[rng.integers(len(self.values), size=n)]


@record("gutenberg_richter")
class GutenbergRichter:
    """Density proportional to 10^(-b m), from `lowest` to `highest`."""

    lowest: float
    b_value: float
    highest: float = np.inf

    def sample(self, rng: np.random.Generator, n: int) -> Floats:
        beta = self.b_value * np.log(10)
        return self.lowest - np.log1p(rng.random(n) * np.expm1(-beta * (self.highest - self.lowest))) / beta


@dataclass(frozen=True)
class Simulation:
    """Simulated events and their history, in time order."""

    events: Events
    parent: Ints
    """The row of each event's true parent: -1 for background and history, -2 for a hidden parent."""
    generation: Ints
    """0 for background and history."""


def poisson_mainshocks(rng: np.random.Generator, background: Background, start: float, end: float) -> Events:
    """Background events from day `start` to day `end`, as yet without magnitudes."""
    n = rng.poisson(background.total * (end - start))
    return Events.of(rng.uniform(start, end, n), *background.sample(rng, n))


def cascade(
    rng: np.random.Generator,
    mainshocks: Events,
    triggering: Triggering,
    magnitudes: Magnitudes,
    start: float,
    end: float,
    region: Region | None,
    history: Events | None = None,
    outside: Outside = "drop",
    overflow_days: float = np.inf,
    annotate: Callable[[Events], Events] | None = None,
    max_events: int = MAX_EVENTS,
) -> Simulation:
    """Give `mainshocks` magnitudes, and add their descendants and those of `history`.

    `outside` says what becomes of an aftershock beyond `region`, or after `end`:

    - ``drop``: it does not happen. This is the process whose intensity an edge-corrected fit describes.
    - ``hide``: it has children of its own, but is not returned, like an event that a catalog leaves out.
    - ``keep``: it is returned as `OVERFLOW`, up to `overflow_days` after `end` (Algorithm S2).

    The direct children of history are drawn from `start` to `end` only, and under ``keep`` only inside the
    region. `annotate` adds to new events what their triggering needs, such as a strike.
    """

    def born(t: Floats, x: Any, y: Any) -> Events:
        events = Events.of(t, x, y, magnitudes.sample(rng, len(t)))
        return annotate(events) if annotate else events

    current = born(mainshocks.t, mainshocks.x, mainshocks.y)
    if history is not None:
        fixed = dataclasses.replace(history, role=np.full(len(history), HISTORY, np.int8))
        current = Events.join([fixed, current])
    generations, parents, done = [current], [np.full(len(current), -1)], 0
    allowed = max_events + len(current) - len(mainshocks)
    while len(current):
        from_history = current.role == HISTORY
        last = np.where(from_history | (outside != "keep"), end, end + overflow_days)
        low = triggering.lag_cdf(np.maximum(start - current.t, 0))
        span = triggering.lag_cdf(np.maximum(last - current.t, 0)) - low
        counts = rng.poisson(np.clip(triggering.productivity(current) * span, 0, 2 * allowed))
        if done + len(current) + counts.sum() > allowed:
            raise RunawayError(_runaway(triggering, generations, max_events))
        parent = np.repeat(np.arange(len(current)), counts)
        source = current[parent]
        lag = triggering.lag_quantile(low[parent] + span[parent] * rng.random(len(parent)))
        t = np.maximum(source.t + lag, np.maximum(np.nextafter(source.t, np.inf), start))
        x, y, inside = source.x, source.y, t < end
        if region is not None:
            dx, dy = triggering.offsets(rng, source)
            x, y = x + dx, y + dy
            inside &= region.contains(x, y)
        lives = inside | (outside == "hide") | ((outside == "keep") & ~from_history[parent])
        parents.append(done + parent[lives])
        done += len(current)
        current = born(t[lives], x[lives], y[lives])
        current.role[:] = np.where(inside[lives], TARGET, OVERFLOW)
        generations.append(current)
    return _in_time_order(generations, np.concatenate(parents), outside)


def _in_time_order(generations: list[Events], parent: Ints, outside: Outside) -> Simulation:
    events = Events.join(generations)
    generation = np.repeat(np.arange(len(generations)), [len(part) for part in generations])
    shown = np.flatnonzero((events.role != OVERFLOW) | (outside == "keep"))
    order = shown[np.argsort(events.t[shown], kind="stable")]
    row = np.full(len(events) + 1, -2)
    row[order], row[-1] = np.arange(len(order)), -1
    return Simulation(events[order], row[parent[order]], generation[order])


def _runaway(triggering: Triggering, generations: list[Events], max_events: int) -> str:
    events = Events.join(generations)
    simulated = events[events.role != HISTORY]
    ratio = triggering.productivity(simulated if len(simulated) else events).mean()
    verdict = (
        "at 1 or above, a cascade need never die out" if ratio >= 1 else "so close to 1, cascades can be huge"
    )
    if ratio < 0.9:
        verdict = "the model expects too many events for this window"
    return (
        f"the simulation was stopped on passing {max_events:,} events, in generation {len(generations)}. "
        f"Its branching ratio is {ratio:.3g}: {verdict}."
    )
