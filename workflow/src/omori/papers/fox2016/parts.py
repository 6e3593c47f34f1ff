"""The kinds of figure and table that the paper repeats."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from omori.catalog.events import Events
from omori.experiments.results import Results
from omori.experiments.truths import Truth
from omori.papers.sheet import Sheet
from omori.plots import misd, style
from omori.plots.experiments import BINNED, draw_spread, edges_of, legend_below
from omori.process.triggering.power_law import PowerLawTriggering
from omori.support.arrays import Floats

RATE = "Events per day and unit area"
INTERVAL = {"Truth": "truth", "Estimate": "estimate", "Low": "low_percentile", "High": "high_percentile"}
CELLS = [1, 3, 0, 2]
"""The paper's cells 1 to 4, read like a page, as elements of a 2 by 2 grid."""
PUBLISHED_REACH = {"kappa": 6.0, "g": 30_000.0, "h": 11.0}
"""The paper's tables and figures have no bin that ends beyond these."""


def loaded(inputs: Mapping[str, Any], *names: str) -> list[Results]:
    return [Results.load(inputs[name]) for name in names]


def truth_of(results: Results) -> Truth:
    return Truth.of(results.design["cases"][0]["truth"])


def bin_averages(law: PowerLawTriggering, name: str, edges: Floats) -> Floats:
    """The plain average of kappa, g or h over each bin, which the paper takes as the truth."""
    integral = {"kappa": lambda m: law.kappa(m) / law.alpha, "g": law.lag_cdf, "h": law.distance_cdf}[name]
    return np.diff(integral(edges)) / np.diff(edges)  # type: ignore[operator]


def bin_labels(name: str, edges: Floats) -> list[str]:
    digits = 3 if name == "kappa" else 2
    ends = [
        np.format_float_positional(edge, max(digits, len(f"{edge:.0f}")), fractional=False, trim="-")
        for edge in edges
    ]
    return [f"({low}, {high}]" for low, high in itertools.pairwise(ends)]


def published_bins(results: Results, name: str, *columns: str) -> tuple[Floats, ...]:
    """The edges of the bins that the paper shows, then each column by replicate and bin."""
    edges = edges_of(results, "misd", name)
    first, stop = int(name != "kappa"), int(np.sum(edges <= PUBLISHED_REACH[name])) - 1
    return edges[first : stop + 1], *(results.array("misd", name, c)[:, first:stop] for c in columns)


def _scored(labels: Mapping[str, Sequence[str]], truth: Floats, estimates: Floats) -> pd.DataFrame:
    """Equations 11 to 18, over the replicates that have an estimate."""
    values = pd.DataFrame(estimates)
    columns = {"Truth": truth, "Avg": values.mean(), "Bias": values.mean() - truth, "SD": values.std(ddof=0)}
    return pd.DataFrame({**labels, **columns, "RMSE": np.sqrt(((values - truth) ** 2).mean())})


def _cells(results: Results, column: str) -> Floats:
    return results.array("misd", "mu", column)[:, CELLS]


def background_table(results: Results) -> pd.DataFrame:
    return _scored({"Cell": list("1234")}, _cells(results, "truth")[0], _cells(results, "estimate"))


def interval_table(results: Results) -> pd.DataFrame:
    return pd.DataFrame(
        {"Cell": list("1234")} | {name: _cells(results, c)[0] for name, c in INTERVAL.items()}
    )


def triggering(sheet: Sheet, results: Results, figure: str, tables: Sequence[str]) -> None:
    """The figure of every replicate's kappa, g and h, and the table of each."""
    law = truth_of(results).triggering
    made, row = style.figure(1, 3, height=2.9)
    for axes, name, table in zip(row, BINNED, tables, strict=True):
        edges, estimates = published_bins(results, name, "estimate")
        truth = bin_averages(law, name, edges)
        sheet.table(f"table-{table}", _scored({"Bin": bin_labels(name, edges)}, truth, estimates))
        draw_spread(axes, name, edges, estimates, truth)
        left, right = (np.broadcast_to(side, estimates.shape) for side in (edges[:-1], edges[1:]))
        seen = estimates > 0
        axes.hlines(estimates[seen], left[seen], right[seen], "#c4c4c4", linewidth=0.3, zorder=0)
        draw_law(axes, law, name, "Truth")
    legend_below(made, row[0])
    sheet.figure(f"figure-{figure}", made)


