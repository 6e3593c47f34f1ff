"""Placing the simulated children of large shocks in their footprints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from omori.catalog.events import Events
from omori.process.triggering.footprints import Footprints, Trace, keys
from omori.process.triggering.power_law import scattered
from omori.support.arrays import Floats, Ints

Factors = Callable[[Events], Floats]
"""For each of some large shocks, a factor on the children in its footprint."""

_TRIES = 200  # a child that has not landed in the region by then keeps the place in it that it had
_ALIKE = 0.25  # in magnitude


class _Known(NamedTuple):
    """The real shocks, by magnitude and then time, and their kernels one after another."""

    keys: np.ndarray
    bounds: Ints
    offsets: np.ndarray
    """From the shock, as x + i y."""
    scales: Floats


@dataclass(frozen=True)
class Placer:
    """Moves a `share` of the large shocks' children.

    A real shock has the fullest of its `traces`. A simulated one borrows that of a real
    one of about its magnitude, turned at random and scaled to its zone. So simulated sequences are as patchy
    as real ones, which the bootstrap needs.
    """

    rule: Footprints
    share: float
    traces: Sequence[Trace]
    own: Factors | None = None

    def gains(self, parents: Events) -> Floats:
        """What the `own` factors make of each parent's productivity."""
        gains, rows = np.ones(len(parents)), np.flatnonzero(self.rule.holds(parents))
        if self.own is not None and len(rows):
            gains[rows] += self.share * (self.own(parents[rows]) - 1)
        return gains

    def __call__(self, rng: np.random.Generator, parents: Events, x: Floats, y: Floats) -> None:
        """Changes `x` and `y`, the places of one child of each of `parents`."""
        rule, rows = self.rule, np.flatnonzero(self.rule.holds(parents))
        if not len(rows := rows[rng.random(len(rows)) < 1 - (1 - self.share) / self.gains(parents)[rows]]):
            return
        shocks = parents[rows]
        x[rows], y[rows] = _scattered(rng, shocks.x, shocks.y, rule.gauge(shocks))
        inside = rule.region.contains(x[rows], y[rows])
        rows, kernels = rows[inside], self._kernels(rng, shocks[inside])
        for _ in range(_TRIES):
            new_x, new_y = _scattered(rng, *kernels)
            landed = rule.region.contains(new_x, new_y)
            x[rows[landed]], y[rows[landed]] = new_x[landed], new_y[landed]
            if landed.all():
                break
            rows, kernels = rows[~landed], kernels[:, ~landed]

    def _kernels(self, rng: np.random.Generator, shocks: Events) -> Floats:
        """One from each shock's footprint, or its own if that is outside. Rows are x, y and the scale."""
        rule, known = self.rule, self._known
        own = np.array([shocks.x, shocks.y, rule.first_scale(shocks.m)])
        if not len(known.keys):
            return own
        wanted, magnitudes = keys(shocks), known.keys.real
        donor = np.minimum(np.searchsorted(known.keys, wanted), len(magnitudes) - 1)
        real = known.keys[donor] == wanted
        # The last digits of a shock's time are random, and the same for all of its children.
        choice, angle = np.modf(np.abs(shocks.t) * [[1e5], [1e7]])[0]
        nearest = magnitudes[np.searchsorted((magnitudes[1:] + magnitudes[:-1]) / 2, shocks.m)]
        first, stop = (np.searchsorted(magnitudes, nearest + side) for side in (-_ALIKE, _ALIKE))
        donor = np.where(real, donor, first + (choice * (stop - first)).astype(int))
        ratio = rule.radius(shocks.m) / rule.radius(magnitudes[donor])
        kernel = rng.integers(known.bounds[donor], known.bounds[donor + 1])
        offsets = known.offsets[kernel] * ratio * np.exp(2j * np.pi * angle * ~real)
        x, y = shocks.x + offsets.real, shocks.y + offsets.imag
        scale = np.maximum(known.scales[kernel] * ratio**2, rule.finest**2)
        return np.where(rule.region.contains(x, y), [x, y, scale], own)

    @cached_property
    def _known(self) -> _Known:
        fullest = {(one.magnitude, one.t[0]): one for one in sorted(self.traces, key=lambda one: len(one.t))}
        traces = [fullest[key] for key in sorted(fullest)]
        return _Known(
            np.array([complex(*key) for key in sorted(fullest)]),
            np.cumsum([0, *(len(trace.t) for trace in traces)]),
            np.concatenate([[], *(one.x - one.x[0] + 1j * (one.y - one.y[0]) for one in traces)]),
            np.concatenate([[], *(trace.scale for trace in traces)]),
        )


def _scattered(rng: np.random.Generator, x: Floats, y: Floats, scale: Floats) -> tuple[Floats, Floats]:
    dx, dy = scattered(rng, scale, 2.0, len(x))
    return x + dx, y + dy
