"""What the report says of a RETAS fit."""

import math

import pandas as pd

from omori.experiments.truths import Truth
from omori.models.retas.model import Retas
from omori.plots import retas as plots
from omori.report.models.parametric import parameter_table, power_law_meanings
from omori.report.models.temporal_etas import MEANINGS, describe_curves
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_WAITS = {"gamma": "gamma", "weibull": "Weibull", "exponential": "exponential, which makes it ETAS"}
_COLUMNS = {
    "zeta": "ζ",
    "background_degrees_of_freedom": "Degrees of freedom",
    "log_likelihood": "Log-likelihood",
    "aicc": "AICc",
    "n_background": "Mainshocks",
    "branching_ratio": "Branching ratio",
    "converged": "Converged",
}


def describe(section: Section, model: Retas, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    settings, squared = model.settings, f"{model.window.projection.unit} squared"
    scatter = "a normal scatter"
    if scaled := settings.get("spatial_kernel") == "scaled":
        scatter = "a scatter in proportion to (1 + r²/s)^−q, with s = d exp(γ (m − m₀))"
    section.text(
        f"RETAS over a {settings['background']} background. The waits between mainshocks are "
        f"{_WAITS[settings['renewal']]}. An event has A exp(α (m − m₀)) direct aftershocks, with m₀ = "
        f"{model.triggering.m0:g}. They have an Omori decay and {scatter}. The log-likelihood is "
        f"{number(model.log_likelihood, 6)}, and the AICc {number(model.aicc, 6)}."
    )
    meanings = {
        "kappa": "Shape of the waits between mainshocks; 1 is Poisson",
        "beta": "Their scale, in days",
        "p": "Omori exponent",
        "c": "Omori offset, in days",
        "sigma1_sq": f"Variance of the scatter east to west, in {squared}",
        "sigma2_sq": f"Variance of the scatter north to south, in {squared}",
        "A": "Direct aftershocks of an event of magnitude m₀",
        "alpha": "Growth of productivity with magnitude",
    }
    if scaled:
        like = f"Variance of a normal scatter with the same median distance, in {squared}"
        meanings |= {
            "K": MEANINGS["K"],
            "sigma1_sq": like,
            "sigma2_sq": "The same, since the scatter is round",
        }
        meanings |= power_law_meanings(model)
    note = (
        "The standard errors take the background's shape as known."
        if settings["background"] != "uniform"
        else ""
    )
    parameter_table(section, model, bootstrap, meanings, truth, note)
    describe_curves(section, model, bootstrap, truth)
    if settings["renewal"] != "exponential":
        section.finding(_waits(model))
        caption = "The rate of mainshocks after one, beside that of a Poisson process with the same mean."
        section.figure("hazard", plots.hazard(model, bootstrap), caption)
    if model.zeta is not None:
        _describe_smoothing(section, model, squared)


def _waits(model: Retas) -> str:
    renewal, error = model.process.renewal, model.estimate.standard_errors["kappa"]
    waits = (
        f"Mainshocks are {number(renewal.mean)} days apart on average, with a standard deviation of "
        f"{number(renewal.standard_deviation)}. The shape κ of the waits is {number(renewal.kappa)}"
    )
    if error is None:
        return f"{waits}, and has no standard error."
    factor = math.exp(1.96 * error / renewal.kappa)
    low, high = renewal.kappa / factor, renewal.kappa * factor
    verdict = "they cannot be told from a Poisson process"
    if high < 1 or low > 1:
        verdict = f"they are more {'clustered' if high < 1 else 'regular'} than a Poisson process"
    return f"{waits} (95% interval {number(low)} to {number(high)}, from its standard error): {verdict}."


def _describe_smoothing(section: Section, model: Retas, squared: str) -> None:
    (xx, xy), (_, yy) = ([number(value) for value in row] for row in model.settings["bandwidth_matrix"])
    section.text(
        f"The kernels have ζ = {model.zeta:g} times the covariance [[{xx}, {xy}], [{xy}, {yy}]], "
        f"in {squared}. The background has {number(model.degrees_of_freedom)} effective degrees of freedom."
    )
    if len(model.smoothing) > 1:
        caption = (
            "(a) The smoothing with the least AICc is kept. (b) What the choice does: a rougher background "
            "takes in events that a smoother one leaves to triggering."
        )
        section.figure("aicc", plots.aicc_curve(model), caption)
        table = pd.DataFrame(model.smoothing)[list(_COLUMNS)].rename(columns=_COLUMNS)
        table["ζ"] = [f"{zeta:g}" for zeta in table["ζ"]]
        section.table(table, "The fit at each ζ.", folded=True, digits=5)
        estimates = pd.DataFrame([row["parameters"] for row in model.smoothing])
        section.table(table[["ζ"]].join(estimates), "The estimates at each ζ.", folded=True)
