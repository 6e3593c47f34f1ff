"""What temporal and space-time ETAS share: the parameters of the Omori law, and what follows from them."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.hawkes import Hawkes
from omori.estimation.optimiser import Estimate, Function, Parameter
from omori.estimation.verdicts import gains_over_background, triggering_cautions
from omori.process.triggering.omori import OmoriLaw
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats
from omori.support.errors import OmoriError


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EpidemicModel(Hawkes):
    estimate: Estimate
    triggering: OmoriLaw
    event_intensity: Floats
    """At each event; 0 for history."""

    @property
    def log_likelihood(self) -> float:
        return self.estimate.log_likelihood

    @property
    def parameters(self) -> dict[str, Any]:
        return dict(self.estimate.values)

    def _branching(self, horizon: float) -> float:
        law = self.triggering.of(events := self.all_events)
        return float(np.mean(law.strength(events.m) * law.total(horizon)))

    @property
    def branching_ratio(self) -> float:
        """Over all lags if p > 1. Otherwise that is infinite, and lags up to the window's length count."""
        return self._branching(self.triggering.horizon)

    @property
    def branching_ratio_in_window(self) -> float:
        return self._branching(self.window.duration)

    @property
    def n_parameters(self) -> int:
        return len(self.estimate.values) - len(self.settings["fixed"])

    def details(self) -> dict[str, Any]:
        return super().details() | {
            "standard_errors": self.estimate.standard_errors,
            "n_parameters": self.n_parameters,
            "aic": 2 * (self.n_parameters - self.log_likelihood),
        }

    @property
    def shows_triggering(self) -> bool:
        rates = (self.p_background * self.event_intensity)[self.events.is_target]
        return gains_over_background(self, rates, self.estimate.values["mu"], self.n_parameters)

    def cautions(self) -> list[str]:
        """Sentences on the estimates."""
        cautions = list(self.estimate.warnings)
        if self.n_events - self.n_background < 1:
            return [*cautions, "No triggering was found: the background explains the whole catalog."]
        return cautions + extrapolation_cautions(self) + triggering_cautions(self)


def extrapolation_cautions(model: Hawkes) -> list[str]:
    """Sentences on power laws that reach far beyond what was observed."""
    law, cautions = model.triggering, []
    if isinstance(law, OmoriLaw) and law.p <= 1 and law.tau == math.inf and model.shows_triggering:
        cautions.append(
            f"p is {law.p:.3f}. At 1 or below an event's aftershocks never end, so do not extend the fit "
            "far beyond the window's length. A background that changes with time can cause this."
        )
    if isinstance(law, EtasTriggering):
        targets = model.events.targets
        inside = np.average(law.shares(targets, model.window.plane), weights=law.strength(targets.m))
        if inside < 0.5:
            cautions.append(
                f"The fit puts {1 - inside:.0%} of the direct aftershocks outside the region, where none was "
                "observed. A and the branching ratio count them, and so rest on extrapolation. Without them, "
                f"the ratio in the window is {inside * model.branching_ratio_in_window:.2f}."
            )
    return cautions


def held_without_magnitudes(events: Events, exponents: Sequence[str]) -> dict[str, float]:
    known = events.m[~np.isnan(events.m)]
    return {} if len(known) and np.ptp(known) > 0 else dict.fromkeys(exponents, 0.0)


def choose_magnitudes(
    events: Events, window: Window, settings: Mapping[str, Any], exponents: Sequence[str]
) -> dict[str, Any]:
    """The settings with a reference magnitude. If magnitudes do not vary, their `exponents` are held at 0."""
    known = events.m[~np.isnan(events.m)]
    lowest = float(known.min()) if len(known) else 0.0
    reference = lowest if window.min_magnitude is None else window.min_magnitude
    held = held_without_magnitudes(events, exponents)
    return {"reference_magnitude": reference, **settings, "fixed": held | settings["fixed"]}


