"""Figures of the clusters that a model finds, after Figures 4 to 6 of Stindl and Chen (2022).

`roots` are the first events of the clusters to show, by label. Each has one colour in all the figures.
"""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from omori.declustering.clusters import Families
from omori.estimation.model import Model
from omori.plots import maps, style
from omori.support.arrays import Floats


def labelled(largest: Mapping[int, int]) -> dict[str, int]:
    """`roots` for as many of `Families.largest` as there are colours."""
    return {f"Cluster {number}": root for number, root in list(largest.items())[: len(style.COLOURS)]}


def probabilities(p_background: Floats, sizes: Floats) -> Figure:
    """The histogram of the targets' background probabilities, and how many clusters reach each size."""
    made, (left, right) = style.figure(1, 2, height=2.4)
    left.hist(p_background.clip(0, 1), np.linspace(0, 1, 21), edgecolor="white", linewidth=0.5)
    left.set(xlabel="Probability of being background", ylabel="Events", xlim=(0, 1), title="(a)")
    values, counts = np.unique(sizes, return_counts=True)
    right.loglog(values, counts[::-1].cumsum()[::-1], "o", markersize=2.5)
    right.set(xlabel="Events in a cluster", ylabel="Clusters at least so large", title="(b)")
    right.set(xlim=(0.8, max(1.3 * values[-1], 12)), ylim=(0.7, max(1.5 * len(sizes), 12)))
    return made


def cluster_map(model: Model, families: Families, roots: Mapping[str, int]) -> Figure:
    made, axes = maps.map_figure(model.window, beside=1.3)
    (x, y), areas = maps.places(model.window, model.events), style.marker_areas(model.events.m, 5.0)
    others = model.events.is_target & ~np.isin(families.root, list(roots.values()))
    style.dots(axes, x[others], y[others], areas[others] / 2, color="#bbbbbb")
    handles = []
    for colour, (label, root) in zip(style.COLOURS, roots.items(), strict=False):
        rows = (families.root == root) & (families.parent >= 0)
        style.dots(axes, x[rows], y[rows], areas[rows], facecolors="none", edgecolors=colour, linewidths=0.5)
        star = {"marker": "*", "color": colour, "mec": "black", "mew": 0.4, "ms": 6, "ls": "", "zorder": 4}
        handles += axes.plot(x[root], y[root], label=label, scalex=False, scaley=False, **star)
    handles.append(Line2D([], [], ls="", marker="o", markersize=3, color="#bbbbbb", label="Other events"))
    axes.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1))
    return made


def family_trees(model: Model, families: Families, roots: Mapping[str, int]) -> Figure:
    columns = min(len(roots), 3 if len(roots) != 4 else 2)
    rows = -(-len(roots) // columns)
    made, grid = style.figure(rows, columns, min(style.WIDE, 3.6 * columns), 2.2 * rows + 0.3, squeeze=False)
    areas = style.marker_areas(model.events.m, 5.0)
    for axes, colour, (label, root) in zip(grid.flat, style.COLOURS, roots.items(), strict=False):
        _draw_tree(axes, model.events.t, areas, families, root, colour)
        axes.set_title(label)
    for axes in grid.flat[len(roots) :]:
        axes.remove()
    made.supxlabel("Days since the cluster's first event", size="medium")
    made.supylabel("Generation", size="medium")
    return made


def _draw_tree(axes: Axes, t: Floats, areas: Floats, families: Families, root: int, colour: str) -> None:
    """The first event has no place on a logarithmic axis, so it is drawn a little before the second."""
    rows = np.flatnonzero((families.root == root) & (families.parent >= 0))
    points = np.column_stack([t - t[root], families.generation])
    points[root, 0] = points[rows, 0].min() / 4
    links = np.stack([points[families.parent[rows]], points[rows]], axis=1)
    width = float(np.clip(8 / len(rows) ** 0.5, 0.1, 0.5))
    axes.set_xscale("log")
    axes.add_collection(
        LineCollection(list(links), colors="#999999", linewidths=width, zorder=1, rasterized=len(rows) > 500)
    )
    style.dots(axes, points[rows, 0], points[rows, 1], areas[rows], color=colour, zorder=2)
    axes.plot(*points[root], marker="*", color=colour, mec="black", mew=0.4, ms=9, zorder=3)
    axes.set_xlim(points[root, 0] / 2, max(points[rows, 0].max() * 2, points[root, 0] * 60))
    axes.margins(y=0.08)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
