"""Figures that set forecasts against the events that came, and against each other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm
from matplotlib.figure import Figure

from omori.evaluation.comparison import Comparison
from omori.evaluation.scoring import Score
from omori.plots import maps, style
from omori.plots.residuals import (
    BAND,
    cell_paths,
    diverging,
    diverging_bar,
    draw_cells,
    draw_pixels,
    narrow_dates,
)
from omori.residuals.voronoi import pearson
from omori.support.arrays import Floats


def counts(score: Score) -> Figure:
    """Observed and expected events in time and, if there are bins, by magnitude."""
    columns = 1 + (len(score.magnitudes.edges) > 1)
    made, axes = style.figure(1, columns, height=2.7, width_ratios=[3, 2][:columns], squeeze=False)
    (_draw_windows if len(score.ranges) > 1 else _draw_running)(axes[0, 0], score)
    axes[0, 0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
    if columns > 1:
        narrow_dates(axes[0, 0], score.window)
        _draw_magnitudes(axes[0, 1], score)
    return made


def calibration(score: Score) -> Figure:
    """Each test's quantiles in the windows of a series, in order, against those of a uniform law."""
    made, axes = style.figure(width=style.NARROW, height=3.0)
    axes.plot([0, 1], [0, 1], color="black", linewidth=0.6)
    for (name, values), marker in zip(score.quantiles.items(), "os^D", strict=False):
        known = np.sort(values[np.isfinite(values)])
        uniform = np.arange(1, len(known) + 1) / (len(known) + 1)
        axes.plot(uniform, known, marker=marker if len(known) < 50 else "", markersize=3.5, label=name)
    axes.set(xlabel="Uniform quantile", ylabel="Quantile among the simulations", aspect=1)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), title="Test")
    return made


def pixel_residuals(score: Score) -> Figure:
    made, both = maps.map_figure(score.window, 2, beside=1.7)
    pixels = score.pixels
    residuals = pixels.observed - pixels.expected, pearson(pixels.observed, pixels.expected)
    labels = "Observed − expected", "(Observed − expected) / √expected"
    for axes, values, title, label in zip(both, residuals, ("a  Raw", "b  Pearson"), labels, strict=True):
        diverging_bar(axes, draw_pixels(axes, pixels.edges, values, _even(values)), label)
        axes.set(title=title)
    return made


def deviances(pair: Comparison) -> Figure:
    assert pair.tessellation is not None and pair.voronoi_deviances is not None
    made, (left, right) = maps.map_figure(pair.window, 2)
    scale = _even(np.append(pair.pixel_deviances, pair.voronoi_deviances))
    draw_pixels(left, pair.cells, pair.pixel_deviances, scale)
    coloured = draw_cells(right, cell_paths(pair.tessellation, pair.window), pair.voronoi_deviances, scale)
    left.set(title="a  By pixel")
    right.set(title="b  By Voronoi cell")
    diverging_bar(right, coloured, f"Deviance: {style.literal(pair.first)} − {style.literal(pair.second)}")
    return made


def gains(pairs: Sequence[Comparison]) -> Figure:
    """The information gain of pairs that have an interval."""
    made, axes = style.figure(width=5.5, height=0.75 + 0.3 * len(pairs))
    lower, value, upper = np.array([(pair.gain.lower, pair.gain.value, pair.gain.upper) for pair in pairs]).T
    axes.errorbar(
        value, np.arange(len(pairs)), xerr=[value - lower, upper - value], fmt="o", markersize=4, capsize=3
    )
    axes.axvline(0, color="black", linewidth=0.6)
    axes.set_yticks(range(len(pairs)), [style.literal(f"{pair.first} over {pair.second}") for pair in pairs])
    axes.set(ylim=(len(pairs) - 0.4, -0.6), xlabel="Information gain per event, with its 95% interval")
    return made


def _even(values: Floats) -> FuncNorm:
    reach = max(float(np.abs(values).max()), 1e-6)
    return diverging(-reach, reach)


def _draw_running(axes: Axes, score: Score) -> None:
    """A gridded forecast does not say when in its window events come, so only its total is drawn."""
    t, duration = score.events.t, score.window.duration
    times = style.time_axis(axes, score.window, np.array([0, *t, duration]))
    axes.axhspan(*score.ranges[0], label="95% range", **BAND)
    axes.axhline(score.expected, color=style.BLUE, label="Expected by the end")
    axes.plot(times, [*range(len(t) + 1), len(t)], drawstyle="steps-post", color="black", label="Observed")
    axes.set(ylabel="Events so far", ylim=(0, None))


def _draw_windows(axes: Axes, score: Score) -> None:
    windows = score.windows
    edges = style.time_axis(axes, score.window, windows.edges)
    low, high, expected = (np.append(values, values[-1]) for values in (*score.ranges.T, windows.expected))
    axes.fill_between(edges, low, high, step="post", label="95% range", **BAND)
    axes.plot(edges, expected, drawstyle="steps-post", label="Expected")
    size = 3.5 if len(expected) < 100 else 1.5
    axes.plot(
        edges[:-1] + np.diff(edges) / 2,
        windows.observed,
        "o",
        color="black",
        markersize=size,
        label="Observed",
    )
    if max(high.max(), windows.observed.max()) > 20 * max(np.median(high), 1):
        axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    axes.set(ylabel="Events in each window")


def _draw_magnitudes(axes: Axes, score: Score) -> None:
    bins = score.magnitudes
    observed, expected = (np.cumsum(values[::-1])[::-1] for values in (bins.observed, bins.expected))
    shown = (observed > 0) | (expected > min(0.05, expected[0] / 100))
    axes.plot(bins.edges[shown & (expected > 0)], expected[shown & (expected > 0)])
    axes.plot(bins.edges[observed > 0], observed[observed > 0], "o", color="black", markersize=3)
    axes.set(yscale="log", xlabel="Magnitude", ylabel="Events at or above")
