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
from omori.process.backgrounds.varying import VaryingBackground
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
    if isinstance(model, Hawkes) and model.depths is not None:
        _describe_depths(section, model.details()["depth"])
    if check:
        describe_random_times(section, check)
    for sentence in model.warnings:
        section.warning(sentence)
    if bootstrap:
        _describe_bootstrap(section, bootstrap, model.window.projection.unit)
    if importlib.util.find_spec(own := f"omori.report.models.{model.kind}"):
        importlib.import_module(own).describe(section, model, bootstrap, truth)
    else:
        section.table(bootstrap.table() if bootstrap else estimates_table(model), "The estimates.")

    section.heading("Declustering")
    if isinstance(model, Hawkes) and isinstance(model.background, Map):
        steady = model.background
        if isinstance(steady, VaryingBackground):
            _describe_level(section, model, steady)
            steady = steady.steady
        if model.settings.get("background") == "uniform":
            rate = number(model.background.total)
            section.text(f"The background is uniform: {rate} events per day in the whole region.")
        else:
            caption = "The background rate, blurred to the size of a pixel."
            section.figure("background", plots.background_map(model.background, model.window), caption)
        if isinstance(steady, MultiscaleBackground):
            _describe_scales(section, steady, model.window.projection.unit)
    caption = "The background through time. If the model fits, it rises steadily through sequences."
    section.figure("declustered", plots.declustered(model), caption)
    if isinstance(model, Declusters):
        describe_clusters(section, model)


def describe_random_times(section: Section, check: Mapping[str, Any]) -> None:
    if (steady := checks.of_steadiness(check)) and steady.grade != "passed":
        section.warning(f"{steady.meaning} {steady.advice}")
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


def _describe_depths(section: Section, found: Mapping[str, Any]) -> None:
    section.finding(
        f"{1 - found['unrelated']:.0%} of the aftershocks follow their parents in depth. For a small "
        f"parent, half of those lie within {number(found['width'])} km of it."
    )
    if found["n_unknown"]:
        fixed = ", ".join(f"{value:g}" for value in found["fixed"])
        section.text(
            f"{found['n_unknown']:,} depths were left out as unknown."
            + f" They include those of {fixed} km, which the network seems to assign when it cannot tell."
            * bool(fixed)
        )


def _describe_level(section: Section, model: Model, background: VaryingBackground) -> None:
    rates = background.in_time(np.linspace(0, model.window.duration, 1000))
    section.finding(
        f"The background varies from {number(rates.min())} to {number(rates.max())} events per day, and "
        f"ends at {number(rates[-1])}, from where a forecast goes on."
        + (
            ""
            if background.exponent is None
            else f" The covariate's coefficient is {background.exponent:.2f}."
        )
    )
    caption = "The fitted background rate through time, and the mean of the events' background probabilities."
    section.figure("background-level", plots.level_in_time(model, background), caption)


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


def _describe_bootstrap(section: Section, bootstrap: Bootstrap, unit: str) -> None:
    adjusted = bootstrap.intervals == "adjusted"
    section.text(
        f"Intervals {'come from' if adjusted else 'are percentiles over'} {len(bootstrap):,} catalogs "
        f"simulated from this fit{', given location errors,' * bool(bootstrap.blurred)} and fitted in the "
        f"same way. {bootstrap.failed:,} of them failed, and {bootstrap.unconverged:,} did not converge."
        + " The intervals allow for the bias that they show, and for bins with few pairs."
        * adjusted
    )
    for name, limit in bootstrap.blurred.items():
        below = f"Distances below {number(limit)} {unit}"
        below = below if name == "h" else f"Lags below {number(limit * 86_400)} seconds"
        section.finding(f"{below} are within the location error, so {name} there describes the network.")
    for sentence in bootstrap.cautions():
        section.warning(sentence)


def estimates_table(model: Model) -> pd.DataFrame:
    rows = [(name, k, one) for name, value in model.statistics().items() for k, one in enumerate(value.flat)]
    return pd.DataFrame(rows, columns=["statistic", "bin", "estimate"])
