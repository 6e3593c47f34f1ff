"""The report's section on one model: what all kinds share, around what its own kind adds."""

import importlib
from typing import Any

import numpy as np

from omori.estimation.model import Model
from omori.experiments.truths import Truth
from omori.plots import declustering as plots
from omori.report.clusters import describe_clusters
from omori.report.section import Section, number
from omori.settings import config
from omori.uncertainty.bootstrap import Bootstrap

_FEW_REPLICATES = 40  # with fewer, the ends of a 95% interval are just the extreme replicates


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
    importlib.import_module(f"omori.report.models.{model.kind}").describe(section, model, bootstrap, truth)

    section.heading("Declustering")
    background: Any = getattr(model, "background", None)
    if model.events.has_places and model.settings.get("background") == "uniform":
        section.text(
            f"The background is uniform: {number(background.total)} events per day in the whole region."
        )
    elif config.can(model.kind, "space") and hasattr(background, "rate"):
        section.figure("background", plots.background_map(background, model.window), "The background rate.")
    caption = "The background through time. If the model fits, it rises steadily through sequences."
    section.figure("declustered", plots.declustered(model), caption)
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
    if len(bootstrap) < bootstrap.requested:
        section.warning(
            f"The bootstrap was capped at {len(bootstrap):,} of its {bootstrap.requested:,} replicates, "
            "for a quick look."
        )
    elif len(bootstrap) < _FEW_REPLICATES:
        section.warning(f"With only {len(bootstrap)} replicates, the intervals are rough, and too narrow.")
    if bootstrap.failed:
        section.warning(
            f"{bootstrap.failed:,} of {len(bootstrap):,} replicates failed and are left out, so the "
            f"intervals may be too narrow. In the first, {next(filter(None, bootstrap.failures))}"
        )
    if bootstrap.unconverged:
        section.warning(
            f"{bootstrap.unconverged:,} of {len(bootstrap):,} replicates did not converge. "
            "The intervals use them as they stood."
        )
