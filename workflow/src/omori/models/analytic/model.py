"""The fitted analytic model."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import require
from omori.models.analytic import published, stable
from omori.models.analytic.system import Curve, System, bin_of_lag, close_pairs
from omori.process.backgrounds.in_time import TimeBackground
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.layout import Layout
from omori.support.arrays import Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

ESTIMATORS = "stable", "published"
_REPORTED_BINS = 50


@record("analytic", kw_only=True)
class Analytic(HistogramModel):
    """lambda = mu + K times the sum over earlier events of g(t), with about one step of g for each event.

    Both estimates are kept. The `estimator` setting says which of them is the model.
    """

    kind: ClassVar[str] = "analytic"
    in_space: ClassVar[bool] = False

    background: TimeBackground
    stable: Curve
    published: published.Solution
    reported_edges: Floats
    """`parameters` gives the mean of g between these lags, which replicates share."""

    @classmethod
    def fit(
        cls, events: Events, window: Window, settings: Mapping[str, Any], reported_edges: Floats | None = None
    ) -> Self:
        require(events, cls.kind)
        system = System.of(events, window.duration, settings.get("max_lag", np.inf))
        solution = published.solve(system, settings)
        heights, converged = stable.estimate(system)
        curve = smooth = system.curve(heights, settings.get("mu"), settings.get("K"))
        if settings["estimator"] == "published":
            if solution.curve is None:
                raise OmoriError(" ".join([*solution.cautions, "Use estimator: stable."]))
            curve, converged = solution.curve, solution.settled
        if reported_edges is None:
            first = min(system.edges[1 + len(system.widths) // 100], system.edges[-1] / 10)
            reported_edges = np.append(0.0, np.geomspace(first, system.edges[-1], _REPORTED_BINS))

        intensity, p_background = np.zeros((2, len(events)))
        intensity[events.is_target] = at_targets = curve.mu + curve.K * (system.counts @ curve.g)
        p_background[events.is_target] = curve.mu / at_targets
        layout = Layout(system.edges, np.array([-np.inf, np.inf]), None)
        lag_mass = curve.g * system.widths
        model = cls(
            settings=dict(settings),
            events=events,
            window=window,
            p_background=p_background,
            converged=converged,
            background=TimeBackground.constant(curve.mu, window.duration),
            triggering=HistogramTriggering(layout, np.array([curve.K]), lag_mass, np.ones((1, 1, 1))),
            event_intensity=intensity,
            pair_mass=(curve.K * curve.g * ((1 / at_targets) @ system.counts)).reshape(layout.shape),
            trace=np.empty((0, 2)),
            stable=smooth,
            published=solution,
            reported_edges=reported_edges,
        )
        return model.with_warnings(model._cautions())

    def refit(self, events: Events) -> Self:
        """The fine bins and the smoothing follow the data, so they are chosen again."""
        return self.fit(events, self.window, self.settings, self.reported_edges)

    def _cautions(self) -> list[str]:
        cautions = self.published.cautions
        if not self.converged:
            cautions.append(f"The {self.settings['estimator']} estimate did not settle. Try temporal_misd.")
        if self.branching_ratio >= 1:
            cautions.append(f"K is {self.branching_ratio:.2f}. At 1 or above, simulations can run away.")
        return cautions

    def standing(self) -> str:
        return "it has about one step of g for each event, and no count of effective parameters"

    @property
    def reported_lags(self) -> Floats:
        return self.reported_edges

    def mean_density(self, curve: Curve, edges: Floats) -> Floats:
        """The mean of a curve's g between successive lags."""
        fine = self.layout.lag_edges
        return np.diff(np.interp(edges, fine, np.append(0.0, np.cumsum(curve.g * np.diff(fine))))) / np.diff(
            edges
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """mu, K and g, and the same for the other estimator under its name: NaN if it gave no curve."""
        missing = Curve(np.nan, np.nan, np.full(self.layout.shape[0], np.nan))
        parameters: dict[str, Any] = {}
        for estimator, curve in zip(ESTIMATORS, (self.stable, self.published.curve or missing), strict=True):
            parts = {"mu": curve.mu, "K": curve.K, "g": self.mean_density(curve, self.reported_edges)}
            parameters |= {self.name_of(part, estimator): value for part, value in parts.items()}
        return parameters

    def per_count(self) -> dict[str, Floats]:
        return {"g": 1 / max(self.pair_mass.sum(), 1) / np.diff(self.reported_edges)}

    def name_of(self, part: str, estimator: str) -> str:
        """The key in `parameters` of one estimator's mu, K or g."""
        return part if estimator == self.settings["estimator"] else f"{part}_{estimator}"

    def details(self) -> dict[str, Any]:
        names = "condition", "negative_intensities", "negative_steps", "clipped"
        return {
            "bins": {"g": {"edges": self.reported_edges}},
            "fine_bins": self.layout.shape[0],
            "published": {name: getattr(self.published, name) for name in names},
        }

    # With a bin for each event, walking the close pairs costs less than a search for each bin.

    def _heights(self, lag: Floats) -> Floats:
        return self.triggering.table[bin_of_lag(lag, self.layout.lag_edges)]

    def intensity(self, t: Floats, x: Any = None, y: Any = None, events: Events | None = None) -> Floats:
        t, parents = np.asarray(t, dtype=float), self.events if events is None else events
        pairs = close_pairs(parents.t, t, self.layout.lag_edges[-1])
        return self.background.in_time(t) + sum(
            np.bincount(i, self._heights(lag), len(t)) for i, _, lag in pairs
        )

    def rate_in_time(self, t: Floats, events: Events | None = None) -> Floats:
        return self.intensity(t, events=events)

    def integrate(
        self, times: Floats, cells: Sequence[Region] | None = None, events: Events | None = None
    ) -> Floats:
        times, parents = np.asarray(times, dtype=float), self.events if events is None else events
        reach = self.layout.lag_edges[-1]
        pairs = close_pairs(parents.t, times, reach)
        recent = sum(np.bincount(i, self.triggering.lag_cdf(lag), len(times)) for i, _, lag in pairs)
        children = self.triggering.kappa[0] * (np.searchsorted(parents.t, times - reach) + recent)
        return self.background.expected(times, cells) + np.diff(children)[:, None]

    def likeliest_parents(self) -> tuple[Ints, Floats]:
        best, rate = np.full(len(self.events), -1), np.zeros(len(self.events))
        for child, parent, lag in close_pairs(self.events.t, self.events.t, self.layout.lag_edges[-1]):
            heights = self._heights(lag)
            np.maximum.at(rate, child, heights)
            top = (heights == rate[child]) & (heights > 0)
            np.maximum.at(best, child[top], parent[top])
        return self._as_probabilities(best, rate)
