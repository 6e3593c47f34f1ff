"""An event's context: how busy its place was when it came, and how far from earlier events it lay.

- `rate` is the log of a plain ETAS rate at its own time and place.
- `spacing` is the log of the distance to its eighth nearest earlier event.
- `offset` is the mean of log(s + r^2) over its possible parents, each weighted by its part of that rate.

Each is standardised, clipped at 2.5 and rounded to a half. The last feature is the square of the first.
"""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats, Ints
from omori.support.latest import keeps_latest
from omori.support.records import record

FEATURES = ("rate", "spacing", "offset", "rate_squared")
_RANK, _LEAF = 8, 256
_CLIP = 2.5
_MOST_DONORS, _CHOICES = 20_000, 8
_GENERATIONS, _SAMPLE = 12, 2000


@record("context", kw_only=True)
class Context:
    """A simulated event does not get the context that its catalog would give it, which would feed back on
    itself. It takes that of a like event of the fit. So a simulation is a plain branching process with a few
    types of event, each about as common as it was.
    """

    reference: EtasTriggering
    floor: float
    """The mean background rate, per day and unit area."""
    least: float
    """Added to distances, which may be 0."""
    centre: Floats
    spread: Floats
    mainshocks: Floats
    """For background events of the fit: x, y and the context."""
    aftershocks: Floats
    """For the others: the `_kinship` to their likeliest parents, and the context."""
    usual: float = 0.0
    """The offset of an event that the background accounts for."""

    @property
    def width(self) -> int:
        """The number of `FEATURES`. A stored fit may have only the first two."""
        return self.mainshocks.shape[1] - 2

    @classmethod
    def learn(
        cls, events: Events, p_background: Floats, parent: Ints, law: EtasTriggering, floor: float
    ) -> tuple["Context", Events]:
        """From a plain fit; and its events with their contexts."""
        least = law.d**0.5 / 100
        sums, targets = _sums(events, law), events.is_target
        weight, total = (sums / (sums[0] + floor))[:, targets].sum(axis=1)
        raw = _features(events, sums, floor, least, usual := float(total / max(weight, 1e-300)))
        known = raw[targets & np.isfinite(raw[:, 1])]
        centre, spread = known.mean(axis=0), np.maximum(known.std(axis=0), 1e-6)
        context = _standard(raw, centre, spread)
        events, triggered = dataclasses.replace(events, context=context), targets & (parent >= 0)
        first, later = (
            rows[:: 1 + len(rows) // _MOST_DONORS]
            for rows in map(
                np.flatnonzero, (targets & (p_background >= min(0.5, p_background.max())), triggered)
            )
        )
        return cls(
            reference=law,
            floor=floor,
            least=least,
            centre=centre,
            spread=spread,
            mainshocks=np.column_stack([events.x, events.y, context])[first],
            aftershocks=np.hstack([_kinship(events[parent[later]], events[later]), context[later]]),
            usual=usual,
        ), events

    def recall(self, events: Events) -> Events:
        """With contexts, each from the earlier of these events."""
        return self._found(events) if events.context is None else events

    @keeps_latest
    def _found(self, events: Events) -> Events:
        raw = _features(events, _sums(events, self.reference), self.floor, self.least, self.usual)
        context = _standard(raw[:, : len(self.centre)], self.centre, self.spread)
        return dataclasses.replace(events, context=context[:, : self.width])

    def draw(self, rng: np.random.Generator, born: Events, parents: Events | None) -> Events:
        if parents is None or not len(self.aftershocks):
            donors, tree, keys = self.mainshocks, self._trees[0], np.column_stack([born.x, born.y])
        else:
            donors, tree, keys = self.aftershocks, self._trees[1], _kinship(parents, born)
        count = min(_CHOICES, len(donors))
        near = tree.query(keys, [*range(1, count + 1)])[1][
            np.arange(len(born)), rng.integers(count, size=len(born))
        ]
        return dataclasses.replace(born, context=donors[near, -self.width :])

    def settled(
        self, law: EtasTriggering, magnitudes: Floats, chances: Floats, days: float
    ) -> tuple[Floats, Floats]:
        """The contexts of a late generation, whose parents have these magnitudes, and their shares.

        A busy context begets busy ones, so these can be far more productive than the average one. They are
        found by power iteration, on samples that are the same in every call.
        """
        rng = np.random.default_rng(0)
        contexts = np.vstack([donors[:, -self.width :] for donors in (self.mainshocks, self.aftershocks)])
        for _ in range(_GENERATIONS):
            distinct, counts = np.unique(contexts, axis=0, return_counts=True)
            types = in_contexts(distinct, law.m0)
            soon = law.of(types).lag_cdf(np.full(len(types), days))
            born = counts * law.productivity(types) * soon
            rows = rng.choice(len(types), _SAMPLE, p=born / born.sum())
            parents = in_contexts(distinct[rows], rng.choice(magnitudes, _SAMPLE, p=chances))
            lags = law.of(parents).lag_quantile(rng.random(_SAMPLE) * soon[rows])
            contexts = np.asarray(self.draw(rng, Events.of(lags, 0.0, 0.0), parents).context)
        distinct, counts = np.unique(contexts, axis=0, return_counts=True)
        return distinct, counts / _SAMPLE

    @cached_property
    def _trees(self) -> list[Any]:
        from scipy.spatial import KDTree

        return [KDTree(donors[:, : -self.width]) for donors in (self.mainshocks, self.aftershocks)]


def in_contexts(contexts: Floats, magnitude: Any) -> Events:
    """An event on day 0 for each row."""
    return dataclasses.replace(Events.of(np.zeros(len(contexts)), 0.0, 0.0, magnitude), context=contexts)


def _kinship(parents: Events, children: Events) -> Floats:
    """The parent's context and magnitude, and the log of the lag, on like scales."""
    assert parents.context is not None
    lag = np.log(np.clip(children.t - parents.t, 1e-9, 1e9))
    return np.column_stack([parents.context[:, :3], np.nan_to_num(parents.m), lag / 3])


def _sums(events: Events, law: EtasTriggering) -> Floats:
    """Rows: the triggered rate at each event, and that sum weighted by log((s + r^2) / d)."""
    if not len(events):
        return np.empty((2, 0))
    total, by_m, *_, by_spread = law.sums(events, events)[:7]
    return np.array([total, by_spread + law.gamma * by_m])


def _features(events: Events, sums: Floats, floor: float, least: float, usual: float) -> Floats:
    rate, apart = sums[0] + floor, spacing(events.x, events.y) + least
    return np.column_stack([np.log(rate), np.log(apart), (sums[1] + floor * usual) / rate])


def _standard(raw: Floats, centre: Floats, spread: Floats) -> Floats:
    context = np.round(2 * np.clip((raw - centre) / spread, -_CLIP, _CLIP)) / 2
    return np.column_stack([context, context[:, 0] ** 2])


def spacing(x: Floats, y: Floats) -> Floats:
    """The distance from each point to the eighth nearest of those before it, or infinity.

    The later half of a run asks a tree of the earlier half, and so on within each half.
    """
    from scipy.spatial import KDTree

    points, nearest = np.column_stack([x, y]), np.full((len(x), _RANK), np.inf)
    runs = [(0, len(x))]
    while runs:
        first, stop = runs.pop()
        if stop - first <= _LEAF:
            rows = slice(first, stop)
            found = np.hypot(x[rows, None] - x[rows], y[rows, None] - y[rows])
            found[np.triu_indices(stop - first)] = np.inf
        else:
            rows = slice(middle := (first + stop) // 2, stop)
            found = KDTree(points[first:middle]).query(points[rows], _RANK)[0]
            runs += [(first, middle), (middle, stop)]
        nearest[rows] = np.partition(np.hstack([nearest[rows], found]), _RANK - 1)[:, :_RANK]
    return nearest.max(axis=1)
