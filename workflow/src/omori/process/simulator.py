"""The one branching simulator.

It follows Algorithms S1 and S2 of Fox et al. (2016), and B1 to B3 of Gordon (2017). Any number of catalogs
advance together, a generation at a time, and the history's share of the work is done once for them all.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from omori.catalog.events import HISTORY, OVERFLOW, TARGET, Events
from omori.catalog.region import Region
from omori.process.magnitudes import Magnitudes
from omori.process.triggering.base import Offspring
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError

MAX_EVENTS = 2_000_000
Outside = Literal["drop", "hide", "keep"]
"""What becomes of an aftershock beyond the region, or after the end.

- ``drop``: it does not happen. This is the process whose intensity an edge-corrected fit describes.
- ``hide``: it has children of its own, but is not returned, like an event that a catalog leaves out.
- ``keep``: it is returned as `OVERFLOW` (Algorithm S2), unless its parent is history.
"""
Mainshocks = Callable[[np.random.Generator, int, float, float], tuple[Events, Ints]]
"""Draws the mainshocks of a number of catalogs between two days, and says whose each is."""


class Marks(Protocol):
    """A further column of the events, such as depth."""

    def recall(self, events: Events) -> Events:
        """Real events, with the column."""

    def draw(self, rng: np.random.Generator, born: Events, parents: Events | None) -> Events:
        """New events, with the column. Mainshocks have no `parents`."""


class RunawayError(OmoriError):
    """A cascade that grew past its limit."""


@dataclass(frozen=True)
class Continuations:
    """The new events of several catalogs, a generation after another."""

    events: Events
    catalog: Ints
    """The catalog that each event belongs to, counted from 0."""
    cut_short: Bools
    """For each catalog, whether it was stopped at the limit on events."""
    parent: Ints
    """A row of the history followed by `events`, or -1 for a mainshock."""
    generation: Ints


@dataclass(frozen=True)
class Simulation:
    """One simulated catalog and its history, in time order."""

    events: Events
    parent: Ints
    """The row of each event's true parent: -1 for background and history, -2 for a hidden parent."""
    generation: Ints
    """0 for background and history."""


Sampler = Callable[[np.random.Generator, int], Continuations]
"""Draws a number of independent catalogs."""


def fixed_mainshocks(events: Events) -> Mainshocks:
    """The same mainshocks in every catalog."""
    rows = np.arange(len(events))
    return lambda rng, n, start, end: (events[np.tile(rows, n)], np.repeat(np.arange(n), len(rows)))


@dataclass(frozen=True)
class Cascade:
    """Mainshocks, and the descendants of those and of a history. Without a `region`, they have no places."""

    mainshocks: Mainshocks
    triggering: Offspring
    magnitudes: Magnitudes
    region: Region | None
    outside: Outside = "drop"
    overflow_days: float = np.inf
    """How long after the end ``keep`` goes on."""
    annotate: Callable[[Events], Events] | None = None
    """Adds to parents what the offsets of their children depend on, such as a strike."""
    marks: tuple[Marks, ...] = ()
    lags: Callable[[Any, Events], Offspring] = lambda law, parents: law
    """The law of the lags after some parents, if that differs between them."""
    move: Callable[[np.random.Generator, Events, Floats, Floats], None] | None = None
    """Given the parents and the places of their children, it changes some of those places."""
    gains: Callable[[Events], Floats | float] = lambda parents: 1.0
    """A factor on each parent's productivity."""

    def productivity(self, parents: Events) -> Floats:
        return self.gains(parents) * self.triggering.productivity(parents)

    def sampler(
        self, start: float, end: float, history: Events | None = None, max_events: int = MAX_EVENTS
    ) -> Sampler:
        """Catalogs from day `start` to day `end`. One that reaches about `max_events` is cut short there."""
        return _Sampler(self, start, end, self._as_history(history), max_events)

    def simulate(
        self,
        rng: np.random.Generator,
        start: float,
        end: float,
        history: Events | None = None,
        max_events: int = MAX_EVENTS,
    ) -> Simulation:
        """One catalog, with its true parents. It is an error to reach `max_events`."""
        drawn, history = self.sampler(start, end, history, max_events)(rng, 1), self._as_history(history)
        if drawn.cut_short[0]:
            ratio = self.triggering.productivity(drawn.events).mean()
            verdict = "so close to 1, cascades can be huge"
            if ratio >= 1:
                verdict = "at 1 or above, a cascade need never die out"
            elif ratio < 0.9:
                verdict = "the model expects too many events for this window"
            raise RunawayError(
                f"the simulation was stopped on passing {max_events:,} events, in generation "
                f"{drawn.generation.max()}. Its branching ratio is {ratio:.3g}: {verdict}."
            )
        events, before = Events.join([history, drawn.events]), np.zeros(len(history), int)
        shown = np.flatnonzero((events.role != OVERFLOW) | (self.outside == "keep"))
        order = shown[np.argsort(events.t[shown], kind="stable")]
        row = np.full(len(events) + 1, -2)
        row[order], row[-1] = np.arange(len(order)), -1
        parent, generation = np.append(before - 1, drawn.parent), np.append(before, drawn.generation)
        return Simulation(events[order], row[parent[order]], generation[order])

    def _as_history(self, events: Events | None) -> Events:
        events = Events.of([]) if events is None else events
        for marks in self.marks:
            events = marks.recall(events)
        return dataclasses.replace(events, role=np.full(len(events), HISTORY, np.int8))


