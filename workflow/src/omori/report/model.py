"""The report's section on one model: what all kinds share, around what its own kind adds."""

import importlib.util
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.abilities import Declusters
from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.experiments.truths import Truth
from omori.plots import declustering as plots
from omori.plots.detection import limit_of_detection
from omori.process.backgrounds.base import Map
from omori.process.backgrounds.multiscale import MultiscaleBackground
from omori.process.detection import Detected
from omori.report import checks
from omori.report.clusters import describe_clusters
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap


def describe(
    section: Section,
    model: Model,
    bootstrap: Bootstrap | None,
    truth: Truth | None,
    check: Mapping[str, Any] | None = None,
) -> None:
    """`check` is the content of `random_times.json`."""
    share = model.n_background / model.n_events
    section.checks(checks.of_model(model, bootstrap, check))
    section.headline(
        f"{share:.1%} of the events are background: {number(model.n_background)} of {model.n_events:,}"
        f"{_interval(bootstrap, 'n_background')}. "
        + ("The rest were triggered." if model.shows_triggering else "The rest may be chance.")
    )
    if model.shows_triggering:
        section.headline(
            "The branching ratio, the mean number of direct aftershocks of an event, is "
            f"{number(model.branching_ratio_in_window)}{_interval(bootstrap, 'branching_ratio_in_window')}, "
            "over the lags that the catalog shows."
        )
    if model.detected is not None:
        _describe_missed(section, model, model.detected)
    if check:
        describe_random_times(section, check)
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
            caption = "The background rate, blurred to the size of a pixel."
            section.figure("background", plots.background_map(model.background, model.window), caption)
        if isinstance(model.background, MultiscaleBackground):
            _describe_scales(section, model.background, model.window.projection.unit)
    caption = "The background through time. If the model fits, it rises steadily through sequences."
    section.figure("declustered", plots.declustered(model), caption)
    if isinstance(model, Declusters):
        describe_clusters(section, model)


def describe_random_times(section: Section, check: Mapping[str, Any]) -> None:
    if check["failure"]:
        section.warning(f"The check with random times could not be made: {check['failure']}")
        return
    said = checks.false_triggering(check)
    if not check["much"]:
        section.finding(said + ("" if check["significant"] else " That is no more than chance gives."))
    else:
        section.warning(f"{said} Do not rely on its declustering or its branching ratio. {check['remedy']}")


def _describe_missed(section: Section, model: Model, detected: Detected) -> None:
    detection = detected.detection
    causes = ["after large events"] * bool(detection.load) + ["in its less complete periods"] * bool(
        detection.completeness
    )
    section.headline(
        f"The network missed about {number(float(f'{detected.missed:.2g}'))} events above the cutoff, "
        f"{' and '.join(causes)}, and recorded {model.n_events:,}. The fit allows for them and for their "
        f"aftershocks. With them, the b-value is {detection.b_value:.2f}."
    )
    caption = "Magnitude against time, with the fitted limit of detection."
    section.figure("detection", limit_of_detection(model.events, model.window, detection), caption)


def _describe_scales(section: Section, background: MultiscaleBackground, unit: str) -> None:
    table = pd.DataFrame(
        {f"Median width ({unit})": background.widths, "Share": np.round(background.shares, 3)}
    )
    caption = (
        "The background is a mixture of maps, from fine to uniform, in the shares that best predict each "
        "event from the others."
    )
    section.table(table.sort_values(table.columns[0]), caption, folded=True)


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
