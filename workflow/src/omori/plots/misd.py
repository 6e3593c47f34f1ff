"""Figures of histogram triggering functions."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omori.estimation.histogram.model import HistogramModel
from omori.estimation.histogram.summaries import power_law
from omori.plots import style
from omori.support.arrays import Bools, Floats
from omori.uncertainty.bootstrap import Bootstrap

_DEPTH = 1e-3  # a bin with fewer pairs than this is as good as empty, and does not stretch the axis


def axis_labels(name: str, unit: str) -> dict[str, str]:
    one = {"degrees": "degree", "x-y units": "x-y unit"}.get(unit, unit)
    x, y = {
        "kappa": ("Magnitude m", "κ(m), direct aftershocks"),
        "g": ("Lag t (days)", "g(t), per day"),
        "h": (f"Distance r ({unit})", f"h(r), per {one}"),
    }[name]
    return {"xlabel": x, "ylabel": y}


def drawn_edges(edges: Floats, logarithmic: bool) -> Floats:
    """On a logarithmic axis, a bin that starts at 0 is drawn from a quarter of its upper edge."""
    return np.append(edges[1] / 4, edges[1:]) if logarithmic and edges[0] <= 0 else np.asarray(edges)


def draw_histogram(
    axes: Axes,
    edges: Floats,
    values: Floats,
    interval: tuple[Floats, Floats] | None = None,
    supported: Bools | None = None,
    logarithmic: bool = True,
    colour: str = style.BLUE,
    label: str = "Estimate",
) -> None:
    """Each bin's level on a logarithmic scale, in a box for its interval. Unsupported bins are hatched."""
    edges = drawn_edges(edges, logarithmic)
    axes.set(xscale="log" if logarithmic else "linear", yscale="log", xlim=edges[[0, -1]])
    shown = np.nan_to_num(values) > 0
    axes.hlines(
        values[shown], edges[:-1][shown], edges[1:][shown], colour, linewidth=1.4, label=label, zorder=3
    )
    if interval is not None:
        low, high = (np.nan_to_num(bound).clip(1e-300) for bound in interval)
        box = axes.fill_between(
            np.repeat(edges, 2)[1:-1], np.repeat(low, 2), np.repeat(high, 2), label="Interval"
        )
        box.set(facecolor=colour, alpha=0.25, linewidth=0)
    for index in [] if supported is None else np.flatnonzero(~supported):
        span = axes.axvspan(*edges[index : index + 2], label="Less than half exposed", zorder=0)
        span.set(facecolor="none", edgecolor="#cccccc", hatch="////", linewidth=0)


def draw_curve(axes: Axes, name: str, triggering: Any, bins: Mapping[str, Any], **options: Any) -> None:
    """A parametric kappa, g or h across the axes, for the aftershocks within the reach of the `bins`."""
    if name == "h" and not hasattr(triggering, "distance_density"):
        return
    reach = {"g": float(triggering.lag_cdf(bins["g"]["edges"][-1])), "h": 1.0}
    if "h" in bins and hasattr(triggering, "distance_cdf"):
        reach["h"] = float(triggering.distance_cdf(bins["h"]["edges"][-1]))
    scale = reach["g"] * reach["h"] if name == "kappa" else 1 / reach[name]
    function = getattr(triggering, {"kappa": "kappa", "g": "lag_density", "h": "distance_density"}[name])
    points = (np.linspace if name == "kappa" else np.geomspace)(*axes.get_xlim(), 200)
    options = {"linewidth": 0.9, "zorder": 4} | options
    axes.plot(points, scale * function(points), scalex=False, scaley=False, **options)


def _draw_extremes(axes: Axes, model: HistogramModel) -> None:
    """Where the range grows with magnitude, h for the smallest parents and for the largest."""
    law, layout = model.triggering, model.layout
    if law.zones is None or layout.centres is None:
        return
    edges, filled = drawn_edges(layout.rings, True), np.flatnonzero(model.parents_per_bin)
    for index, colour in zip(filled[[0, -1]], style.COLOURS[2:], strict=False):
        h, label = law.spreads[index, 0, :, 0] / layout.ring_widths, f"h at M {layout.centres[index]:.1f}"
        axes.plot(np.sqrt(edges[:-1] * edges[1:]), h, color=colour, linewidth=0.9, label=label)
        axes.set_ylim(top=max(axes.get_ylim()[1], 1.5 * h.max()))


