"""The fitted MISD model of time alone."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.histogram import bins
from omori.estimation.histogram.lags import LagPairs
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import require
from omori.process.backgrounds.in_time import TimeBackground, TimeEstimator
from omori.process.backgrounds.kernel import is_one_sequence
from omori.process.continuations import Sampler, cascades
from omori.process.simulator import MAX_EVENTS, Magnitudes, Outside, Simulation, cascade
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

_REPORTED_STEPS = 100


@record("temporal_misd")
class TemporalMisd(HistogramModel):
    """lambda = mu(t) + sum over earlier events of kappa(m) g(t), with histogram parts."""

    kind: ClassVar[str] = "temporal_misd"

    background: TimeBackground

    @classmethod
    def fit(cls, events: Events, window: Window, settings: Mapping[str, Any]) -> Self:
        require(events, cls.kind)
        settings = dict(settings)
        # Triggering at lags longer than the background takes to change cannot be told from it.
        reach = "full" if is_one_sequence(events, window) else window.duration / 10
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

    @staticmethod
    def _estimator(targets: Events, window: Window, settings: Mapping[str, Any]) -> TimeEstimator:
        return TimeEstimator(targets, window.duration, settings)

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

    def intensity(self, t: Floats, x: Any = None, y: Any = None, events: Events | None = None) -> Floats:
        points = Events.of(t)
        pairs = LagPairs(self.layout, self.events if events is None else events, points)
        return pairs.intensity(self.triggering.g, self.triggering.kappa, self.background.rate(points.t))

    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        if cells is not None:
            raise OmoriError(f"{self.kind} is a model of time alone, so it has no counts for cells.")
        times = np.asarray(times, dtype=float)
        triggered = self._expected_children(self.events if events is None else events, times)
        return np.diff(self.background.cumulative(times) + triggered)[:, None]

    def _expected_children(self, parents: Events, times: Floats) -> Floats:
        return self.triggering.expected_children(parents, times, None)

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        parent, rate = self._likeliest()
        child = self.event_intensity > 0
        return np.where(child, parent, -1), np.divide(rate, self.event_intensity, out=0 * rate, where=child)

    def _likeliest(self) -> tuple[Ints, Floats]:
        return LagPairs(self.layout, self.events, self.events).likeliest(self.triggering.table)

    def simulate(
        self,
        rng: np.random.Generator,
        start: float,
        end: float,
        history: Events | None = None,
        magnitudes: Magnitudes | None = None,
        max_events: int = MAX_EVENTS,
        outside: Outside = "drop",
    ) -> Simulation:
        mainshocks = self.background.mainshocks(rng, 1, start, end)[0]
        magnitudes = magnitudes or self.observed_magnitudes
        return cascade(
            rng,
            mainshocks,
            self.triggering,
            magnitudes,
            start,
            end,
            None,
            history,
            outside,
            max_events=max_events,
        )

    def continuations(
        self, start: float, end: float, history: Events, magnitudes: Magnitudes, max_events: int
    ) -> Sampler:
        mainshocks = partial(self.background.mainshocks, start=start, end=end)
        return cascades(mainshocks, self.triggering, magnitudes, start, end, None, history, max_events)
