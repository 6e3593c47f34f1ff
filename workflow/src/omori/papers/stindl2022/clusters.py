"""Section 5: the clusters and generations of a fit that has no history."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omori.declustering.clusters import Families
from omori.estimation.model import Model
from omori.plots import maps, style
from omori.support.arrays import Bools, Ints

# Ten hues without a grey, which is for the other events.
_COLOURS = [*(to_hex(colormaps["tab10"](k)) for k in range(10) if k != 7), "#000080"]


def counts(model: Model, families: Families) -> dict[str, float]:
    (events, parents), children = _by_generation(families), _children(families)
    found = {
        "Mainshocks, by a threshold of one half": np.sum(model.p_background >= 0.5),
        "Mainshocks, by the likeliest label": events[0],
        "Generation 1": events[1],
        **{f"Generation {k}, with aftershocks": parents[k] for k in range(3)},
        "Most direct aftershocks of a mainshock": children[families.parent < 0].max(),
    }
    for rank, members in enumerate(_largest(families, 3), 1):
        found[f"Cluster {rank}, events"] = members.sum()
        found[f"Cluster {rank}, generations"] = families.generation[members].max()
    return found


def generations(model: Model, families: Families) -> Figure:
    made, (left, right) = style.figure(1, 2, height=3.6, width_ratios=[2.2, 1], sharey=True)
    times, generation = style.time_axis(left, model.window, model.events.t), families.generation
    child = np.flatnonzero(families.parent >= 0)
    links = np.stack([families.parent[child], child])
    left.plot(times[links], generation[links], color="#999999", linewidth=0.4, zorder=1)
    style.dots(left, times, generation, style.marker_areas(model.events.m), color=style.BLUE, zorder=2)
    left.set(ylabel="Generation (0 is a mainshock)", title="(a)")
    left.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    events, parents = _by_generation(families)
    right.barh(range(len(events)), events, color=style.SKY, label="All")
    right.barh(range(len(events)), parents, 0.4, color=style.RED, label="With aftershocks")
    right.set(xscale="log", xlim=(0.7, None), xlabel="Events", title="(b)")
    right.legend()
    return made


def largest(model: Model, families: Families) -> Figure:
    made = Figure(figsize=(style.WIDE, 5.4), layout="constrained")
    panels = made.subplot_mosaic("ab;ac", width_ratios=[2, 1])
    events, window, axes = model.events, model.window, panels["a"]
    (x, y), areas = maps.places(window, events), style.marker_areas(events.m, 5.0)
    maps.draw_frame(axes, window)
    shown = _largest(families, len(_COLOURS))
    others = ~np.any(shown, axis=0)
    for members, colour in [(others, "#999999"), *zip(shown, _COLOURS, strict=False)]:
        main, after = members & (families.parent < 0), members & (families.parent >= 0)
        style.dots(
            axes, x[after], y[after], areas[after], facecolors="none", edgecolors=colour, linewidths=0.5
        )
        style.dots(axes, x[main], y[main], areas[main], color=colour, alpha=0.6 if members is others else 1)
        if members is not others:
            axes.plot([], [], "o", color=colour, markersize=4, label=_name(model, members))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, fontsize=7, columnspacing=0.8)
    axes.set_title("(a)")
    for key, members, colour in zip("bc", shown, _COLOURS, strict=False):
        _draw_arrows(panels[key], model, families, members, colour)
        panels[key].set(
            title=f"({key}) {_name(model, members)}", aspect=axes.get_aspect(), adjustable="datalim"
        )
    return made


def _draw_arrows(axes: Axes, model: Model, families: Families, members: Bools, colour: str) -> None:
    (x, y), areas = maps.places(model.window, model.events), style.marker_areas(model.events.m, 8.0)
    root, child = families.root[members][0], np.flatnonzero(members & (families.parent >= 0))
    parent, shades = families.parent[child], LinearSegmentedColormap.from_list("", ["#000000", "#d0d0d0"])
    arrows = x[parent], y[parent], x[child] - x[parent], y[child] - y[parent], families.generation[child]
    axes.quiver(*arrows, cmap=shades, angles="xy", scale_units="xy", scale=1, width=0.004, headwidth=6)
    style.dots(axes, x[child], y[child], areas[child], facecolors="none", edgecolors=colour, linewidths=0.7)
    axes.scatter(x[root], y[root], max(areas[root], 25), color=colour, zorder=3)
    for axis in (axes.xaxis, axes.yaxis):
        maps.label_degrees(axis, model.window, longitude=axis is axes.xaxis)
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))


def _name(model: Model, members: Bools) -> str:
    first = model.window.times(model.events.t[members][:1]).iloc[0]
    return f"{first:%Y-%m-%d}, M {model.events.m[members].max():.1f}"


def _largest(families: Families, count: int) -> list[Bools]:
    """The members of each of the largest clusters."""
    return [families.root == root for root in np.argsort(-np.bincount(families.root), kind="stable")[:count]]


def _children(families: Families) -> Ints:
    return np.bincount(families.parent[families.parent >= 0], minlength=len(families.parent))


def _by_generation(families: Families) -> tuple[Ints, Ints]:
    """How many events each generation has, and how many of them have aftershocks."""
    events = np.bincount(families.generation, minlength=3)
    return events, np.bincount(families.generation[_children(families) > 0], minlength=len(events))
