"""Section 3.6: g for the plague in the United States, from a list of cases that the user supplies."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from omori.papers.gordon2017 import parts
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.experiments import legend_below
from omori.support.seeds import generator


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    analytic, iterative, bootstrap = parts.temporal_fits(inputs)
    made = Figure(figsize=(style.WIDE, 4.8), layout="constrained")
    panels = made.subplot_mosaic("aa;bc", height_ratios=[1, 2])
    times = style.time_axis(panels["a"], analytic.window, analytic.events.t)
    style.dots(panels["a"], times, generator(parts.SEED, "plague").random(len(times)), 6, color="black")
    panels["a"].set_yticks([])
    band = {"Middle 95%": bootstrap.percentiles(bootstrap.values[parts.banded(analytic)])}
    parts.draw_lags(panels["b"], panels["c"], 20, analytic, iterative, band)
    legend_below(made, panels["b"])
    sheet.figure("figure-3.4", parts.letter(made), parts.lags_note(analytic, bootstrap))

    values = {name: analytic.parameters[analytic.name_of(name, "published")] for name in ("K", "mu")}
    curve, edges = analytic.published.curve, analytic.layout.lag_edges
    for share in (0.8, 0.99):
        lag = np.interp(share, np.append(0, np.cumsum(curve.g * np.diff(edges))), edges) if curve else np.nan
        values[f"Days to {share:.0%} of g"] = lag
    sheet.values("text-section-3.6", {"Cases": analytic.n_events, **values})