class _Sampler:
    def __init__(self, cascade: Cascade, start: float, end: float, history: Events, max_events: int):
        self._cascade, self._law, self._history = cascade, cascade.triggering, history
        self._start, self._end, self._most = start, end, max_events
        self._last = end + cascade.overflow_days if cascade.outside == "keep" else end
        lags = self._lags(history)
        self._passed = lags.lag_cdf(np.maximum(start - history.t, 0))
        self._within = np.maximum(lags.lag_cdf(np.maximum(end - history.t, 0)) - self._passed, 0)
        self._expected = cascade.productivity(history) * self._within
        if not self._expected.sum() <= max_events:
            raise RunawayError(
                f"the events so far are expected to have {self._expected.sum():,.0f} direct aftershocks in "
                f"the window, and a simulation stops at {max_events:,}. Raise max_events."
            )

    def __call__(self, rng: np.random.Generator, n: int) -> Continuations:
        fresh, catalog = self._cascade.mainshocks(rng, n, self._start, self._end)
        current = self._born(rng, fresh.t, fresh.x, fresh.y, np.ones(len(fresh), bool), None)
        generations, catalogs, parents = [current], [catalog], [np.full(len(current), -1)]
        # The children of n copies of a parent are those of one n times as productive, dealt at random.
        old = np.repeat(np.arange(len(self._history)), rng.poisson(n * self._expected))
        heirs = rng.integers(n, size=len(old))
        room, cut_short, first = self._most - np.bincount(heirs, minlength=n), np.zeros(n, bool), 0
        most = 2 * self._most
        while len(current) or len(old):
            room = np.where(cut_short, 0, np.maximum(room - np.bincount(catalog, minlength=n), 0))
            span = self._lags(current).lag_cdf(np.maximum(self._last - current.t, 0))
            counts = rng.poisson(np.minimum(np.maximum(self._cascade.productivity(current) * span, 0), most))
            wanted = np.bincount(catalog, counts, n)
            if (over := wanted > room).any():
                cut_short |= over
                counts = rng.binomial(counts, np.minimum(room / np.maximum(wanted, 1), 1)[catalog])
            new, draws = np.arange(len(current)).repeat(counts), rng.random(len(old) + counts.sum())
            source, share, catalog = self._repeated(current, new), span[new] * draws[len(old) :], catalog[new]
            parent, first = len(self._history) + first + new, first + len(current)
            if len(old):
                source = Events.join([self._repeated(self._history, old), source])
                share = np.append(self._within[old] * draws[: len(old)] + self._passed[old], share)
                parent, catalog = np.append(old, parent), np.append(heirs, catalog)
                room, old = room + np.bincount(heirs, minlength=n), old[:0]
            current, lives = self._children(rng, source, share)
            generations.append(current)
            catalogs.append(catalog := catalog[lives])
            parents.append(parent[lives])
        generation = np.repeat(np.arange(len(generations)), [*map(len, generations)])
        events, catalog = Events.join(generations), np.concatenate(catalogs)
        return Continuations(events, catalog, cut_short, np.concatenate(parents), generation)

    def _lags(self, parents: Events) -> Offspring:
        return self._cascade.lags(self._law, parents)

    def _born(
        self, rng: np.random.Generator, t: Floats, x: Floats, y: Floats, inside: Bools, parents: Events | None
    ) -> Events:
        role = np.where(inside, np.int8(TARGET), np.int8(OVERFLOW))
        born = Events(t, x, y, self._cascade.magnitudes.sample(rng, len(t)), role)
        for marks in self._cascade.marks:
            born = marks.draw(rng, born, parents)
        return born

    def _repeated(self, events: Events, rows: Ints) -> Events:
        """Only the events that have children are annotated, each once. `rows` ascend."""
        if self._cascade.annotate is None:
            return events[rows]
        first = np.diff(rows, prepend=-1) > 0
        return self._cascade.annotate(events[rows[first]])[np.cumsum(first) - 1]

    def _children(self, rng: np.random.Generator, source: Events, share: Floats) -> tuple[Events, Bools]:
        """A child of each of `source`, at a quantile of the lag; and which of them come to be."""
        earliest = np.maximum(np.nextafter(source.t, np.inf), self._start)
        t = np.maximum(source.t + self._lags(source).lag_quantile(share), earliest)
        region, outside, inside = self._cascade.region, self._cascade.outside, t < self._end
        if region is None:
            x = y = np.full(len(t), np.nan)
        else:
            dx, dy = self._law.offsets(rng, source)
            x, y = source.x + dx, source.y + dy
            if self._cascade.move is not None:
                self._cascade.move(rng, source, x, y)
            inside &= region.contains(x, y)
        lives = inside | (source.role != HISTORY if outside == "keep" else outside == "hide")
        parents = source[lives] if self._cascade.marks else None
        return self._born(rng, t[lives], x[lives], y[lives], inside[lives], parents), lives
