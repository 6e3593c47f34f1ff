"""The report's section on one model: what all kinds share, around what its own kind adds."""

import importlib.util

import numpy as np
import pandas as pd

from omori.estimation.abilities import Declusters
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.experiments.truths import Truth
from omori.plots import declustering as plots
from omori.process.backgrounds.base import Map
from omori.report.clusters import describe_clusters
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap


def describe(section: Section, model: Model, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    share = model.n_background / model.n_events
    section.finding(
        f"{share:.1%} of the events are background: {number(model.n_background)} of {model.n_events:,}"
        f"{_interval(bootstrap, 'n_background')}. The rest were triggered."
    )
    section.finding(
        f"The branching ratio, the mean number of direct aftershocks of an event, is "
        f"{number(model.branching_ratio)}{_interval(bootstrap, 'branching_ratio')}."
    )
    for sentence in model.warnings:
        section.warning(sentence)
    if bootstrap:
        _describe_bootstrap(section, bootstrap)
    if importlib.util.find_spec(own := f"omori.report.models.{model.kind}"):
        importlib.import_module(own).describe(section, model, bootstrap, truth)
    else:
        section.table(bootstrap.table() if bootstrap else estimates_table(model), "The estimates.")

    section.heading("Declustering")
    if isinstance(model, Hawkes) and isinstance(model.background, Map):
        if model.settings.get("background") == "uniform":
            rate = number(model.background.total)
            section.text(f"The background is uniform: {rate} events per day in the whole region.")
        else:
            section.figure(
                "background", plots.background_map(model.background, model.window), "The background rate."
            )
    caption = "The background through time. If the model fits, it rises steadily through sequences."
    section.figure("declustered", plots.declustered(model), caption)
    if isinstance(model, Declusters):
        describe_clusters(section, model)


def _interval(bootstrap: Bootstrap | None, name: str) -> str:
    if not bootstrap or name not in bootstrap.values or np.isnan(bounds := bootstrap.interval(name)).any():
        return ""
    return f" ({bootstrap.level * 100:g}% interval {number(bounds[0].item())} to {number(bounds[1].item())})"


def _describe_bootstrap(section: Section, bootstrap: Bootstrap) -> None:
    section.text(
        f"Intervals are percentiles over {len(bootstrap):,} catalogs simulated from this fit and fitted in "
        f"the same way. {bootstrap.failed:,} of them failed, and {bootstrap.unconverged:,} did not converge."
    )
    for sentence in bootstrap.cautions():
        section.warning(sentence)


def estimates_table(model: Model) -> pd.DataFrame:
    rows = [(name, k, one) for name, value in model.statistics().items() for k, one in enumerate(value.flat)]
    return pd.DataFrame(rows, columns=["statistic", "bin", "estimate"])
