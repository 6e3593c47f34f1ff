"""The own productivities of the large shocks in a forecast's history. See `estimation.own_productivity`."""

from typing import Any

import numpy as np
from scipy import special

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.own_productivity import courses
from omori.support.arrays import Floats
from omori.support.records import record

_STRATA = 10  # so that the first few draws already cover each factor's law evenly


@record("shock_draws", kw_only=True)
class ShockDraws:
    """Each factor is lognormal, with its posterior's mean and spread. The columns are the shocks."""

    keys: np.ndarray
    """Those of `footprints.keys`, in order."""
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
        """None without footprints."""
        if model.footprints is None or not (found := courses(model, history, days)):
            return None
        keys = np.sort(list(found))
        rows = [(found[key], np.searchsorted(found[key].days, days)) for key in keys.tolist()]
        strata = rng.random((-(-draws // 2 // _STRATA), _STRATA, len(keys))).argsort(axis=1)
        normals = special.ndtri((strata + rng.random(strata.shape)) / _STRATA)
        return cls(
            keys=keys,
            days=days,
            means=np.column_stack([course.means[at] for course, at in rows]),
            spreads=np.column_stack([course.spreads[at] for course, at in rows]),
            normals=np.stack([normals, -normals], axis=2).reshape(-1, len(keys)),
        )

    def factors(self, number: int, start: float) -> Floats:
        """Of one draw, for the window from day `start`."""
        means, spreads = (table[np.searchsorted(self.days, start)] for table in (self.means, self.spreads))
        return means * np.exp(spreads * (self.normals[number] - spreads / 2))

    def summary(self, window: Window) -> list[dict[str, Any]]:
        """For `forecast.json`: what is known at the last window's start, in the order of time."""
        order = np.argsort(self.keys.imag, kind="stable")
        times = window.times(self.keys.imag).astype(str)
        columns = {"time": times.tolist(), "magnitude": self.keys.real.tolist()}
        columns |= {"factor": self.means[-1].tolist(), "spread": self.spreads[-1].tolist()}
        return [{name: column[row] for name, column in columns.items()} for row in order]
