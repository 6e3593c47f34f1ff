"""Figures of the fitted ETAS or RETAS triggering, and of its ellipses."""

import dataclasses
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from omori.estimation.omori_fit import EpidemicModel
from omori.models.etas.extensions import SLOPES
from omori.models.etas.model import Etas
from omori.models.retas.model import Retas
from omori.plots import maps, style
from omori.plots.misd import axis_labels, mark_blurred
from omori.process.triggering.gaussian import GaussianTriggering
from omori.process.triggering.scaled import EtasTriggering
from omori.support.arrays import Floats
from omori.uncertainty.bootstrap import Bootstrap

_METHODS = {"kappa": "kappa", "g": "lag_density", "h": "distance_density"}


def curves(model: EpidemicModel | Retas, bootstrap: Bootstrap | None, truth: Any = None) -> Figure:
    """kappa, g and h, with the bootstrap's pointwise band. `truth` is a triggering function."""
    law, window, m = model.triggering, model.window, model.events.m
    points: dict[str, Any] = {"g": np.geomspace(min(law.c / 30, window.duration / 1e3), window.duration, 120)}
    if model.events.has_magnitudes and np.nanmax(m) > np.nanmin(m):
        points = {"kappa": np.linspace(np.nanmin(m), np.nanmax(m), 60)} | points
    if isinstance(law, EtasTriggering):
        side = max(window.plane.sides)
        points["h"] = np.geomspace(min(law.d**0.5 / 10, side / 100), side, 120)
    elif isinstance(law, GaussianTriggering):
        points["h"] = np.geomspace(law.sigma.min() / 30, 5 * law.sigma.max(), 120)
    made, row = style.figure(1, len(points), min(style.WIDE, 3.4 * len(points)), 2.8, squeeze=False)
    replicates = _replicates(model, bootstrap) if bootstrap else []
    for axes, (name, x), letter in zip(row[0], points.items(), "abc", strict=False):
        fitted = getattr(law, _METHODS[name])(x)
        axes.plot(x, fitted, label="Estimate")
        bottom, top = max(fitted.min(), fitted.max() * 1e-12) / 3, fitted.max() * 3
        if bootstrap and len(replicates) > 1:
            values = np.array([getattr(one, _METHODS[name])(x) for one in replicates])
            low, high = np.clip(bootstrap.band(fitted, values), bottom / 2, top * 2)
            axes.fill_between(
                x, low, high, alpha=0.25, linewidth=0, label=f"{bootstrap.level * 100:g}% interval"
            )
        if truth is not None:
            axes.plot(x, getattr(truth, _METHODS[name])(x), color="black", linewidth=0.8, label="Truth")
        axes.set(
            xscale="linear" if name == "kappa" else "log", yscale="log", xlim=x[[0, -1]], ylim=(bottom, top)
        )
        mark_blurred(axes, name, bootstrap)
        axes.set(title=f"({letter})", **axis_labels(name, window.projection.unit))
    handles = {one.get_label(): one for axes in row[0] for one in axes.get_legend_handles_labels()[0]}
    made.legend(handles.values(), handles, loc="outside lower center", ncols=4)
    return made


def _replicates(model: EpidemicModel | Retas, bootstrap: Bootstrap) -> list[Any]:
    """The triggering function of each replicate that did not fail."""
    names = [name for name in model.estimate.values if name not in ("mu", "kappa", "beta", *SLOPES)]
    table = np.hstack([bootstrap.values[name] for name in names])
    laws: list[Any] = [dict(zip(names, row, strict=True)) for row in table if not np.isnan(row).any()]
    if model.settings.get("spatial_kernel") == "elliptical":
        laws = [values | {"gamma": values["alpha"]} for values in laws]
    return [dataclasses.replace(model.triggering, **values) for values in laws]


def ellipses(model: Etas) -> Figure:
    """For each event with its own kernel, the contour that holds half of its direct aftershocks."""
    law, window = model.triggering, model.window
    assert law.ellipses is not None
    made, axes = maps.map_figure(window, beside=0.2)
    style.dots(
        axes, *maps.places(window, model.events), style.marker_areas(model.events.m, 1.0), color="#bbbbbb"
    )
    turn, radius = np.linspace(0, 2 * np.pi, 91), np.sqrt(2 ** (1 / (law.q - 1)) - 1)
    u, v, own = radius * np.cos(turn), radius * np.sin(turn), law.ellipses.events

    def draw(x: Floats, y: Floats, **options: Any) -> None:
        axes.plot(*window.projection.inverse(x, y), linewidth=0.8, scalex=False, scaley=False, **options)

    for j, (x, y, a, b, e) in enumerate(law.scaled_shapes(own).T):
        draw(x + (u - b * v / e) / a, y + v / e, color=style.BLUE)
        draw(np.array([own.x[j], x]), np.array([own.y[j], y]), color=style.RED, marker="*", markevery=[0])
    return made
