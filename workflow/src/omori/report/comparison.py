"""The report's section that sets a study's models side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.hawkes import Hawkes
from omori.estimation.histogram.model import HistogramModel
from omori.estimation.model import Model
from omori.evaluation import ranking
from omori.plots import declustering, misd
from omori.process.triggering.omori import Omori
from omori.report import checks
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_CLOSE = 2.0  # a smaller difference in AIC is no evidence


def describe(section: Section, models: Mapping[str, Model], bootstraps: Mapping[str, Bootstrap]) -> None:
    """`models` were fitted to the same events. `bootstraps` are of those that have one."""
    shares = {name: model.n_background / model.n_events for name, model in models.items()}
    least, most = min(shares, key=shares.__getitem__), max(shares, key=shares.__getitem__)
    section.checks([checks.of_agreement(shares)])
    if f"{shares[least]:.1%}" != f"{shares[most]:.1%}":
        section.headline(
            f"The background's share runs from {shares[least]:.1%} ({least}) to {shares[most]:.1%} ({most})."
        )
    caption = "The fits. Branching ratios count aftershocks over the lags that the catalog shows."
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
            "Branching ratio": model.branching_ratio_in_window,
            "Its interval": interval(name, "branching_ratio_in_window"),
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
    for group, standings in groups.items():
        (best, top), (second, runner_up), *_ = standings.items()
        criterion = top.criterion_name
        rows = [(name, models[name].log_likelihood, *standing[:2]) for name, standing in standings.items()]
        table = pd.DataFrame(rows, columns=["Model", "Log-likelihood", "Parameters", criterion])
        table["Above the best"] = table[criterion] - top.criterion
        caption = f"The {group}. The least {criterion} is best. It judges the fit, not a forecast."
        section.table(table, caption, digits=5)
        if (gap := runner_up.criterion - top.criterion) >= _CLOSE:
            verdict = f"{best} has the least {criterion}, {number(gap)} below {second}"
        else:
            verdict = f"{criterion} does not tell {best} from {second}"
        section.headline(f"Among the {group}, {verdict}.")
    for name, reason in apart.items():
        section.text(f"{name} is not ranked: {reason}.")


def _describe_curves(
    section: Section, models: Mapping[str, Model], bootstraps: Mapping[str, Bootstrap]
) -> None:
    laws = {name: model.triggering for name, model in models.items() if isinstance(model, Hawkes)}
    curves = {name: law for name, law in laws.items() if isinstance(law, Omori)}
    histograms = {name: model for name, model in models.items() if isinstance(model, HistogramModel)}
    histograms = {name: model for name, model in histograms.items() if len(model.trace)}
    if curves and histograms:
        section.heading("Parametric curves over the histograms")
        for name, model in histograms.items():
            caption = (
                f"The histograms of {name}, under the parametric fits. Each curve is for the aftershocks "
                "within the bins' reach. A model of time alone has no h, and counts only those in the region."
            )
            section.figure(f"curves-{name}", misd.histograms(model, bootstraps.get(name), curves), caption)