def mark_blurred(axes: Axes, name: str, bootstrap: Bootstrap | None) -> None:
    """Shade the distances or lags at which the bootstrap's location errors decide the estimate."""
    left, right = axes.get_xlim()
    if bootstrap and (limit := bootstrap.blurred.get(name, -np.inf)) > left:
        options: dict[str, Any] = {"color": style.RED, "alpha": 0.12, "linewidth": 0, "zorder": 0}
        axes.axvspan(left, min(limit, right), label="Within the location error", **options)


def binomial_interval(values: Floats, errors: Floats) -> tuple[Floats, Floats]:
    return values - 1.96 * errors, values + 1.96 * errors


def histograms(
    model: HistogramModel, bootstrap: Bootstrap | None, curves: Mapping[str, Any] | None = None
) -> Figure:
    """kappa, g and h with their intervals. `curves` are parametric triggering functions, by label."""
    details = model.details()
    bins = details["bins"]
    names = [name for name in bins if name in ("g", "h") or (name == "kappa" and model.events.has_magnitudes)]
    made, row = style.figure(1, len(names), min(style.WIDE, 3.6 * len(names)), 2.9, squeeze=False)
    for axes, name, letter in zip(row[0], names, "abc", strict=False):
        values = model.parameters[name]
        interval = (
            bootstrap.interval(name) if bootstrap else binomial_interval(values, bins[name]["binomial_error"])
        )
        draw_histogram(axes, bins[name]["edges"], values, interval, bins[name]["supported"], name != "kappa")
        solid = values[bins[name]["pairs"] > _DEPTH]
        if len(solid):
            highest = np.nanmax([*solid, *np.minimum(interval[1], 10 * solid.max())])
            axes.set_ylim(solid.min() / 4, highest * 2)
        else:
            axes.set_ylim(1e-3, 1)
        for colour, (label, triggering) in zip(
            itertools.cycle(("black", *style.COLOURS[1:])), (curves or {}).items()
        ):
            draw_curve(axes, name, triggering, bins, color=colour, label=style.literal(label))
        if name == "h":
            _draw_extremes(axes, model)
        if name == "h" and details["power_law"]:
            options = {"color": style.GREY, "linestyle": "--", "label": "Least-squares power law"}
            draw_curve(axes, name, power_law(**details["power_law"]), bins, **options)
        mark_blurred(axes, name, bootstrap)
        axes.set(title=f"({letter})", **axis_labels(name, model.window.projection.unit))
    handles = {
        handle.get_label(): handle for axes in row[0] for handle in axes.get_legend_handles_labels()[0]
    }
    interval_name = f"{bootstrap.level * 100:g}% interval" if bootstrap else "95% binomial interval"
    names = [interval_name if name == "Interval" else name for name in handles]
    made.legend(handles.values(), names, loc="outside lower center", ncols=1 + len(row[0]))
    return made


def convergence(trace: Floats, tolerance: float) -> Figure:
    """`trace` has, for each iteration, the background count and the largest change in a probability."""
    made, (left, right) = style.figure(1, 2, height=2.3)
    steps = np.arange(1, len(trace) + 1)
    left.plot(steps, trace[:, 0], marker=".", markersize=3)
    left.set(xlabel="Iteration", ylabel="Background events", title="(a)")
    right.plot(steps, trace[:, 1].clip(tolerance * 1e-3), marker=".", markersize=3)
    right.axhline(tolerance, color="black", linewidth=0.7, linestyle="--", label="Tolerance")
    right.set(
        xlabel="Iteration", ylabel="Largest change in a\nbackground probability", yscale="log", title="(b)"
    )
    right.legend()
    for axes in (left, right):
        axes.xaxis.get_major_locator().set_params(integer=True)
    return made
