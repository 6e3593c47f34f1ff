"""Figures of the nonparametric models of time alone."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from omori.models.analytic.model import Analytic
from omori.models.temporal_misd.model import TemporalMisd
from omori.plots import style
from omori.plots.misd import axis_labels, draw_curve, drawn_edges
from omori.uncertainty.bootstrap import Bootstrap

_RATE_STEPS = 100


def background_rate(model: TemporalMisd, bootstrap: Bootstrap | None) -> Figure:
    """mu(t) with its interval, under the rate of all events."""
    made, axes = style.figure(height=2.6)
    edges, mu = model.background_edges, np.atleast_1d(model.parameters["mu"])
    counts, steps = np.histogram(model.events.targets.t, _RATE_STEPS, (0, model.window.duration))
    rate, times = counts / np.diff(steps), style.time_axis(axes, model.window, np.repeat(steps, 2)[1:-1])
    axes.plot(times, np.repeat(rate, 2), color=style.GREY, linewidth=0.6, label="All events")
    times = style.time_axis(axes, model.window, np.repeat(edges, 2)[1:-1])
    axes.plot(times, np.repeat(mu, 2), color=style.RED, label="Background, μ(t)")
    if bootstrap:
        low, high = (np.repeat(bound, 2) for bound in bootstrap.interval("mu"))
        label = f"{bootstrap.level * 100:g}% interval"
        axes.fill_between(times, low, high, color=style.RED, alpha=0.25, linewidth=0, label=label)
    if rate.max() > 10 * mu.mean():
        axes.set(yscale="log", ylim=(max(mu.mean() / 10, rate.max() * 1e-6), rate.max() * 1.5))
    else:
        axes.set_ylim(0)
    axes.set_ylabel("Events per day")
    made.legend(loc="outside lower center", ncols=3)
    return made


def analytic_curves(model: Analytic, bootstrap: Bootstrap | None, truth: Any = None) -> Figure:
    """Both estimates of g with their intervals, and the steps of equation 3.6 before smoothing."""
    made, (left, right) = style.figure(1, 2, height=3.0)
    edges, parameters = drawn_edges(model.reported_edges, True), model.parameters
    middles, levels = np.sqrt(edges[:-1] * edges[1:]), []
    left.set(xscale="log", yscale="log", xlim=edges[[0, -1]], title="(a)", **axis_labels("g", ""))
    for estimator, label, colour in [
        ("stable", "Stable", style.BLUE),
        ("published", "Equation 3.6, smoothed", style.RED),
    ]:
        name = model.name_of("g", estimator)
        g = np.where(parameters[name] > 0, parameters[name], np.nan)
        left.plot(middles, g, color=colour, label=label)
        levels += [*g[np.isfinite(g)]]
        if bootstrap:
            low, high = (bound.clip(1e-300) for bound in bootstrap.interval(name))
            left.fill_between(middles, low, high, color=colour, alpha=0.2, linewidth=0)
    left.set_ylim(max(min(levels) / 4, 1e-4 / edges[-1]), max(levels) * 4)
    if truth is not None:
        draw_curve(left, "g", truth, model.details()["bins"], color="black", label="Truth")
    left.legend(loc="lower left")

    fine, raw = model.layout.lag_edges, model.published.raw
    shown = np.abs(raw) < 1e100
    style.dots(right, ((fine[:-1] + fine[1:]) / 2)[shown], raw[shown], 2, color=style.RED, alpha=0.5)
    right.plot(middles, model.stable.K * parameters[model.name_of("g", "stable")], color=style.BLUE)
    right.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(1 / edges[-1])))
    right.yaxis.get_major_locator().set_params(numticks=9)
    right.set(xscale="log", xlim=edges[[0, -1]], xlabel="Lag t (days)", ylabel="K g(t), per day", title="(b)")
    return made
