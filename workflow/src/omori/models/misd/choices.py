"""From a model's settings to its layout, deciding whatever they leave to the data."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.histogram import bins
from omori.process.backgrounds.choice import choose_background
from omori.process.resolution import choose_min_distance
from omori.process.triggering.classes import make_classes
from omori.process.triggering.layout import Layout
from omori.process.triggering.strikes import StrikeField
from omori.settings import config, schemas
from omori.support.errors import OmoriError

_MOST_CELLS = 5_000_000


def choose_layout(
    events: Events, window: Window, settings: Mapping[str, Any], nearby: Events | None = None
) -> tuple[Layout, dict[str, Any]]:
    """The layout, and the completed settings. Strikes come from `nearby`, or else from `events`."""
    to_fault = settings["distance"] == "fault"
    if to_fault and settings["direction_bins"] > 1:
        raise OmoriError(
            "direction_bins must be 1 with distance: fault, as a line leaves no angle to measure."
        )
    settings = {**settings, **choose_background(events, window, settings), "growth": _choose_growth(settings)}
    settings["prior"] = _choose_prior(events, settings)
    if "min_distance" not in settings:
        settings["min_distance"] = choose_min_distance(events, window)
    settings["lag_bins"] = bins.choose_lag_bins(events, window, settings)
    settings["distance_bins"] = bins.choose_distance_bins(events, window, settings)
    settings["magnitude_bins"] = bins.choose_magnitude_bins(events, window, settings)
    strikes = None
    if config.uses_strikes(settings):
        wanted = schemas.check(
            settings.get("strikes", {}), schemas.schema("models/misd")["properties"]["strikes"]
        )
        strikes = StrikeField.of(events if nearby is None else nearby, window, wanted)
        settings["strikes"] = {**wanted, "radius": strikes.radius, "method": strikes.method}
    layout = Layout(
        np.array(settings["lag_bins"], float),
        np.array(settings["magnitude_bins"], float),
        np.array(settings["distance_bins"], float),
        settings["min_distance"],
        settings["direction_bins"],
        to_fault,
        make_classes(events, window, settings.get("classes", {})),
        strikes,
    )
    if (cells := np.prod(layout.shape)) > _MOST_CELLS:
        raise OmoriError(f"these bins and classes make {cells:,} cells, and the most is {_MOST_CELLS:,}.")
    return layout, settings


def _choose_growth(settings: Mapping[str, Any]) -> str:
    """`auto` is `fitted`, unless another setting belongs to an estimator of the papers."""
    variant = settings.get("classes") or settings["direction_bins"] > 1 or settings["distance"] == "fault"
    if settings["growth"] == "fitted" and variant:
        raise OmoriError("growth: fitted needs one h, so no classes, direction_bins or distance: fault.")
    if settings["growth"] != "auto":
        return settings["growth"]
    published = (
        variant or config.asks_for_published(settings) or isinstance(settings.get("distance_bins"), list)
    )
    return "none" if published else "fitted"


def _choose_prior(events: Events, settings: Mapping[str, Any]) -> str:
    """Events whose magnitudes do not vary may be no earthquakes, and by default get none."""
    given, fitted = settings.get("prior", "none"), settings["growth"] == "fitted"
    if given == "weak" and not fitted:
        raise OmoriError("prior: weak needs growth: fitted, since the published estimator has no prior.")
    if given != "auto":
        return given
    return "weak" if fitted and np.ptp(events.targets.m) > 0 else "none"
