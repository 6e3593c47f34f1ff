"""ETAS triggering with any of a taper, a parent's context and depth."""

import dataclasses
from collections.abc import Iterator
from itertools import product
from typing import Any, ClassVar

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.kernels import extended_pairs
from omori.process.depths import Depths
from omori.process.pairs import Guide, Pairs
from omori.process.triggering.context import FEATURES, Context
from omori.process.triggering.tapered import TaperedTriggering
from omori.support.arrays import Floats, Ints
from omori.support.records import record

VARIED = ("K", "d", "c", "p")
"""The parameters whose logarithms are linear in a parent's context."""
SLOPES = {
    f"{name}_by_{feature}": cell
    for cell, (feature, name) in enumerate(product(FEATURES, VARIED))
    if feature != "offset" or name in ("K", "d")
}
"""Each one's place among a law's `slopes`. The offset says little of the decay, and so few decays differ."""


@record("extended_triggering")
class ExtendedTriggering(TaperedTriggering):
    """Its own parameters are those of a parent in an average context, or with none."""

    _kernels: ClassVar[Any] = extended_pairs

    context: Context | None = None
    slopes: Floats | None = None
    """A row for each feature of a context, and a column for each of `VARIED`."""
    depths: Depths | None = None

    @property
    def _width(self) -> int:
        return 0 if self.slopes is None else len(self.slopes)

    @property
    def _columns(self) -> int:
        return extended_pairs.COLUMNS + len(VARIED) * self._width

    def features(self, parents: Events) -> Floats:
        """A row for each parent, and a column for each row of `slopes`."""
        if self.slopes is None or parents.context is None:
            return np.zeros((len(parents), self._width))
        return parents.context

    def of(self, parents: Events) -> TaperedTriggering:
        own = {field.name: getattr(self, field.name) for field in dataclasses.fields(TaperedTriggering)}
        if self.slopes is not None:
            factors = np.exp(self.features(parents) @ self.slopes).T
            own |= {name: own[name] * factor for name, factor in zip(VARIED, factors, strict=True)}
        return TaperedTriggering(**own)

    def _classes(self, parents: Events) -> Iterator[tuple[Ints, TaperedTriggering, Floats]]:
        """The rows of the parents that share one of the few decays, its law with K = 1, and their K."""
        own = self.of(parents)
        k, c, p = (np.broadcast_to(value, len(parents)) for value in (own.K, own.c, own.p))
        decays, which = np.unique(c + 1j * p, return_inverse=True)
        for number, decay in enumerate(decays):
            rows = np.flatnonzero(which == number)
            yield rows, dataclasses.replace(own, K=1.0, c=decay.real, p=decay.imag, d=self.d), k[rows]

    def productivity(self, parents: Events) -> Floats:
        return self.of(parents).kappa(parents.m)

    def offsets(self, rng: np.random.Generator, parents: Events) -> tuple[Floats, Floats]:
        return self.of(parents).offsets(rng, parents)

    def shares(self, parents: Events, region: Any) -> Floats:
        return self.of(parents).shares(parents, region)

    def exposures(self, parents: Events, window: Window) -> tuple[Floats, Floats, Floats]:
        out, times = np.empty((3, len(parents))), Events.of(parents.t)
        for rows, law, _ in self._classes(parents):
            out[:, rows] = law.exposures(times[rows], window)
        return out[0], out[1], out[2]

    def in_time(self, parents: Events, t: Floats, shares: Floats | float = 1.0) -> Floats:
        each = np.broadcast_to(shares, len(parents))
        parts = (law.in_time(parents[rows], t, k * each[rows]) for rows, law, k in self._classes(parents))
        return sum(parts, 0.0 * t)

    def expected(self, parents: Events, times: Floats, shares: Floats) -> Floats:
        classes = self._classes(parents)
        parts = (law.expected(parents[rows], times, k[:, None] * shares[rows]) for rows, law, k in classes)
        return sum(parts, np.zeros((len(times) - 1, shares.shape[1])))

    def guide(self, parents: Events, shapes: Floats | None = None) -> Guide:
        return dataclasses.replace(self.of(parents), c=self.c, p=self.p).guide(parents, shapes)

    def _without_slopes_in_space(self, sums: Floats) -> None:
        sums[1:-3:4], sums[6] = 0.0, sums[0] / (self.q - 1)

    def _shock_rates(self, shocks: Events, which: Ints, points: Events, rows: Ints, traced: Floats) -> Floats:
        rates = super()._shock_rates(shocks, which, points, rows, traced)
        return rates if self.depths is None else rates * self.depths.of_pairs(shocks, which, points, rows)

    def _table(self, parents: Events, shapes: Floats | None) -> Floats:
        own, n = self.of(parents), len(parents)
        decay = [np.broadcast_to(value, n) for value in (own.c, own.p)]
        depths = np.empty((0, n)) if self.depths is None else self.depths.of_parents(parents).T
        return np.vstack([own._table(parents, shapes), *decay, *depths, self.features(parents).T])

    def _over(self, pairs: Pairs, kernel: Any, table: Floats, points: Events, columns: int) -> Floats:
        depths = [] if self.depths is None else [self.depths.of_children(points)]
        at = np.column_stack([points.x, points.y, points.t, *depths])
        law = float(self.q), 1 / float(self.tau), self.least_scale, self._shocks
        return pairs.sums(kernel, table, at, columns, law).T
