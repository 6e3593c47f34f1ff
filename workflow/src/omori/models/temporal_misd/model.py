"""The fitted MISD model of time alone."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.histogram import bins
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.missed_events import allowing_for_missed_events
from omori.estimation.model import Standing, require
from omori.estimation.prior import choose_prior
from omori.process.backgrounds.in_time import TimeBackground
from omori.process.triggering.histogram_lags import LagPairs
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.records import record

_REPORTED_STEPS = 100


@record("temporal_misd", kw_only=True)
class TemporalMisd(HistogramModel):
    """lambda = mu(t) + sum over earlier events of kappa(m) g(t), with histogram parts."""

    kind: ClassVar[str] = "temporal_misd"
    in_space: ClassVar[bool] = False

    background: TimeBackground

    @classmethod
    @allowing_for_missed_events
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        require(events, cls.kind)
        settings = {**settings, "prior": choose_prior(events, settings, np.inf)}
        # Triggering at lags longer than the background takes to change cannot be told from it.
        reach = "full" if bins.needs_every_lag(events, window, settings) else window.duration / 10
        if settings["background"] == "kernel":
            reach = settings.setdefault("bandwidth", window.duration / 20)
        elif settings["background"] == "histogram":
            reach = window.duration / settings["background_bins"] / 2
        settings["lag_bins"] = bins.choose_lag_bins(events, window, {"max_lag": reach, **settings})
        settings["magnitude_bins"] = bins.choose_magnitude_bins(events, window, settings)
        layout = Layout(
            np.array(settings["lag_bins"], float), np.array(settings["magnitude_bins"], float), None
        )
        return cls._fit(layout, events, window, settings)

    @property
    def background_edges(self) -> Floats:
        """The days between which `parameters` gives the mean of mu."""
        kernel = self.settings.get("background") == "kernel"
        return np.linspace(0, self.window.duration, _REPORTED_STEPS + 1) if kernel else self.background.edges

    @property
    def parameters(self) -> dict[str, Any]:
        edges = self.background_edges
        mu = np.diff(self.background.cumulative(edges)) / np.diff(edges)
        return {"mu": mu if len(mu) > 1 else float(mu[0]), **super().parameters}

    def details(self) -> dict[str, Any]:
        details = super().details()
        details["bins"]["mu"] = {"edges": self.background_edges}
        return details

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        pairs = LagPairs(self.layout, self.events, self.events)
        return self._as_probabilities(*pairs.likeliest(self.triggering.table))

    def standing(self) -> Standing | str:
        smoothed = self.settings["background"] == "kernel"
        return "each event's own kernel counts in its background rate" if smoothed else super().standing()
