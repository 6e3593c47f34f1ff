"""Figures of residuals that fitted models and forecasts share."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import FuncNorm
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.path import Path

from omori.catalog.window import Window
from omori.forecast.gridded import Grid
from omori.plots import maps, style
from omori.residuals.l_function import LFunction
from omori.residuals.outcomes import LEVEL
from omori.residuals.outputs import map_shapes
from omori.residuals.thinning import SuperThinned
from omori.residuals.transformed import TransformedTimes
from omori.residuals.voronoi import Tessellation, VoronoiResiduals
from omori.support.arrays import Floats

BAND: dict[str, Any] = {"color": "#dddddd", "linewidth": 0}
_MOST_STEPS = 4000
_MOST_TICKS = 4  # longitudes that fit under a map of half the width


def transformed_times(times: TransformedTimes) -> Figure:
    from scipy.stats import beta

    made, (left, right) = style.figure(1, 2, height=2.8, width_ratios=[3, 2])
    shown = _draw_excess(left, times.tau, times.total, 1 / times.share)
    left.set(
        xlabel="Transformed time (events expected so far)", xlim=(0, times.total), title="a  Running count"
    )
    left.plot(*shown, linewidth=0.9)
    gaps = np.sort(np.diff(times.tau, prepend=0.0))[::-1] * times.share
    n = len(gaps)
    rank = np.unique(np.geomspace(1, n, 300).round().astype(int))
    low, middle, high = (-np.log(beta.ppf(q, rank, n + 1 - rank)) for q in (1 - LEVEL / 2, 0.5, LEVEL / 2))
    right.fill_between(middle, low, high, label="95% band", **BAND)
    right.plot([0, middle[0]], [0, middle[0]], color="black", linewidth=0.6)
    right.plot(middle, gaps[rank - 1], "o", markersize=2.2, markeredgewidth=0)
    right.set(xlabel="Exponential quantile", ylabel="Gap in transformed time", title="b  Gaps")
    right.set(xlim=(0, None), ylim=(0, None))
    right.legend(loc="upper left")
    return made


def super_thinned(points: SuperThinned, function: LFunction | None, window: Window) -> Figure:
    """In time alone, the running count. Otherwise a map as well, and the L-function."""
    if function is None:
        made, axes = style.figure(height=2.4)
        _draw_in_time(axes, points, window)
        return made
    made = Figure(figsize=(style.WIDE, 5.2), layout="constrained")
    halves = made.add_gridspec(1, 2, width_ratios=[1.1, 1])
    left, right = made.add_subfigure(halves[0]), made.add_subfigure(halves[1])
    on_map, (in_space, in_time, by_window) = left.subplots(), right.subplots(3)
    maps.draw_frame(on_map, window)
    x, y = window.projection.inverse(points.x, points.y)
    size = float(np.clip(5000 / max(len(x), 1), 1.5, 22))
    for observed, label, colour in ((False, "Simulated point", style.GREY), (True, "Event kept", style.RED)):
        rows = points.observed == observed
        marker, width = ("o", 0) if observed else ("+", 0.45)
        look: dict[str, Any] = {"color": colour, "marker": marker, "linewidths": width}
        style.dots(on_map, x[rows], y[rows], size * (1 if observed else 1.3), alpha=0.9, **look)
        on_map.scatter([], [], 20, label=label, **look)
    on_map.set(title="a  Super-thinned points")
    on_map.locator_params(axis="x", nbins=_MOST_TICKS)
    on_map.legend(loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=3, ncols=2)
    draw_l_function(in_space, function, window)
    in_space.set(title="b  Centred weighted L-function")
    _draw_in_time(in_time, points, window)
    in_time.set(title="c  Running count", xlabel="")
    _draw_z(by_window, function, window)
    for axes in (in_time, by_window):
        narrow_dates(axes, window)
        axes.margins(y=0.15)
    return made


def voronoi(residuals: VoronoiResiduals, window: Window, title: str) -> Figure:
    """Beside the homogeneous Poisson model, whose extremes are the ends of the colour scale."""
    made, (left, right) = maps.map_figure(window, 2)
    shapes, scale = cell_paths(residuals.tessellation, window), diverging(*residuals.limits)
    draw_cells(left, shapes, residuals.null, scale)
    coloured = draw_cells(right, shapes, residuals.standardised, scale)
    left.set(title="a  Homogeneous Poisson")
    right.set(title=f"b  {style.literal(title)}")
    diverging_bar(right, coloured, "(Observed − expected) / √expected")
    return made


def narrow_dates(axes: Axes, window: Window) -> None:
    """Few enough dates for a panel that is half of a figure's width."""
    if window.dated:
        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=2, maxticks=6))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def diverging(low: float, high: float) -> FuncNorm:
    """White at zero, each side filling its half of the colours: linear near zero and logarithmic beyond."""
    knee = min(1.0, max(-low, high) / 10)
    ends = np.arcsinh(-low / knee), np.arcsinh(high / knee)
    return FuncNorm(
        (
            lambda value: np.arcsinh(value / knee) / np.where(value < 0, *ends),
            lambda place: knee * np.sinh(place * np.where(place < 0, *ends)),
        ),
        low,
        high,
    )


