"""Figures of a selection of events."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.plots import maps, style
from omori.support.arrays import Floats

_CUTOFF: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.8}


def epicentres(events: Events, window: Window) -> Figure:
    made, axes = maps.map_figure(window)
    areas, (x, y), target = style.marker_areas(events.m), maps.places(window, events), events.is_target
    style.dots(axes, x[target], y[target], areas[target], color=style.BLUE, alpha=0.5)
    handles = _magnitude_key(events.m, areas)
    if not target.all():
        hollow = {"facecolors": "none", "edgecolors": style.RED, "linewidths": 0.7, "alpha": 1}
        style.dots(axes, x[~target], y[~target], areas[~target], **hollow)
        handles.append(Line2D([], [], ls="", marker="o", mfc="none", color=style.RED, label="History"))
    if handles:
        axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), labelspacing=1)
    return made


def _magnitude_key(magnitudes: Floats, areas: Floats) -> list[Line2D]:
    if np.isnan(magnitudes).all():
        return []
    order = np.argsort(magnitudes)
    whole = np.arange(np.ceil(magnitudes.min()), np.floor(magnitudes.max()) + 1)
    sizes = np.exp(np.interp(whole, magnitudes[order], np.log(areas[order])) / 2)
    options: dict[str, Any] = {
        "linestyle": "",
        "marker": "o",
        "markeredgewidth": 0,
        "color": style.BLUE,
        "alpha": 0.6,
    }
    return [
        Line2D([], [], markersize=size, label=f"M {m + 0:g}", **options)
        for m, size in zip(whole, sizes, strict=True)
    ]


def draw_space_time(axes: Axes, events: Events, window: Window, areas: Floats, **options: object) -> None:
    """Events by time and by their place along the region's longer side."""
    width, height = maps.region_of(window).sides
    along = int(height >= width)
    style.dots(
        axes, style.time_axis(axes, window, events.t), maps.places(window, events)[along], areas, **options
    )
    axes.set_ylabel(maps.axis_names(window)[along])
    maps.label_degrees(axes.yaxis, window, longitude=not along)


def space_time(events: Events, window: Window) -> Figure:
    """Place and magnitude against time, as far as the events have them, and their running count."""
    heights = [2.4] * events.has_places + [1.2] * events.has_magnitudes + [1.2]
    made, column = style.figure(
        len(heights), height=sum(heights) + 0.5, sharex=True, height_ratios=heights, squeeze=False
    )
    panels, areas = list(column[:, 0]), style.marker_areas(events.m)
    if events.has_places:
        draw_space_time(panels.pop(0), events, window, areas, color=style.BLUE, alpha=0.5)
    times = style.time_axis(panels[-1], window, events.t)
    if events.has_magnitudes:
        style.dots(panels[0], times, events.m, areas.clip(max=6), color=style.BLUE)
        panels[0].set_ylabel("Magnitude")
    panels[-1].plot(times, np.arange(1, len(times) + 1), drawstyle="steps-post")
    panels[-1].set(ylabel="Events so far", ylim=(0, None))
    for axes in column[:, 0]:
        axes.label_outer()
    return made


def magnitudes(account: Mapping[str, Any], cutoff: float) -> Figure:
    """The counts by magnitude, with the Gutenberg-Richter line. `account` is intake.json's `magnitudes`."""
    made, axes = style.figure(width=1.25 * style.NARROW)
    edges, counts = (np.array(account["histogram"][key]) for key in ("lower_edge", "count"))
    step = account["histogram"]["step"]
    axes.plot(edges, counts[::-1].cumsum()[::-1], "s", markersize=2.5, label="At or above")
    axes.plot(edges, counts, "o", markersize=2.5, color=style.SKY, label=f"In each bin of {step:g}")
    if fit := account["above_cutoff"]:
        ends = np.array([fit["cutoff"], max(edges[-1], fit["cutoff"] + step)])
        line = fit["n_events"] * 10 ** (-fit["b"] * (ends - ends[0]))
        axes.plot(ends, line, color="black", lw=0.8, label=f"b = {b_with_error(fit)}")
    if account["completeness"] is not None:
        label = f"Completeness, {account['completeness']:g}"
        axes.axvline(account["completeness"], color=style.RED, label=label)
    axes.axvline(cutoff, label=f"Cutoff, {cutoff:.3g}", **_CUTOFF)
    axes.set(xlabel="Magnitude", ylabel="Events", yscale="log", ylim=(0.6, 2 * counts.sum()))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return made


def b_with_error(fit: Mapping[str, Any]) -> str:
    """Such as "1.04 ± 0.05"."""
    decimals = 2 if fit["standard_error"] >= 0.02 else 3
    return f"{fit['b']:.{decimals}f} ± {max(fit['standard_error'], 0.001):.{decimals}f}"


def completeness(runs: pd.DataFrame, window: Window) -> Figure:
    """The completeness magnitude of each run of events, from `completeness_over_time`, and the cutoff."""
    assert window.min_magnitude is not None
    made, axes = style.figure(height=2.2)
    times = style.time_axis(axes, window, runs[["start", "end"]].to_numpy().ravel())
    axes.plot(times, runs["completeness"].to_numpy().repeat(2), color=style.RED, label="Completeness")
    axes.plot(times[::2], runs["completeness"], ".", color=style.RED, markersize=4)
    axes.axhline(window.min_magnitude, label="Cutoff", **_CUTOFF)
    levels = [*runs["completeness"], window.min_magnitude]
    axes.set(ylabel="Magnitude", ylim=(min(levels) - 0.3, max(levels) + 0.3))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return made
