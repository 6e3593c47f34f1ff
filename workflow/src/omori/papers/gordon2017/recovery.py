"""Section 2.2.3: recovering an h that depends on direction, magnitude or region."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from omori.experiments.results import Results
from omori.papers.gordon2017 import parts
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.experiments import draw_spread, edges_of, legend_below
from omori.support.arrays import Floats

_QUARTER = np.pi / 2
_ERROR = "From {:,} catalogs. The share of h that the mean estimate misplaces is {}."


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    direction, magnitude, region = (
        Results.load(inputs[name]) for name in ("direction", "magnitude", "region")
    )
    sheet.figure("figure-2.2", *_by_direction(direction))
    sheet.figure("figure-2.3", *_by_class(magnitude, {0: "M ≤ 1", 1: "M > 1"}))
    sheet.figure("figure-2.4", *_by_class(region, {1: "North", 0: "South"}))


def _note(results: Results, letters: str, differences: Sequence[Floats]) -> str:
    """`differences` are those of the estimated chance of each bin from the true one."""
    shares = (
        f"{np.abs(one).sum() / 2:.1%} in ({name})" for name, one in zip(letters, differences, strict=True)
    )
    return _ERROR.format(results.replicates, ", ".join(shares))


def _draw_catalog(axes: Axes, results: Results, names: Mapping[int, str]) -> None:
    """The first catalog. Aftershocks whose parent is outside the region are left out."""
    trial = results.trial()
    events, parent = trial.events, trial.parent
    axes.plot(events.x[parent == -1], events.y[parent == -1], "o", color=style.GREY, label="Background")
    classes = trial.truth.triggering.class_of(events)[np.maximum(parent, 0)]
    for (number, name), marker, colour in zip(names.items(), "+^", style.COLOURS, strict=False):
        rows = (parent >= 0) & (classes == number)
        axes.plot(events.x[rows], events.y[rows], marker, color=colour, label=name)
    for line in axes.lines:
        line.set(markersize=3, markerfacecolor="none", markeredgewidth=0.5)
    axes.set(xlabel="x", ylabel="y", aspect=1)


def _by_direction(results: Results) -> tuple[Figure, str]:
    edges, case = edges_of(results, "isotropic", "h"), results.design["cases"][0]
    directions, widths = case["estimators"]["anisotropic"]["direction_bins"], np.diff(edges)[:, None]
    cell = widths * _QUARTER / directions
    masses = results.trial().truth.triggering.laws[0].masses(edges, directions)
    true = masses / masses.sum() / cell
    flat = np.nanmean(results.array("isotropic", "h"), axis=0)[:, None].repeat(directions, 1) / _QUARTER
    estimates = {"Isotropic": flat} | {
        title: np.nanmean(results.array(name, "h_r_theta"), axis=0).reshape(true.shape)
        for name, title in (("anisotropic", "Estimated strikes"), ("true-strike", "True strike"))
    }
    made = Figure(figsize=(style.WIDE, 6.0), layout="constrained")
    panels = made.subplot_mosaic("abb;cde", height_ratios=[1.6, 1])
    _draw_catalog(panels["b"], results, {0: "Triggered"})
    panels["b"].legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0)
    scale = Normalize(0, true.max())
    for name, (title, h) in zip("acde", ({"Truth": true} | estimates).items(), strict=True):
        mesh = parts.draw_directions(panels[name], edges, h, scale, "x-y units")
        panels[name].set(title=title, box_aspect=1)
    parts.letter(made).colorbar(mesh, ax=[panels[name] for name in "cde"], label="h(r, θ)", shrink=0.8)
    return made, _note(results, "cde", [(h - true) * cell for h in estimates.values()])


def _by_class(results: Results, names: Mapping[int, str]) -> tuple[Figure, str]:
    edges, laws = edges_of(results, "misd", "h"), results.trial().truth.triggering.laws
    estimates = _QUARTER * results.array("misd", "h_r_theta").reshape(results.replicates, 2, -1)
    made = Figure(figsize=(style.WIDE, 6.0), layout="constrained")
    panels, differences = made.subplot_mosaic("aa;bc", height_ratios=[1.3, 1]), []
    _draw_catalog(panels["a"], results, {number: f"Triggered, {name}" for number, name in names.items()})
    panels["a"].legend(loc="upper left", bbox_to_anchor=(1, 1))
    for axes, (number, name) in zip((panels["b"], panels["c"]), names.items(), strict=True):
        masses = np.diff(laws[number].distance_cdf(edges))
        true = masses / masses.sum() / np.diff(edges)
        draw_spread(axes, "h", edges, estimates[:, number], true)
        axes.set_title(name)
        differences.append((np.nanmean(estimates[:, number], axis=0) - true) * np.diff(edges))
    legend_below(made, panels["b"])
    return parts.letter(made), _note(results, "bc", differences)
