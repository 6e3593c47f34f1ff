"""From a model's `background` setting to its estimator."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.series import in_days, read_series
from omori.catalog.window import Window
from omori.process.backgrounds.base import Estimator
from omori.process.backgrounds.grid import GridEstimator
from omori.process.backgrounds.kernel import KernelEstimator
from omori.process.backgrounds.multiscale import MultiscaleEstimator
from omori.process.backgrounds.spline import SplineEstimator
from omori.process.backgrounds.varying import VaryingEstimator
from omori.process.neighbours import neighbour_distances
from omori.settings import config, schemas

Maker = Callable[[Events, Window, Mapping[str, Any], bool], Estimator]
"""From the targets, the window, a model's complete settings, and whether to correct for the edges."""


def _kernel(targets: Events, window: Window, settings: Mapping[str, Any], corrected: bool) -> Estimator:
    if (width := settings.get("bandwidth")) is None:
        distances = neighbour_distances(targets.x, targets.y, settings["neighbours"])
        width = np.maximum(distances, settings["min_bandwidth"])
    return KernelEstimator(targets, window, width, corrected, creeping=settings.get("growth") == "none")


_MAKERS: dict[str, Maker] = {
    "uniform": lambda targets, window, *_: GridEstimator(targets, window),
    "grid": lambda targets, window, settings, _: GridEstimator(targets, window, tuple(settings["grid"])),
    "kernel": _kernel,
    "multiscale": lambda targets, window, *_: MultiscaleEstimator(targets, window),
    "spline": lambda targets, window, *_: SplineEstimator(targets, window),
}


def register(name: str, maker: Maker) -> None:
    """Make a background from outside the package a value of `background`, for every kind that has a map."""
    _MAKERS[name] = maker
    for kind in schemas.kinds():
        rules = schemas.schema(f"models/{kind}")
        if "space" in rules["x-can"] and "background" in rules["properties"]:
            choices = rules["properties"]["background"]["enum"]
            choices += [name] * (name not in choices)


def background_estimator(
    targets: Events, window: Window, settings: Mapping[str, Any], corrected: bool = True
) -> Estimator:
    """The estimator that the settings name, once `choose_background` has completed them.

    It works on a clock that slows while events are missed, so its rates are those of all events.
    """
    steady = dataclasses.replace(window, duration=window.exposure, recording=None)

    def of_map(events: Events) -> Estimator:
        return _MAKERS[settings["background"]](events, steady, settings, corrected)

    if settings.get("background_in_time") == "smooth":
        series = in_days(settings["covariate"], window, "covariate") if "covariate" in settings else None
        return VaryingEstimator(targets, window, of_map, series)
    if window.recording is not None:
        targets = dataclasses.replace(targets, t=window.exposed(targets.t))
    return of_map(targets)


def choose_kind(events: Events, window: Window, settings: Mapping[str, Any]) -> str:
    """`auto` is `multiscale`, unless another setting belongs to the papers' kernel estimate."""
    if settings["background"] != "auto":
        return settings["background"]
    if not config.asks_for_published(settings):
        return "multiscale"
    return "uniform" if "bandwidth_matrix" not in settings and is_one_sequence(events, window) else "kernel"


def choose_background(events: Events, window: Window, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The background settings of a model, with whatever was left to the data decided."""
    chosen: dict[str, Any] = {"background": choose_kind(events, window, settings)}
    if chosen["background"] == "kernel":
        chosen["neighbours"] = settings.get("neighbours", 50)
        if "bandwidth" not in settings and "min_bandwidth" not in settings:
            planar, degree = window.projection.planar, window.projection.per_degree
            chosen["min_bandwidth"] = min(window.plane.sides) / 200 if planar else 0.02 * degree
    if "covariate" in settings:
        given, chosen["background_in_time"] = settings["covariate"], "smooth"
        chosen["covariate"] = read_series(given, "covariate") if isinstance(given, str) else given
    return chosen


def is_one_sequence(events: Events, window: Window) -> bool:
    """Whether the window opens on a mainshock and its aftershocks, which a kernel background would swallow.

    It does if the largest event, history included, comes before a tenth of it has passed, and more than a
    quarter of its events do too.
    """
    early = events.t < window.duration / 10
    opens_on_largest = events.has_magnitudes and early[np.nanargmax(events.m)]
    return bool(opens_on_largest and early[events.is_target].mean() > 0.25)
