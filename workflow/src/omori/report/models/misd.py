"""What the report says of a MISD fit."""

from typing import Any

import numpy as np
import pandas as pd

from omori.estimation.histogram.model import HistogramModel
from omori.estimation.prior import has_prior
from omori.experiments.truths import Truth
from omori.models.misd.model import Misd
from omori.plots import misd as plots
from omori.process.backgrounds.grid import GridBackground
from omori.report.models.footprints import describe_footprints
from omori.report.models.misd_variants import describe_variants
from omori.report.section import Section, number
from omori.uncertainty.bootstrap import Bootstrap

_TITLES = {"kappa": "κ(m), by magnitude", "g": "g(t), by lag in days", "h": "h(r), by distance in {unit}"}
_EXTRAPOLATED = 0.05  # the share of g or h in unsupported bins that earns a warning


def describe(section: Section, model: Misd, bootstrap: Bootstrap | None, truth: Truth | None) -> None:
    section.text(_method(model))
    describe_histograms(section, model, bootstrap, truth)
    if model.triggering.trend is not None:
        section.text(_growth(model))
    describe_footprints(section, model)
    if law := model.details()["power_law"]:
        section.text(
            f"The least-squares power law through h, with f(r) in proportion to (r² + d)^−q, has "
            f"d = {number(law['d'])} and q = {number(law['q'], 4)}."
        )
    describe_variants(section, model, bootstrap)
    if isinstance(model.background, GridBackground) and model.background.rates.size <= 100:
        section.table(_cells(model.background, bootstrap, truth), "Background events per day and unit area.")
    describe_convergence(section, model)


def describe_convergence(section: Section, model: HistogramModel) -> None:
    outcome = "converged" if model.converged else "was stopped"
    figure = plots.convergence(model.trace, model.settings["tolerance"])
    section.figure("convergence", figure, f"The fit {outcome} after {len(model.trace):,} iterations.")


def describe_histograms(
    section: Section, model: HistogramModel, bootstrap: Bootstrap | None, truth: Truth | None
) -> None:
    """The figure of the triggering function, and a table for each of its parts."""
    parts = {name: bins for name, bins in model.details()["bins"].items() if name in _TITLES}
    _warn_of_extrapolation(section, model, parts)
    densities = "densities in lag (g) and distance (h)" if "h" in parts else "density in lag (g)"
    caption = (
        f"The triggering function: how many direct aftershocks an event has (κ), and their {densities}. "
        "A first bin that starts at 0 is cut short to fit the axis."
    )
    if model.triggering.zones is not None:
        caption += (
            f" The bins of h are over all aftershocks{' outside footprints' * bool(model.footprints)}, "
            "and its curves for the smallest and largest parents."
        )
    if has_prior(model.settings):
        caption += (
            " Where pairs are few, a weak prior draws each bin towards the line through its neighbours."
        )
    if not bootstrap:
        caption += " Binomial intervals take every parent to be known, so they are too narrow."
    if truth:
        caption += " The truth is drawn for the aftershocks that the bins reach."
    figure = plots.histograms(model, bootstrap, {"Truth": truth.triggering} if truth else None)
    section.figure("triggering", figure, caption)
    for name, bins in parts.items():
        columns = {"From": bins["edges"][:-1], "To": bins["edges"][1:], "Estimate": model.parameters[name]}
        if bootstrap:
            columns["Low"], columns["High"] = bootstrap.interval(name)
        columns["Binomial error"] = bins["binomial_error"]
        columns |= {"Pairs": bins["pairs"], "Exposure": bins["exposure"], "Supported": bins["supported"]}
        if bootstrap and name in bootstrap.blurred:
            columns["Within the location error"] = bins["edges"][:-1] < bootstrap.blurred[name]
        title = _TITLES[name].format(unit=model.window.projection.unit)
        caption = f"{title}. Exposure is the share of a bin that the window shows."
        section.table(pd.DataFrame(columns), caption, folded=True)


def _warn_of_extrapolation(section: Section, model: HistogramModel, parts: dict[str, Any]) -> None:
    """The edge correction scales a few pairs in a poorly exposed bin up to many aftershocks.

    Lags that run on into a decay rest on the prior instead.
    """
    for name, what in {"g": "lag", "h": "distance"}.items():
        steadied = name == "g" and model.triggering.decay is not None
        if name in parts and model.settings["edge_correction"] and not steadied:
            share = (model.parameters[name] * np.diff(parts[name]["edges"]))[~parts[name]["supported"]].sum()
            if share >= _EXTRAPOLATED:
                section.warning(
                    f"{share:.0%} of the triggering lies in {what} bins of which the window shows less than "
                    "half. There it is hard to tell from background, and can inflate the branching ratio. "
                    f"Compare a fit whose {what} bins reach less far."
                )


def _method(model: Misd) -> str:
    settings, unit = model.settings, model.window.projection.unit
    background = f"a {settings['background']} background"
    if settings["background"] == "kernel":
        width = f"the distance to {settings['neighbours']} neighbours"
        if "bandwidth" in settings:
            width = f"{settings['bandwidth']:g} {unit}"
        background += f", whose bandwidth is {width}"
    edges = (
        "Each bin is divided by the part of it that the window shows."
        if settings["edge_correction"]
        else "There is no edge correction: this is the estimator of Fox et al. (2016)."
    )
    floor = (
        f" Distances below {settings['min_distance']:.3g} {unit} count as that."
        if settings["min_distance"]
        else ""
    )
    return f"Histogram triggering (MISD) over {background}. {edges}{floor}"


def _growth(model: Misd) -> str:
    zones, trend = model.triggering.zones, model.triggering.trend
    assert trend is not None
    ranges = "A parent's range is the same at every magnitude."
    if zones is not None:
        ranges = f"A parent's range grows {np.exp(zones.rate):.2f} times with each unit of magnitude."
    later = ""
    if (decay := model.triggering.decay) is not None:
        later = (
            f" Beyond the last lag bin, forecasts let g go on falling as a power law of exponent {decay:.2f}."
        )
    return (
        f"{ranges} Above M {trend.largest:.1f}, the largest fitted, its productivity goes on growing "
        f"{np.exp(trend.alpha):.1f} times with each unit.{later}"
    )


def _cells(background: GridBackground, bootstrap: Bootstrap | None, truth: Truth | None) -> pd.DataFrame:
    column, row = np.indices(background.rates.shape).reshape(2, -1) + 1
    table = pd.DataFrame(
        {"Column, from the west": column, "Row, from the south": row, "Estimate": background.rates.ravel()}
    )
    if bootstrap:
        table["Low"], table["High"] = (bound.ravel() for bound in bootstrap.interval("mu"))
    if truth:
        table["Truth"] = [
            truth.background.integrate(cell) / area if area else np.nan
            for cell, area in zip(background.regions, background.areas, strict=True)
        ]
    return table[background.areas > 0]
