"""Many simulated continuations of one history at a time: Algorithms B1 to B3 of Gordon (2017).

The law is that of `cascade` with ``outside="drop"``. The history's share of the work is done once, the
continuations advance a generation at a time together, and parents are not kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.process.backgrounds.kernel import Background
from omori.process.simulator import Magnitudes, RunawayError, Triggering
from omori.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Continuations:
    """The new events of several continuations, in no order."""

    events: Events
    catalog: Ints
    """The continuation that each event belongs to, counted from 0."""
    cut_short: Bools
    """For each continuation, whether it was stopped at the limit on events."""


Sampler = Callable[[np.random.Generator, int], Continuations]
"""Draws a number of independent continuations."""
Mainshocks = Callable[[np.random.Generator, int], tuple[Events, Ints]]
"""Draws the mainshocks of a number of continuations, without magnitudes, and says whose each is."""


def labelled(parts: Sequence[Events]) -> tuple[Events, Ints]:
    """Catalogs joined, and the number of each event's own."""
    return Events.join(parts), np.repeat(np.arange(len(parts)), [len(part) for part in parts])


def poisson(background: Background | float, start: float, end: float) -> Mainshocks:
    """Mainshocks from a background, or at a rate per day with no places."""

    def draw(rng: np.random.Generator, n: int) -> tuple[Events, Ints]:
        rate = background if isinstance(background, float | int) else background.total
        catalog = np.repeat(np.arange(n), rng.poisson(rate * (end - start), n))
        places = () if isinstance(background, float | int) else background.sample(rng, len(catalog))
        return Events.of(rng.uniform(start, end, len(catalog)), *places), catalog

    return draw


def cascades(
    mainshocks: Mainshocks,
    triggering: Triggering,
    magnitudes: Magnitudes,
    start: float,
    end: float,
    region: Region | None,
    history: Events,
    max_events: int,
    annotate: Callable[[Events], Events] | None = None,
) -> Sampler:
    """A sampler of `mainshocks`, their descendants and those of `history`, from day `start` to day `end`.

    A continuation that reaches about `max_events` is cut short there. The other arguments are `cascade`'s,
    but productivity must not depend on what `annotate` adds.
    """
    passed = triggering.lag_cdf(np.maximum(start - history.t, 0))
    within = np.maximum(triggering.lag_cdf(np.maximum(end - history.t, 0)) - passed, 0)
    expected = triggering.productivity(history) * within
    if not expected.sum() <= max_events:
        raise RunawayError(
            f"the events so far are expected to have {expected.sum():,.0f} direct aftershocks in the window, "
            f"and a simulation stops at {max_events:,}. Raise max_events."
        )

    def born(rng: np.random.Generator, t: Floats, x: Floats, y: Floats) -> Events:
        return Events(t, x, y, magnitudes.sample(rng, len(t)), np.zeros(len(t), np.int8))

    def repeated(events: Events, rows: Ints) -> Events:
        """Only the events that have children are annotated, each once. `rows` ascend."""
        if annotate is None:
            return events[rows]
        first = np.diff(rows, prepend=-1) > 0
        return annotate(events[rows[first]])[np.cumsum(first) - 1]

    def children(
        rng: np.random.Generator, source: Events, share: Floats, catalog: Ints
    ) -> tuple[Events, Ints]:
        """One child of each of `source`, at a quantile of the lag, without those that fall outside."""
        t = np.maximum(source.t + triggering.lag_quantile(share), start)
        x, y, inside = source.x, source.y, t < end
        if region is not None:
            dx, dy = triggering.offsets(rng, source)
            x, y = x + dx, y + dy
            inside &= region.contains(x, y)
        return born(rng, t[inside], x[inside], y[inside]), catalog[inside]

    def sample(rng: np.random.Generator, n: int) -> Continuations:
        # The children of n copies of a parent are those of one n times as productive, dealt at random.
        parent = np.repeat(np.arange(len(history)), rng.poisson(n * expected))
        share = passed[parent] + within[parent] * rng.random(len(parent))
        inherited, heirs = children(rng, repeated(history, parent), share, rng.integers(n, size=len(parent)))
        fresh, owners = mainshocks(rng, n)
        current = Events.join([inherited, born(rng, fresh.t, fresh.x, fresh.y)])
        generations, catalogs = [current], [catalog := np.concatenate([heirs, owners])]
        room, cut_short = np.full(n, max_events), np.zeros(n, bool)
        while len(current):
            room = np.where(cut_short, 0, np.maximum(room - np.bincount(catalog, minlength=n), 0))
            span = triggering.lag_cdf(end - current.t)
            counts = rng.poisson(np.clip(triggering.productivity(current) * span, 0, 2 * max_events))
            wanted = np.bincount(catalog, counts, n)
            if (over := wanted > room).any():
                cut_short |= over
                counts = rng.binomial(counts, np.minimum(room / np.maximum(wanted, 1), 1)[catalog])
            parent = np.repeat(np.arange(len(current)), counts)
            share = span[parent] * rng.random(len(parent))
            current, catalog = children(rng, repeated(current, parent), share, catalog[parent])
            generations.append(current)
            catalogs.append(catalog)
        return Continuations(Events.join(generations), np.concatenate(catalogs), cut_short)

    return sample
