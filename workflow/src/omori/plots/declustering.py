"""Figures that any fitted model can give: its background, and what it makes of each event."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omori.catalog.window import Window
from omori.estimation.model import Model
from omori.plots import maps, style
from omori.plots.catalog import draw_space_time
from omori.process.backgrounds.base import Map
from omori.support.arrays import Floats


def background_map(background: Map, window: Window) -> Figure:
    made, axes = maps.map_figure(window, beside=1.2)
    area = {"km": "km²", "degrees": "square degree"}.get(window.projection.unit, "unit area")
    maps.draw_field(
        axes,
        window,
        background.blurred(min(max(window.plane.sides), 2 * window.plane.area**0.5) / 300).rate,
        f"Background events per day and {area}",
    )
    return made


def declustered(model: Model) -> Figure:
    """The likely background among the other events, and its expected running count."""
    events, window = model.events.targets, model.window
    probability = model.p_background[model.events.is_target]
    heights = [2.4] * events.has_places + [1.6]
    made, column = style.figure(
        len(heights), height=sum(heights) + 0.7, sharex=True, height_ratios=heights, squeeze=False
    )
    top, bottom = column[0, 0], column[-1, 0]
    if events.has_places:
        areas, likely = style.marker_areas(events.m), probability >= 0.5
        draw_space_time(top, events[~likely], window, areas[~likely], color="#bbbbbb")
        draw_space_time(top, events[likely], window, areas[likely], color=style.RED)
        top.plot([], [], "o", color=style.RED, markersize=4, label="Likely background")
        top.plot([], [], "o", color="#bbbbbb", markersize=4, label="Likely triggered")
        top.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
        top.label_outer()
    times, count = _draw_running_count(
        bottom, model, color=style.RED, label="Sum of background probabilities"
    )
    bottom.plot(
        times[[0, -1]], count[[0, -1]], color="black", linewidth=0.7, linestyle="--", label="A steady rate"
    )
    bottom.set_ylim(0, None)
    bottom.legend(loc="upper left")
    return made


def level_in_time(model: Model, background: Map) -> Figure:
    window, (made, axes) = model.window, style.figure(height=2.6)
    days, edges = np.linspace(0, window.duration, 500), np.linspace(0, window.duration, 41)
    found = np.histogram(model.events.t, edges, weights=model.p_background)[0] / np.diff(
        window.exposed(edges)
    )
    times = style.time_axis(axes, window, edges)
    axes.plot(
        times, np.append(found, found[-1]), drawstyle="steps-post", color="#999999", label="Declustered"
    )
    axes.plot(style.time_axis(axes, window, days), background.in_time(days), color=style.RED, label="Fitted")
    axes.set(ylim=(0, None), ylabel="Background events per day")
    made.legend(loc="outside lower center", ncols=2)
    return made


def backgrounds_in_time(models: Mapping[str, Model]) -> Figure:
    """The expected running count of the background under each of several fits to one catalog."""
    made, axes = style.figure(height=2.8)
    for index, (name, model) in enumerate(models.items()):
        dashes = ("-", "--", "-.", ":", (0, (6, 3)))[index % 5]  # so that a line does not hide one like it
        _draw_running_count(axes, model, linestyle=dashes, label=style.literal(name))
    axes.set_ylim(0, None)
    made.legend(loc="outside right upper")
    return made


def _draw_running_count(axes: Axes, model: Model, **options: Any) -> tuple[Any, Floats]:
    events, window = model.events, model.window
    times = style.time_axis(axes, window, np.array([0, *events.targets.t, window.duration]))
    count = np.cumsum([0, *model.p_background[events.is_target], 0])
    axes.plot(times, count, drawstyle="steps-post", **options)
    axes.set_ylabel("Background so far")
    return times, count
