"""The likelihood with any of `taper`, `context` and `depth`."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.optimiser import Parameter
from omori.models.etas.fitting import Likelihood
from omori.process.pairs import Pairs
from omori.process.triggering.extended import SLOPES, VARIED, ExtendedTriggering
from omori.process.triggering.scaled_slopes import baseline_slopes, mass_slopes, with_baseline
from omori.support.arrays import Floats

EXTENSIONS = ("taper", "context", "depth")
_STEEPEST = {"K": 3.0, "d": 3.0, "c": 3.0, "p": 0.3}  # of a logarithm, for a standard deviation of a feature
_STEP = 1e-5


class ExtendedLikelihood(Likelihood):
    """Of the plain model's parameters, then tau and the `SLOPES`. `like` lends what is not searched for."""

    def __init__(self, events: Events, window: Window, settings: Mapping[str, Any], like: ExtendedTriggering):
        super().__init__(events, window, settings, like.ellipses, like.footprints, like.baseline is not None)
        self._like, self._width = like, 0 if like.context is None else like.context.width
        self._slopes = {name: cell for name, cell in SLOPES.items() if cell < len(VARIED) * self._width}

    @property
    def parameters(self) -> list[Parameter]:
        chosen, days = super().parameters, self.window.duration
        if self.settings["taper"]:
            unseen = "The catalog shows no end to the aftershocks: the model without a taper fits as well."
            chosen.append(Parameter("tau", 1e-4 * days, 100 * days, at_high=unseen))
        limits = {name: _STEEPEST[name[0]] / (2 if name.endswith("squared") else 1) for name in self._slopes}
        return chosen + [Parameter(name, -most, most, None) for name, most in limits.items()]

    def law(self, values: Any) -> ExtendedTriggering:
        slopes = None
        if self._slopes:
            slopes = np.zeros((self._width, len(VARIED)))
            slopes.flat[list(self._slopes.values())] = values[-len(self._slopes) :]
        tau = values[-1 - len(self._slopes)] if self.settings["taper"] else math.inf
        kept = {name: getattr(self._like, name) for name in ("context", "least", "depths")}
        return ExtendedTriggering(**vars(super().law(values)) | kept | {"tau": float(tau), "slopes": slopes})  # type: ignore[arg-type]

    def _assembled(
        self, law: ExtendedTriggering, sums: Floats, by_q: Any, by_share: Any, by_tau: Any, slopes: Floats
    ) -> Floats:
        """The derivatives in the parameters, from those in the columns of `extended_pairs.sums`."""
        total, by_d, by_c, by_p = sums[:4]
        rows = [total, by_c / law.c, sums[4], by_p / law.p, by_d / law.d, by_q, sums[5]]
        rows = with_baseline(law, rows + [by_share] * bool(self.footprints), slopes)
        more = [by_tau] * self.settings["taper"] + [sums[8 + cell] for cell in self._slopes.values()]
        return np.array([*self._searched(np.array(rows)), *more])

    def _rates(self, values: Floats, points: Events, pairs: Pairs, traced: Pairs | None) -> Floats:
        law = dataclasses.replace(self.law(values), K=1.0)
        sums = law.sums(self.events, points, self._shapes, pairs, traced)
        by_q, by_tau = sums[0] / (law.q - 1) - sums[6], sums[7] / law.tau**2
        return self._assembled(law, sums, by_q, sums[-1], by_tau, sums[-3:-1])

    def _integrals(self, values: Floats) -> Floats:
        law, events = dataclasses.replace(self.law(values), K=1.0), self.events
        own, m = law.of(events), law.excess(events.m)
        area, by_c, by_p = law.exposures(events, self.window)
        shares = mass_slopes(own, events, self._mass)
        mass, by_d, by_q, *by_share = shares * own.strength(events.m)
        held = by_d * (law.least_scale / own.scale(events.m)) ** 2
        by_d, by_q = by_d - held, by_q + held / (law.q - 1)
        each, by_tau = np.array([area * mass, area * by_d, by_c * own.c * mass, by_p * own.p * mass]), 0.0
        if self.settings["taper"]:
            longer = dataclasses.replace(law, tau=law.tau * (1 + _STEP)).exposures(events, self.window)[0]
            by_tau = (longer - area) @ mass / (law.tau * _STEP)
        sums = np.array(
            [*each.sum(axis=1), *(each[:2] @ m), 0.0, 0.0, *(each @ law.features(events)).T.ravel()]
        )
        slopes = baseline_slopes(own, events, area * shares[0])
        return self._assembled(law, sums, area @ by_q, sum(area @ one for one in by_share), by_tau, slopes)