def diverging_bar(axes: Axes, coloured: Any, label: str) -> None:
    bar = maps.colour_bar(axes, coloured, label)
    ticks = []
    for place in np.linspace(0, 1, 7):
        value = float(coloured.norm.inverse(place))
        unit = 10 ** np.floor(np.log10(abs(value))) if abs(place - 0.5) > 0.01 else np.inf
        ticks.append(0.0 if unit == np.inf else np.trunc(value / unit * (1 + 1e-9)) * unit)
    bar.set_ticks(ticks, labels=[f"{tick:g}".replace("-", "−") for tick in ticks])
    bar.minorticks_off()


def cell_paths(tessellation: Tessellation, window: Window) -> list[Path]:
    rings = (shapely.get_rings(shapely.get_parts(shape)) for shape in map_shapes(tessellation, window))
    return [Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in some)) for some in rings]


def draw_cells(axes: Axes, paths: list[Path], values: Floats, scale: FuncNorm) -> Any:
    axes.locator_params(axis="x", nbins=_MOST_TICKS)
    width = 0.3 if len(paths) < 200 else 0.12
    cells = PathCollection(
        paths, array=values, cmap="RdBu_r", norm=scale, edgecolors=style.GREY, linewidths=width
    )
    return axes.add_collection(cells, autolim=False)


def draw_pixels(axes: Axes, cells: Floats, values: Floats, scale: FuncNorm) -> Any:
    axes.locator_params(axis="x", nbins=_MOST_TICKS)
    x, y, table = Grid(cells).raster
    shown = np.ma.masked_where(table < 0, values[table]).T
    return axes.pcolormesh(x, y, shown, cmap="RdBu_r", norm=scale, rasterized=True)


def _draw_excess(axes: Axes, times: Floats, total: float, weight: float = 1.0) -> tuple[Floats, Floats]:
    """The Kolmogorov-Smirnov band. Returns the steps of a running count, less that of a steady rate."""
    from scipy.stats import kstwo

    n = len(times)
    reach = kstwo.ppf(1 - LEVEL, n) * n * weight if n else 1.0
    axes.axhspan(-reach, reach, **BAND)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(ylabel="Excess of events")
    rows = np.unique(np.linspace(0, n - 1, min(n, _MOST_STEPS)).astype(int))
    x = np.concatenate([[0], np.repeat(times[rows], 2), [total]])
    count = np.concatenate([[0], (rows[:, None] + [0, 1]).ravel(), [n]])
    return x, (count - n * x / total) * weight


def _draw_in_time(axes: Axes, points: SuperThinned, window: Window) -> None:
    days, excess = _draw_excess(axes, points.t, points.duration)
    axes.plot(style.time_axis(axes, window, days), excess, linewidth=0.9)
    axes.set(ylabel="Excess of points")


def draw_l_function(axes: Axes, function: LFunction, window: Window, row: int = 0) -> None:
    axes.fill_between(function.r, function.lower[row], function.upper[row], **BAND)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(function.r, function.centred[row])
    axes.set(xlim=(0, function.r[-1]), xlabel=f"Distance r ({window.projection.unit})", ylabel="L(r) − r")


def _draw_z(axes: Axes, function: LFunction, window: Window) -> None:
    days = np.linspace(0, window.duration, 2 * len(function.z) - 1)
    times = style.time_axis(axes, window, days)
    critical = np.append(function.critical[1:], function.critical[-1])
    axes.fill_between(times[::2], -critical, critical, step="post", **BAND)
    axes.axhline(0, color="black", linewidth=0.6)
    enough = function.points[1:] > 1
    axes.plot(times[1::2][enough], function.extreme_z[1:][enough], "o", markersize=3.5)
    axes.set(ylabel="Most extreme Z", title="d  L-function by window of time")
