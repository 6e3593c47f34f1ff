"""Section 3.4: equation 3.6 on simulated catalogs."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from omori.papers.gordon2017 import lags, parts
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.experiments import legend_below
from omori.plots.misd import axis_labels
from omori.support.seeds import generator

_DAYS, _LENGTHS = 300_000, (5_000, 10_000, 20_000, 50_000, 100_000, 200_000)


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    sheet.figure("figure-3.1", _curves())
    sheet.figure("figure-3.2", _costs())


def _curves() -> Figure:
    made, grid = style.figure(2, 2, height=5.0)
    for axes, (name, density) in zip(grid.flat, lags.DENSITIES.items(), strict=True):
        data = lags.simulate(generator(parts.SEED, "densities", name), lags.Triggering(density), _DAYS)
        model = lags.fit("analytic", *data)
        edges, t = model.layout.lag_edges, np.linspace(0, 1.5 * density.ppf(0.95), 400)
        axes.plot(t, density.pdf(t), color="black", label="Truth")
        published = model.published.curve.g if model.published.curve else np.nan * model.stable.g
        axes.plot(edges[1:], published, linestyle="--", **parts.CURVES["published"])
        axes.plot(edges[1:], model.stable.g, **parts.CURVES["stable"])
        title = f"{name[0].upper()}{name[1:]}, {model.n_events:,} events"
        axes.set(xlim=t[[0, -1]], ylim=(0, None), title=title, **axis_labels("g", ""))
    legend_below(made, grid[0, 0])
    return parts.letter(made)


def _costs() -> Figure:
    """Both estimators reach the longest gap, and the error is averaged over the lags up to it."""
    density, rows = lags.DENSITIES["exponential"], []
    for days in _LENGTHS:
        events, window = lags.simulate(generator(parts.SEED, "costs", days), lags.Triggering(density), days)
        last = np.diff(events.t).max()
        t = (np.arange(2000) + 0.5) * last / 2000
        for estimate, settings in ((lags.by_equation, {}), (lags.by_iteration, {"max_lag": last})):
            estimate(events, window, **settings)  # the first call may load compiled code
            start = time.process_time()
            edges, g, _ = estimate(events, window, **settings)
            spent = time.process_time() - start
            rows.append(
                (len(events), spent, np.mean((g[np.searchsorted(edges, t) - 1] - density.pdf(t)) ** 2))
            )
    made, row = style.figure(1, 2, height=2.9)
    for column, (axes, label) in enumerate(
        zip(row, ("CPU seconds", "Mean squared error of g"), strict=True), 1
    ):
        for first, (name, marker) in enumerate((("published", "o"), ("misd", "^"))):
            axes.plot(*np.array(rows)[first::2, [0, column]].T, marker=marker, ms=4, **parts.CURVES[name])
        axes.set(xscale="log", yscale="log", xlabel="Events", ylabel=label)
    legend_below(made, row[0])
    return parts.letter(made)
