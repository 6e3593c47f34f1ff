"""Sections 4.3 and 4.4: the kernel background, and the starting values."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from omori.experiments.results import Results
from omori.papers.fox2016 import parts
from omori.papers.fox2016.measures import MAP, on_map
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.experiments import legend_below
from omori.support.arrays import Floats

_STARTS = {"start1": "1: equation 20", "start2": "2: α = 0.1", "start3": "3: α = 0.5", "start4": "4: α = 0.9"}


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    smooth, one, starts = parts.loaded(inputs, "smooth", "smooth_bootstrap", "smooth_starts")
    truth = parts.truth_of(smooth)
    maps, bounds = smooth.array("misd", "_map").reshape(-1, *MAP), truth.window.plane.bounds
    panels = {
        "(a) Truth": on_map(truth.background),
        "(b) One catalog": maps[0],
        "(c) Mean": np.nanmean(maps, 0),
    }
    sheet.figure("figure-6", _maps(panels, bounds))
    sheet.figure("figure-7", parts.catalog_figure(smooth, starred=4))
    sheet.figure("figure-8", _maps({"": starts.array("histogram", "_map").reshape(MAP)}, bounds))
    _neighbours(sheet, Results.load(inputs["neighbours"]))
    count = smooth.summary.set_index("quantity").loc["n_background"]
    names = {"Mean mainshocks": "mean", "Bias": "bias", "SD": "sd", "RMSE": "rmse"}
    sheet.values("text-section-4.3", {name: count[column] for name, column in names.items()})
    parts.triggering(sheet, smooth, "9", ["9", "10", "11"])
    sheet.figure("figure-10", _convergence(Results.load(inputs["margin_starts"]), starts))
    sheet.figure("figure-S3", parts.bootstrap_figure(one))
    columns = {name: one.array("misd", "n_background", column)[0] for name, column in parts.INTERVAL.items()}
    sheet.table("table-S3", pd.DataFrame({"Count": ["Mainshocks"], **columns}), digits=5)


def _maps(panels: Mapping[str, Floats], bounds: Any) -> Figure:
    """On one colour scale."""
    made, row = style.figure(1, len(panels), 1.4 + 1.93 * len(panels), 3.4, squeeze=False, sharey=True)
    top = max(rates.max() for rates in panels.values())
    for axes, (title, rates) in zip(row[0], panels.items(), strict=True):
        image = parts.draw_rates(axes, rates, bounds, top)
        axes.set_title(title)
        axes.label_outer()
    made.colorbar(image, ax=row[0], label=parts.RATE, shrink=0.85)
    return made


def _neighbours(sheet: Sheet, results: Results) -> None:
    neighbours = results.varied.iloc[:, 0]
    errors = np.hstack([results.array("misd", "background_rmse", case=case) for case in neighbours.index])
    made, axes = style.figure(width=style.NARROW)
    axes.plot(neighbours, errors.T, color="#bbbbbb", linewidth=0.7)
    axes.plot(neighbours, errors.mean(axis=0), "o-", markersize=3)
    axes.set(xlabel="Neighbours", ylabel="RMSE of the background rate")
    sheet.figure("figure-neighbours", made)
    sheet.values("figure-neighbours", {"Best neighbours": neighbours[errors.mean(axis=0).argmin()]})


def _convergence(*both: Results) -> Figure:
    made, row = style.figure(1, 2)
    for number, (axes, results) in enumerate(zip(row, both, strict=True), 1):
        for name, label in _STARTS.items():
            trace = results.array(name, "_trace")[0]
            axes.plot(np.arange(1, len(trace) + 1), trace, label=label)
        axes.axhline(results.array("start1", "n_mainshocks").item(), color="black", lw=0.7, label="Truth")
        axes.set(xlabel="Iteration", ylabel="Mainshocks", title=f"Algorithm {number}", xscale="log")
    legend_below(made, row[0])
    return made
