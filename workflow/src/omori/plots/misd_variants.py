"""Figures of strikes, and of an h that depends on direction and class."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from omori.estimation.histogram.summaries import binomial_error
from omori.models.misd.model import Misd
from omori.plots import maps, style
from omori.plots.misd import axis_labels, binomial_interval, draw_histogram, drawn_edges
from omori.process.triggering.strikes import Lines
from omori.support.arrays import Floats
from omori.uncertainty.bootstrap import Bootstrap

MOST_PANELS = 12
_FADING = LinearSegmentedColormap.from_list("fading", ["#c4c4c4", style.SKY, style.BLUE, "black"])
_STROKES = 70  # along the longer side of a map


def strike_map(model: Misd, lines: Lines) -> Figure:
    """A stroke along the strike of the largest target in each small square, coloured by R squared."""
    events, window = model.events.targets, model.window
    side = max(window.plane.sides) / _STROKES
    order = np.argsort(-np.nan_to_num(events.m), kind="stable")
    square = np.floor(events.x / side) + 1j * np.floor(events.y / side)
    rows = order[np.unique(square[order], return_index=True)[1]]
    rows = rows[np.argsort(lines.r_squared[rows])]
    dx, dy = 0.6 * side * np.cos(lines.strike[rows]), 0.6 * side * np.sin(lines.strike[rows])
    ends = [window.projection.inverse(events.x[rows] + s * dx, events.y[rows] + s * dy) for s in (-1, 1)]
    made, axes = maps.map_figure(window, beside=1.2)
    strokes = LineCollection(
        list(np.transpose(ends, (2, 0, 1))), cmap=_FADING, norm=Normalize(0, 1), linewidths=0.9, zorder=3
    )
    strokes.set_array(lines.r_squared[rows])
    axes.add_collection(strokes, autolim=False)
    maps.colour_bar(axes, strokes, "R² of the local line")
    return made


def class_map(model: Misd) -> Figure:
    """The events by class, under the fault lines."""
    window, layout = model.window, model.layout
    made, axes = maps.map_figure(window, beside=2.4)
    index, areas = layout.class_of(model.events), style.marker_areas(model.events.m, 2.0)
    x, y = maps.places(window, model.events)
    names = layout.class_names
    for number, (name, colour) in enumerate(zip(names, _colours(len(names)), strict=True)):
        rows = index == number
        style.dots(axes, x[rows], y[rows], areas[rows], color=colour, zorder=2.6)
        axes.plot([], [], "o", color=colour, markersize=4, label=style.literal(name))
    if layout.classes is not None and (faults := layout.classes.faults) is not None:
        ends = np.column_stack(window.projection.inverse(*faults.reshape(-1, 2).T)).reshape(-1, 2, 2)
        traces = LineCollection(list(ends), colors="black", linewidths=0.4, zorder=3, label="Faults")
        axes.add_collection(traces, autolim=False)
    if len(names) <= 2 * MOST_PANELS:
        axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
    return made


def polar(model: Misd) -> Figure:
    """h(r, theta) over all classes, and its ratio to the mean around each ring. The strike runs across."""
    layout, unit = model.layout, model.window.projection.unit
    assert layout.distance_edges is not None
    h = np.einsum("c,crd->rd", model.class_shares, np.nan_to_num(model.parameters["h_r_theta"]))
    thin = np.einsum("kacrd->r", model.pair_mass) < layout.directions
    ratio = h / np.maximum(h.mean(axis=1, keepdims=True), 1e-300)
    top = float(h.max()) or 1.0
    bottom = min(max(float(h[~thin].min(initial=top)), top * 1e-6), top / 10)
    density = axis_labels("h", unit)["ylabel"].replace("h(r)", "h(r, θ)") + " and radian"
    panels = [
        (h, LogNorm(bottom, top), "YlOrRd", density),
        (ratio, LogNorm(0.25, 4), "RdBu_r", "Ratio to the ring's mean"),
    ]
    radii = np.log10(drawn_edges(layout.distance_edges, True))
    steps = -(-45 // layout.directions)  # a wide sector is drawn in steps, so that its edge is an arc
    sector = np.repeat(np.arange(layout.directions), steps)
    sector = np.tile(np.append(sector, sector[::-1]), 2)
    angles = np.linspace(0, 2 * np.pi, len(sector) + 1)
    decades = np.arange(np.ceil(radii[0] + 0.2), radii[-1])
    made, row = style.figure(1, 2, height=3.9, subplot_kw={"projection": "polar"})
    for axes, letter, (values, norm, colours, label) in zip(row, "ab", panels, strict=True):
        shown = np.where(thin[:, None], np.nan, values.clip(norm.vmin))[:, sector]
        palette = colormaps[colours].with_extremes(bad="#dddddd")
        mesh = axes.pcolormesh(angles, radii, shown, norm=norm, cmap=palette, rasterized=True)
        axes.set(ylim=radii[[0, -1]], title=f"({letter})", rlabel_position=80)
        axes.set_xticks(np.radians([0, 45, 90, 135, 180, 225, 270, 315]), ["0°", "45°", "90°", "45°"] * 2)
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
        axes.set_yticks(decades, [f"{10**decade:g}" for decade in decades], fontsize=7, bbox=box)
        axes.grid(linewidth=0.3, color="black", alpha=0.4)
        bar = made.colorbar(mesh, ax=axes, location="bottom", label=label, shrink=0.8, pad=0.03)
    bar.set_ticks([0.25, 0.5, 1, 2, 4], labels=["≤ ¼", "½", "1", "2", "≥ 4"])
    bar.ax.xaxis.set_minor_locator(NullLocator())
    return made


def by_direction(model: Misd, bootstrap: Bootstrap | None) -> Figure:
    """h(r, theta) nearest to the strike and farthest from it, with a panel for each class."""
    layout, h = model.layout, model.parameters["h_r_theta"]
    details = model.details()["h_r_theta"]
    low, high = (
        bootstrap.interval("h_r_theta") if bootstrap else binomial_interval(h, details["binomial_error"])
    )
    classes = np.flatnonzero(model.parents_per_class)[:MOST_PANELS]
    degrees = np.degrees(layout.direction_edges)
    made, panels = _panels(len(classes))
    for axes, c in zip(panels, classes, strict=True):
        for d, colour in zip((0, layout.directions - 1), style.COLOURS, strict=False):
            label = f"{degrees[d]:.3g}° to {degrees[d + 1]:.3g}° from the strike"
            _draw(axes, model, h[c, :, d], (low[c, :, d], high[c, :, d]), colour, label)
        axes.set_title(style.literal(layout.class_names[c]) if layout.classes else "", fontsize=8)
    _finish(made, panels, model, h[details["pairs"] >= 1], "h(r, θ)", " and radian")
    return made


def by_class(model: Misd, bootstrap: Bootstrap | None) -> Figure:
    """Each class's h(r): four or fewer in one panel, and more in a panel for each four."""
    h, pairs = model.triggering.h.sum(axis=2), np.einsum("kacrd->cr", model.pair_mass)
    low, high = binomial_interval(h, np.array(list(map(binomial_error, h, pairs))))
    if bootstrap:
        summed = bootstrap.values["h_r_theta"].mean(axis=3) * np.pi / 2
        low, high = bootstrap.band(h, summed)
    classes = np.flatnonzero(model.parents_per_class)[: 4 * MOST_PANELS]
    made, panels = _panels(-(-len(classes) // 4), 2)
    for number, c in enumerate(classes):
        name = style.literal(model.layout.class_names[c])
        _draw(panels[number // 4], model, h[c], (low[c], high[c]), style.COLOURS[number % 4], name)
    _finish(made, panels, model, h[pairs >= 1], "h(r)", legends=len(panels))
    return made


def fault_distances(model: Misd) -> Figure:
    made, axes = style.figure(width=style.NARROW, height=3.4)
    draw_fault_distances(axes, model)
    return made


def draw_fault_distances(axes: Axes, model: Misd) -> None:
    """For each likely aftershock, its distances from its likeliest parent and from that parent's line."""
    parent, events, unit = model.likeliest_parents()[0], model.events, model.window.projection.unit
    children, parents = events[parent >= 0], events[parent[parent >= 0]]
    assert parents.strike is not None and model.layout.distance_edges is not None
    dx, dy = children.x - parents.x, children.y - parents.y
    least = model.layout.min_distance or model.layout.distance_edges[1] / 1000
    across = np.abs(dy * np.cos(parents.strike) - dx * np.sin(parents.strike))
    style.dots(axes, np.hypot(dx, dy).clip(least), across.clip(least), 4, alpha=0.4)
    limits = least / 1.5, np.hypot(dx, dy).max(initial=10 * least) * 1.5
    axes.plot(limits, limits, color="black", linewidth=0.7, linestyle="--")
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
    axes.set(xlabel=f"Epicentral distance ({unit})", ylabel=f"Distance to the parent's line ({unit})")


def _colours(count: int) -> Any:
    return (
        style.COLOURS[:count] if count <= len(style.COLOURS) else colormaps["turbo"](np.linspace(0, 1, count))
    )


def _panels(count: int, most_columns: int = 3) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else min(count, most_columns)
    rows = -(-count // columns)
    size = (style.NARROW + 0.6, 3.4) if count == 1 else (style.WIDE, 2.4 * rows + 0.4)
    made, grid = style.figure(rows, columns, *size, sharey=True, squeeze=False)
    for spare in grid.ravel()[count:]:
        spare.remove()
    return made, list(grid.ravel()[:count])


def _draw(
    axes: Axes, model: Misd, h: Floats, interval: tuple[Floats, Floats], colour: str, label: str
) -> None:
    assert model.layout.distance_edges is not None
    draw_histogram(axes, model.layout.distance_edges, h, interval, colour=colour, label=label)
    axes.collections[-1].set_label("_interval")


def _finish(
    made: Figure, panels: list[Axes], model: Misd, solid: Floats, name: str, per: str = "", legends: int = 1
) -> None:
    labels = axis_labels("h", model.window.projection.unit)
    made.supylabel(labels["ylabel"].replace("h(r)", name) + per, fontsize="medium")
    solid = solid[solid > 0]
    for axes in panels:
        axes.set(
            xlabel=labels["xlabel"], ylim=(solid.min() / 4, solid.max() * 3) if len(solid) else (1e-3, 1)
        )
    for axes in panels[:legends]:
        axes.legend(loc="lower left", fontsize=7, frameon=True, edgecolor="none", framealpha=0.9)
