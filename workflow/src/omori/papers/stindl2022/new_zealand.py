"""Section 5: the New Zealand catalog."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from omori.declustering.clusters import find_families
from omori.models import load
from omori.models.retas.bandwidth import plug_in_matrix
from omori.models.retas.model import Retas
from omori.papers.sheet import Sheet
from omori.papers.stindl2022 import clusters
from omori.papers.stindl2022.estimates import SYMBOLS, stacked
from omori.papers.stindl2022.labels import likeliest_labels
from omori.plots import maps, style


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    every = load(inputs["every"], Retas)
    model = load(inputs["published"], Retas)
    note = f"At the paper's ζ = {model.zeta:g}."
    sheet.figure("figure-2", _catalog(model), f"There are {model.n_events:,}.")
    fits = {f"ζ = {row['zeta']:g}": _fit(row, model.n_events) for row in every.smoothing}
    sheet.table("table-6", stacked("Smoothing", fits), f"The AICc is least at ζ = {every.zeta:g}.", digits=5)
    sheet.values("text-new-zealand", _numbers(model) | {"ζ chosen": every.zeta or np.nan}, note)
    sheet.figure("figure-3", _density(model), note)
    sheet.figure("figure-4", _probabilities(model), note)
    [labels] = likeliest_labels(model, model.p_background)
    families = find_families(dataclasses.replace(model, p_background=(labels < 0).astype(float)))
    sheet.figure("figure-5", clusters.generations(model, families), note)
    sheet.figure("figure-6", clusters.largest(model, families), note)
    sheet.values("text-clusters", clusters.counts(model, families), note)


def _fit(row: Mapping[str, Any], n_events: int) -> pd.DataFrame:
    rows = [
        (symbol, row["parameters"][name], row["standard_errors"][name]) for name, symbol in SYMBOLS.items()
    ]
    rows += [
        ("Productivity", row["productivity"], None),
        ("Percent mainshocks", 100 * row["n_background"] / n_events, None),
        ("Log-likelihood", row["log_likelihood"], None),
        ("Degrees of freedom", row["background_degrees_of_freedom"], None),
        ("AICc", row["aicc"], None),
    ]
    return pd.DataFrame(rows, columns=["Quantity", "Est", "SE"]).astype({"Est": float, "SE": float})


def _numbers(model: Retas) -> dict[str, float]:
    events, renewal = model.events, model.process.renewal
    (xx, xy), (_, yy) = plug_in_matrix(events.x, events.y) / 2
    return {
        "Events": model.n_events,
        "Mean magnitude above 5": events.m.mean() - 5,
        **{f"Half the plug-in matrix, {name}": value for name, value in dict(xx=xx, xy=xy, yy=yy).items()},
        "Mean wait": renewal.mean,
        "SD of the waits": renewal.standard_deviation,
    }


def _catalog(model: Retas) -> Figure:
    window, events = model.window, model.events
    made, (left, right) = style.figure(1, 2, height=3.4, width_ratios=[1, 1.25], sharey=True)
    maps.draw_frame(left, window)
    x, y = maps.places(window, events)
    for axes, across, title in ((left, x, "(a)"), (right, style.time_axis(right, window, events.t), "(b)")):
        style.dots(axes, across, y, style.marker_areas(events.m), color=style.BLUE, alpha=0.5)
        axes.set_title(title)
    return made


def _density(model: Retas) -> Figure:
    made, axes = maps.map_figure(model.window, beside=1.2)
    maps.draw_field(axes, model.window, lambda x, y: model.background.density(x, y), "ν, per square degree")
    return made


def _probabilities(model: Retas) -> Figure:
    made, axes = style.figure(width=style.NARROW, height=2.6)
    axes.hist(model.p_background, np.linspace(0, 1, 21), edgecolor="white", linewidth=0.5)
    axes.set(xlabel="Probability of being a mainshock", ylabel="Events", xlim=(0, 1))
    return made
