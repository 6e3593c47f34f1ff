"""Figures of a simulation study."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omori.experiments.results import Results
from omori.plots import misd, style
from omori.support.arrays import Floats
from omori.uncertainty.intervals import interval

BINNED = ("kappa", "g", "h")


def edges_of(results: Results, estimator: str, name: str, case: int = 0) -> Floats:
    low, high = (np.nanmax(results.array(estimator, name, side, case), axis=0) for side in ("from", "to"))
    return np.append(low, high[-1])


def draw_spread(axes: Axes, name: str, edges: Floats, estimates: Floats, true: Floats) -> None:
    """Each bin's mean estimate in a box for the middle 95% of them, with the true values in black."""
    mean = pd.DataFrame(estimates).mean().to_numpy()
    box = interval(mean, estimates, 0.95, "percentile")
    misd.draw_histogram(axes, edges, mean, box, logarithmic=name != "kappa", label="Mean estimate")
    axes.collections[-1].set_label("Middle 95% of estimates")
    drawn = misd.drawn_edges(edges, name != "kappa")
    axes.hlines(true, drawn[:-1], drawn[1:], "black", linewidth=0.9, label="Truth in the bin", zorder=4)
    levels = true if (true > 0).any() else np.append(mean[mean > 0], 1.0)
    levels = levels[levels > 0]
    axes.set(ylim=(levels.min() / 10, levels.max() * 5), **misd.axis_labels(name, "x-y units"))


def legend_below(made: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    made.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 5))


def histograms(results: Results, estimator: str, names: list[str], case: int) -> Figure:
    made, row = style.figure(1, len(names), height=2.9, squeeze=False)
    for axes, name in zip(row[0], names, strict=True):
        true = pd.DataFrame(results.array(estimator, name, "truth", case)).mean().to_numpy()
        edges = edges_of(results, estimator, name, case)
        draw_spread(axes, name, edges, results.array(estimator, name, case=case), true)
    legend_below(made, row[0, 0])
    return made


def by_case(summary: pd.DataFrame, labels: Mapping[int, str], quantities: Mapping[str, str]) -> Figure:
    """For each quantity, under its title: each estimator's mean and SD by case, and the truth."""
    columns = min(len(quantities), 3)
    rows = -(-len(quantities) // columns)
    made, grid = style.figure(rows, columns, height=1.9 * rows + 0.9, squeeze=False, sharex=True)
    names = list(summary["estimator"].unique())
    for axes, quantity in zip(grid.flat, quantities, strict=False):
        for index, name in enumerate(names):
            some = summary[(summary["quantity"] == quantity) & (summary["estimator"] == name)]
            x = some["case"] + 0.5 * ((index + 0.5) / len(names) - 0.5)
            axes.errorbar(x, some["mean"], some["sd"], fmt="o", markersize=3, label=style.literal(name))
            axes.plot(x, some["truth"], "k_", markersize=9, label="Truth" if index == 0 else None)
        step = 1 + len(labels) // 12
        ticks = [style.literal(label[:24]) for label in labels.values()]
        axes.set_xticks(list(labels)[::step], ticks[::step], rotation=45 if len(labels) > 4 else 0)
        axes.set(title=quantities[quantity], xlim=(-0.5, len(labels) - 0.5))
        axes.tick_params(labelbottom=True)
    for axes in grid.flat[len(quantities) :]:
        axes.remove()
    legend_below(made, grid[0, 0])
    return made