def omori_parameters(events: Events, window: Window) -> list[Parameter]:
    """mu, K, c, alpha and p, with bounds that scale with the catalog."""
    rate = events.is_target.sum() / window.exposure
    return [
        Parameter("mu", 1e-9 * rate, 10 * rate, at_low="Triggering alone explains the catalog."),
        Parameter("K", 1e-40, 1e30),
        Parameter(
            "c",
            1e-8 / rate,
            window.duration,
            at_low="The decay is a pure power law down to the shortest lags.",
            at_high="The rate of aftershocks hardly falls within the window.",
        ),
        Parameter(
            "alpha",
            0.0,
            10.0,
            origin=None,
            at_low="Large events trigger no more than small ones, as in a swarm.",
            at_high="Only the largest events trigger others.",
        ),
        Parameter(
            "p",
            0.2,
            5.0,
            at_low="The rate of aftershocks hardly falls: a trend in the background can look like this.",
            at_high="Aftershocks die away more like an exponential than a power law.",
        ),
    ]


def hold(parameters: Sequence[Parameter], fixed: Mapping[str, float]) -> list[Parameter]:
    """The parameters, with those in `fixed` held at their values."""
    names = [parameter.name for parameter in parameters]
    for name in fixed:
        if name not in names:
            raise OmoriError(f"fixed.{name}: this model has no such parameter. It has {', '.join(names)}.")
    return [
        Parameter(p.name, fixed[p.name], fixed[p.name], None) if p.name in fixed else p for p in parameters
    ]


def omori_start(events: Events, window: Window, settings: Mapping[str, Any]) -> dict[str, float]:
    """Starting values: a typical decay from the shortest gaps on, scaled to explain half of the events."""
    gaps, count = np.diff(events.targets.t), int(events.is_target.sum())
    start = {"c": float(np.quantile(gaps[gaps > 0], 0.1)), "alpha": 1.2, "p": 1.15} | settings["fixed"]
    law = OmoriLaw(1.0, start["c"], start["alpha"], start["p"], settings["reference_magnitude"])
    triggered = law.strength(events.m) @ law.exposures(events, window)[0]
    return {"mu": count / window.exposure / 2, "K": count / 2 / float(triggered)} | start


def with_horizon(law: Any, window: Window, first_fit: Any, varied: bool = False) -> Any:
    """The law, counting aftershocks over the window's length if they may never end. A refit keeps the choice.

    `varied` says that p differs between parents.
    """
    if first_fit is not None:
        return dataclasses.replace(law, horizon=first_fit.triggering.horizon)
    ends = law.tau < math.inf or (law.p > 1 and not varied)
    return dataclasses.replace(law, horizon=math.inf if ends else window.duration)


def require_first_cause(events: Events, settings: Mapping[str, Any]) -> None:
    if settings["fixed"].get("mu") == 0 and events.t[0] >= events.targets.t[0]:
        raise OmoriError(
            "fixed.mu is 0, so nothing can have caused the first event. Give the catalog history."
        )


def likelihood_in_time(events: Events, window: Window, m0: float) -> Function:
    """The log-likelihood of the targets, and its gradient, as a function of mu, K, c, alpha and p."""
    at = events.targets.t
    recorded = window.log_recorded

    def function(values: Floats) -> tuple[float, Floats]:
        mu, k, c, alpha, p = values
        law = OmoriLaw(k, c, alpha, p, m0)
        rates, strength = law.rates(events, at), law.strength(events.m)
        area, area_by_c, area_by_p = law.exposures(events, window)
        expected = np.array([area, area_by_c, area_by_p, area * law.excess(events.m)]) @ strength
        inverse = 1 / (mu + rates[0])
        by_log_k, by_c, by_p, by_alpha = rates @ inverse - expected
        gradient = [inverse.sum() - window.exposure, by_log_k / k, by_c, by_alpha, by_p]
        return recorded - np.log(inverse).sum() - mu * window.exposure - expected[0], np.array(gradient)

    return function
