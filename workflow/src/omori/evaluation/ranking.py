"""Which fits to one catalog have likelihoods that can be set against each other, and how they rank."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import Model
from omori.process.backgrounds.kernel import GridBackground
from omori.settings.config import can

TIME, SPACE = "models of time alone", "models of space and time"
SMOOTHED = "RETAS fits over a kernel background"


class Score(NamedTuple):
    name: str
    log_likelihood: float
    parameters: float
    criterion: float
    """AIC, or AICc in the group `SMOOTHED`."""


def rank(models: Mapping[str, Model]) -> tuple[dict[str, list[Score]], dict[str, str]]:
    """The groups of two or more comparable fits, best first, and why each other fit is in none."""
    groups: dict[str, list[Score]] = {}
    apart = {}
    for name, model in models.items():
        if reason := _obstacle(model):
            apart[name] = reason
        else:
            groups.setdefault(_group(model), []).append(_score(name, model))
    for group, (first, *others) in groups.items():
        if not others:
            apart[first.name] = _ALONE[group]
    ranked = {group: sorted(scores, key=lambda score: score.criterion) for group, scores in groups.items()}
    return {group: scores for group, scores in ranked.items() if len(scores) > 1}, apart


_ALONE = {
    TIME: "no other fit has a comparable likelihood of the times alone",
    SPACE: "no other fit has a comparable likelihood of the times and places",
    SMOOTHED: "each event's own kernel counts in its background rate, so it compares only with other retas "
    "fits over a kernel background. One with renewal: exponential is ETAS",
}


def _group(model: Model) -> str:
    if model.kind == "retas" and model.settings["background"] == "kernel":
        return SMOOTHED
    return SPACE if can(model.kind, "space") else TIME


def _obstacle(model: Any) -> str | None:
    """What makes a likelihood higher than a count of parameters allows for."""
    settings = model.settings
    left_out = settings.get("kernel_correction") or (model.kind == "misd" and settings["edge_correction"])
    if model.kind == "hybrid_kernel":
        return "its rate at an event draws on later events"
    if model.kind == "analytic":
        return "it has about one step of g for each event, and no count of effective parameters"
    if model.kind == "misd" and model.layout.to_fault:
        return "distance to a fault line does not give a density in the plane"
    if model.kind == "misd" and model.layout.directions > 1:
        return "its strikes are fitted to the events that they then explain"
    if settings.get("background") == "kernel" and not left_out:
        return None if model.kind == "retas" else "each event's own kernel counts in its background rate"
    return None if math.isfinite(model.log_likelihood) else "its likelihood is zero"


def _score(name: str, model: Any) -> Score:
    """A kernel background that leaves each event out of its own rate counts one parameter, its total."""
    if _group(model) == SMOOTHED:
        return Score(name, model.log_likelihood, model.n_parameters + model.degrees_of_freedom, model.aicc)
    if isinstance(model, HistogramModel):
        law = model.triggering
        count = 1 + np.count_nonzero(model.parents_per_bin) + law.lag_mass.size - 1
        count += law.space_mass.size - len(law.space_mass)
    else:
        count = model.n_parameters
    background = getattr(model, "background", None)
    if isinstance(background, GridBackground):
        count += np.count_nonzero(background.areas) - 1
    else:
        count += np.size(getattr(background, "rates", 0)) - 1
    return Score(name, model.log_likelihood, int(count), 2 * (count - model.log_likelihood))