def draw_law(axes: Axes, law: PowerLawTriggering, name: str, label: str) -> None:
    """The function itself, whatever share of it the bins reach."""
    whole = {part: {"edges": [np.inf]} for part in BINNED}
    misd.draw_curve(axes, name, law, whole, color="black", label=label, linewidth=0.7)


def draw_fit(
    axes: Axes, name: str, edges: Floats, values: Floats, interval: Any, law: PowerLawTriggering, label: str
) -> None:
    """One histogram with its intervals, and a parametric function with its averages over the bins."""
    misd.draw_histogram(axes, edges, values, interval, logarithmic=name != "kappa")
    axes.collections[-1].set_label("95% interval")
    averages, drawn = bin_averages(law, name, edges), misd.drawn_edges(edges, name != "kappa")
    draw_law(axes, law, name, label)
    axes.hlines(averages, drawn[:-1], drawn[1:], "black", "dashed", label="Its average in the bin", lw=0.7)
    axes.set_ylim(averages.min() / 10, float(np.nanmax([averages, values])) * 5)


def bootstrap_figure(results: Results) -> Figure:
    """The estimate from the first catalog."""
    law = truth_of(results).triggering
    made, row = style.figure(1, 3, height=2.9)
    for axes, name in zip(row, BINNED, strict=True):
        edges, values, low, high = published_bins(
            results, name, "estimate", "low_percentile", "high_percentile"
        )
        draw_fit(axes, name, edges, values[0], (low[0], high[0]), law, "Truth")
        axes.set(**misd.axis_labels(name, "x-y units"))
    legend_below(made, row[0])
    return made


def draw_rates(axes: Axes, rates: Floats, bounds: Sequence[float], top: float) -> Any:
    """`rates` are by column and row."""
    axes.set(xlabel="x", ylabel="y")
    options: dict[str, Any] = {"cmap": "YlOrRd", "origin": "lower", "interpolation": "none"}
    return axes.imshow(rates.T, extent=tuple(bounds), vmin=0, vmax=top, **options)  # type: ignore[arg-type]


def draw_cells(axes: Axes, results: Results) -> None:
    """The true grid, with each cell's number and rate in its observed part."""
    background: Any = truth_of(results).background
    draw_rates(axes, background.rates, background.region.bounds, 2 * background.rates.max())
    west, east, south, north = results.design["cases"][0]["observed"]["region"]
    for number, element in enumerate(CELLS, 1):
        column, row = divmod(element, 2)
        x, y = west + (east - west) * (column + 0.5) / 2, south + (north - south) * (row + 0.5) / 2
        axes.text(x, y, f"{number}\n{background.rates[column, row]:g}", ha="center", va="center")


def cells_figure(results: Results) -> Figure:
    made, axes = style.figure(width=2.8, height=3.6)
    draw_cells(axes, results)
    return made


def draw_box(axes: Axes, bounds: Sequence[float], colour: str = "black") -> None:
    west, east, south, north = bounds
    axes.add_patch(Rectangle((west, south), east - west, north - south, fill=False, ls="--", color=colour))


def draw_events(axes: Axes, events: Events, x: Any, y: Floats, starred: float = np.inf) -> None:
    """Dots that grow with magnitude, and stars above the magnitude `starred`."""
    style.dots(axes, x, y, style.marker_areas(events.m, 2), color=style.BLUE, alpha=0.5)
    large = events.m > starred
    axes.plot(x[large], y[large], "*", color=style.RED, markersize=11, mec="white", mew=0.5, zorder=4)


def catalog_figure(results: Results, starred: float = np.inf) -> Figure:
    """The first catalog. The window is outlined if events lie outside it."""
    trial = results.trial()
    events, bounds = trial.events, trial.window.plane.bounds
    made, (left, right) = style.figure(1, 2, height=3.6, width_ratios=[1, 1.7], sharey=True)
    draw_events(left, events, events.x, events.y, starred)
    draw_events(right, events, events.t, events.y, starred)
    if not events.is_target.all():
        draw_box(left, bounds)
        draw_box(right, (0, trial.window.duration, *bounds[2:]))
    left.set(xlabel="x", ylabel="y", title="(a)", aspect=1)
    right.set(xlabel="Time (days)", title="(b)")
    return made
