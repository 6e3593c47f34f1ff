"""The report's section that sets a study's models side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.model import Model
from omori.evaluation import ranking
from omori.plots import declustering, misd
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_CLOSE = 2.0  # a smaller difference in AIC is no evidence


def describe(section: Section, models: Mapping[str, Model], bootstraps: Mapping[str, Bootstrap]) -> None:
    """`models` were fitted to the same events. `bootstraps` are of those that have one."""
    shares = {name: model.n_background / model.n_events for name, model in models.items()}
    least, most = min(shares, key=shares.__getitem__), max(shares, key=shares.__getitem__)
    if f"{shares[least]:.1%}" != f"{shares[most]:.1%}":
        section.finding(
            f"The background's share runs from {shares[least]:.1%} ({least}) to {shares[most]:.1%} ({most})."
        )
    caption = "The fits. Branching ratios count aftershocks over each model's own reach in lag and distance."
    section.table(_overview(models, bootstraps), caption)
    caption = "The sum of each model's background probabilities through time."
    section.figure("backgrounds", declustering.backgrounds_in_time(models), caption)
    caption = "The percentage of events that two models put on the same side of a probability of one half."
    section.table(agreement(models), caption, folded=True)
    _describe_likelihoods(section, models)
    _describe_curves(section, models, bootstraps)


def _overview(models: Mapping[str, Model], bootstraps: Mapping[str, Bootstrap]) -> pd.DataFrame:
    def interval(name: str, statistic: str) -> str | None:
        bounds: Any = np.ravel(bootstraps[name].interval(statistic)) if name in bootstraps else [np.nan]
        return None if np.isnan(bounds).any() else " to ".join(map(number, bounds))

    rows = [
        {
            "Model": name,
            "Kind": model.kind,
            "Background events": model.n_background,
            "Their interval": interval(name, "n_background"),
            "Branching ratio": model.branching_ratio,
            "Its interval": interval(name, "branching_ratio"),
            "Within the window's length": getattr(model, "branching_ratio_in_window", np.nan),
            "Converged": model.converged,
        }
        for name, model in models.items()
    ]
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def agreement(models: Mapping[str, Model]) -> pd.DataFrame:
    likely = {name: model.p_background[model.events.is_target] >= 0.5 for name, model in models.items()}
    alike = {name: [100 * np.mean(own == other) for other in likely.values()] for name, own in likely.items()}
    return pd.DataFrame({"Agrees with": list(models), **alike})


def _describe_likelihoods(section: Section, models: Mapping[str, Model]) -> None:
    section.heading("Likelihoods")
    groups, apart = ranking.rank(models)
    for group, scores in groups.items():
        criterion, (best, second, *_) = "AICc" if group == ranking.SMOOTHED else "AIC", scores
        table = pd.DataFrame(scores, columns=["Model", "Log-likelihood", "Parameters", criterion])
        table["Above the best"] = table[criterion] - best.criterion
        caption = f"The {group}. The least {criterion} is best. It judges the fit, not a forecast."
        section.table(table, caption, digits=5)
        if (gap := second.criterion - best.criterion) >= _CLOSE:
            verdict = f"{best.name} has the least {criterion}, {number(gap)} below {second.name}"
        else:
            verdict = f"{criterion} does not tell {best.name} from {second.name}"
        section.finding(f"Among the {group}, {verdict}.")
    for name, reason in apart.items():
        section.text(f"{name} is not ranked: {reason}.")


def _describe_curves(
    section: Section, models: Mapping[str, Any], bootstraps: Mapping[str, Bootstrap]
) -> None:
    curves = {name: model.triggering for name, model in models.items() if hasattr(model, "n_parameters")}
    histograms = [name for name, model in models.items() if model.kind in ("misd", "temporal_misd")]
    if curves and histograms:
        section.heading("Parametric curves over the histograms")
        for name in histograms:
            caption = (
                f"The histograms of {name}, under the parametric fits. Each curve is for the aftershocks "
                "within the bins' reach. A model of time alone has no h, and counts only those in the region."
            )
            section.figure(
                f"curves-{name}", misd.histograms(models[name], bootstraps.get(name), curves), caption
            )
