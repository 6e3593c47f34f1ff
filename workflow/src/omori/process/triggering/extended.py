"""ETAS triggering with any of a taper, a parent's context and depth."""

import dataclasses
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.kernels import extended_pairs
from omori.process.depths import Depths
from omori.process.pairs import Guide, Pairs
from omori.process.triggering.context import Context
from omori.process.triggering.tapered import TaperedTriggering
from omori.support.arrays import Floats, Ints
from omori.support.records import record

VARIED = ("K", "d", "c", "p")
"""The parameters whose logarithms are linear in a parent's context."""


@record("extended_triggering")
class ExtendedTriggering(TaperedTriggering):
    """Its own parameters are those of a parent in an average context, or with none."""

    _kernels: ClassVar[Any] = extended_pairs
    _columns: ClassVar[int] = 19

    context: Context | None = None
    slopes: Floats | None = None
    """A row for each of the two features of a context, and a column for each of `VARIED`."""
    depths: Depths | None = None

    def _in(self, context: Floats) -> TaperedTriggering:
        own = {field.name: getattr(self, field.name) for field in dataclasses.fields(TaperedTriggering)}
        if self.slopes is not None:
            factors = np.exp(context @ self.slopes).T
            own |= {name: own[name] * factor for name, factor in zip(VARIED, factors, strict=True)}
        return TaperedTriggering(**own)

    def of(self, parents: Events) -> TaperedTriggering:
        return self._in(_context(parents))

    def _classes(self, parents: Events) -> Iterator[tuple[Ints, TaperedTriggering]]:
        """The rows of the parents that share a context, of which there are few, and their law."""
        contexts, which = np.unique(_context(parents) @ np.array([1, 1j]), return_inverse=True)
        for number, context in enumerate(contexts):
            yield np.flatnonzero(which == number), self._in(np.array([context.real, context.imag]))

    def productivity(self, parents: Events) -> Floats:
        return self.of(parents).kappa(parents.m)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        return self.of(parents).offsets(rng, parents)

    def shares(self, parents: Events, region: Any) -> Floats:
        return self.of(parents).shares(parents, region)

    def exposures(self, parents: Events, window: Window) -> tuple[Floats, Floats, Floats]:
        out, times = np.empty((3, len(parents))), Events.of(parents.t)
        for rows, law in self._classes(parents):
            out[:, rows] = law.exposures(times[rows], window)
        return out[0], out[1], out[2]

    def in_time(self, parents: Events, t: Floats, shares: Floats | float = 1.0) -> Floats:
        each = np.broadcast_to(shares, len(parents))
        return sum(
            (law.in_time(parents[rows], t, each[rows]) for rows, law in self._classes(parents)), 0.0 * t
        )

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        parts = (law.expected(parents[rows], times, shares[rows]) for rows, law in self._classes(parents))
        return sum(parts, np.zeros((len(times) - 1, shares.shape[1])))

    def guide(self, parents: Events, shapes: Floats | None = None) -> Guide:
        return dataclasses.replace(self.of(parents), c=self.c, p=self.p).guide(parents, shapes)

    def _without_slopes_in_space(self, sums: Floats) -> None:
        sums[[1, 5, 9, 13]], sums[14] = 0.0, sums[0] / (self.q - 1)

    def _shock_rates(self, shocks: Events, which: Ints, points: Events, rows: Ints, traced: Floats) -> Floats:
        rates = super()._shock_rates(shocks, which, points, rows, traced)
        return rates if self.depths is None else rates * self.depths.of_pairs(shocks, which, points, rows)

    def _table(self, parents: Events, shapes: Floats | None) -> Floats:
        own, n = self.of(parents), len(parents)
        decay = [np.broadcast_to(value, n) for value in (own.c, own.p)]
        depths = np.empty((0, n)) if self.depths is None else self.depths.of_parents(parents).T
        return np.vstack([own._table(parents, shapes), *decay, _context(parents).T, *depths])

    def _over(self, pairs: Pairs, kernel: Any, table: Floats, points: Events, columns: int) -> Floats:
        depths = [] if self.depths is None else [self.depths.of_children(points)]
        at = np.column_stack([points.x, points.y, points.t, *depths])
        return pairs.sums(kernel, table, at, columns, (float(self.q), 1 / float(self.tau), self._shocks)).T


def _context(parents: Events) -> Floats:
    return np.zeros((len(parents), 2)) if parents.context is None else parents.context
