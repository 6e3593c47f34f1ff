"""What the report says of a temporal ETAS fit."""

from omori.estimation.omori_fit import EpidemicModel
from omori.experiments.truths import Truth
from omori.models.retas.model import Retas
from omori.models.temporal_etas import TemporalEtas
from omori.plots import etas as plots
from omori.plots import intensity
from omori.report.models.parametric import likelihood_sentence, parameter_table
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

MEANINGS = {
    "mu": "Background events per day",
    "K": "Productivity at the reference magnitude",
    "c": "Omori offset, in days",
    "alpha": "Growth of productivity with magnitude",
    "p": "Omori exponent",
}


def describe(section: Section, model: TemporalEtas, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    section.text(
        "Temporal ETAS: λ(t) = μ + Σ K exp(α (m − m₀)) (lag + c)^−p, summed over earlier events. "
        f"{reference_sentence(model)}{likelihood_sentence(model)}"
    )
    parameter_table(section, model, bootstrap, MEANINGS, truth)
    describe_curves(section, model, bootstrap, truth)
    caption = "(a) The fitted intensity. (b) Its integral, the transformed time, beside the count of events."
    section.figure("intensity", intensity.in_time(model), caption)


def reference_sentence(model: EpidemicModel) -> str:
    if not model.events.has_magnitudes:
        return "The catalog has no magnitudes, so all events trigger alike. "
    return f"The reference magnitude m₀ is {model.triggering.m0:g}. "


def describe_curves(
    section: Section, model: EpidemicModel | Retas, bootstrap: Bootstrap | None, truth: Truth | None
) -> None:
    reach = "all lags" if model.triggering.p > 1 else "lags up to the window's length"
    caption = f"The fitted triggering function. It counts direct aftershocks over {reach}."
    if model.triggering.p > 1:
        caption += f" That extrapolates, and makes the branching ratio {number(model.branching_ratio)}."
    section.figure("triggering", plots.curves(model, bootstrap, truth and truth.triggering), caption)
