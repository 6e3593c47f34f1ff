"""The own productivities of the large shocks in a forecast's history. See `estimation.own_productivity`."""

from typing import Any

import numpy as np
from scipy import special

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.own_productivity import courses
from omori.process.triggering import footprints
from omori.process.triggering.footprint_draws import Factors
from omori.support.arrays import Floats
from omori.support.records import record

_STRATA = 10  # so that the first few draws already cover each factor's law evenly
_FURTHER = 0.1 * np.log(10)
"""In log z, for all that is taken as fitted, such as the shock's decay. `omori aftershocks` has the same."""


@record("shock_draws", kw_only=True)
class ShockDraws:
    """Each factor is lognormal, with its posterior's mean and a little more spread. Columns are shocks."""

    keys: np.ndarray
    """Those of `footprints.keys`, in the order of time."""
    days: Floats
    """The starts of the windows, which are the rows of `means` and `spreads`."""
    means: Floats
    spreads: Floats
    normals: Floats
    """A row for each draw, in opposite pairs."""

    @classmethod
    def draw(
        cls, rng: np.random.Generator, model: Hawkes, history: Events, days: Floats, draws: int
    ) -> "ShockDraws | None":
        """None if no shock has a footprint."""
        model = model.with_later_footprints()
        if model.footprints is None or not (found := courses(model, history, days)):
            return None
        rows = [(course, np.searchsorted(course.days, days)) for course in found.values()]
        # Shock after shock, so that no draw depends on the shocks of later windows.
        order, within = rng.random((len(found), -(-draws // 2 // _STRATA), _STRATA, 2)).T
        normals = special.ndtri((order.argsort(axis=0) + within) / _STRATA).swapaxes(0, 1)
        return cls(
            keys=np.array(list(found)),
            days=days,
            means=np.column_stack([course.means[at] for course, at in rows]),
            spreads=np.column_stack([course.spreads[at] for course, at in rows]),
            normals=np.stack([normals, -normals], axis=2).reshape(-1, len(found)),
        )

    def factors(self, number: int, start: float) -> Factors:
        """Of one draw, for the window from day `start`. Any other shock's is 1."""
        means, spreads = (table[np.searchsorted(self.days, start)] for table in (self.means, self.spreads))
        spreads = np.hypot(spreads, _FURTHER)
        drawn, order = means * np.exp(spreads * (self.normals[number] - spreads / 2)), np.argsort(self.keys)

        def own(shocks: Events) -> Floats:
            at = order.take(np.searchsorted(self.keys[order], wanted := footprints.keys(shocks)), mode="clip")
            return np.where(self.keys[at] == wanted, drawn[at], 1.0)

        return own

    def summary(self, window: Window) -> list[dict[str, Any]]:
        """For `forecast.json`: what is known at the last window's start."""
        times = window.times(self.keys.imag).astype(str)
        columns = {"time": times.tolist(), "magnitude": self.keys.real.tolist()}
        columns |= {"factor": self.means[-1].tolist(), "spread": self.spreads[-1].tolist()}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
