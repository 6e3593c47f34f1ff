"""A check of a fit: its estimator on the same events at random times, where nothing triggers anything."""

import dataclasses
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.estimation.model import Model
from omori.support.errors import OmoriError

FORMAT_VERSION = 1
MUCH = 0.15
"""A share of the events. The default background leaves under a tenth to triggering on real epicentres."""


def with_random_times(rng: np.random.Generator, events: Events, duration: float) -> Events:
    """The targets, with their places and magnitudes, at uniform times from day 0 to `duration`."""
    targets = events.targets
    t = rng.uniform(0, duration, len(targets))
    return dataclasses.replace(targets, t=t, context=None)[np.argsort(t)]


def check(rng: np.random.Generator, model: Model) -> dict[str, Any]:
    """The content of `random_times.json`."""
    content = {"format_version": FORMAT_VERSION, "shuffled": "epicentres" if model.in_space else "events"}
    complete = dataclasses.replace(model.window, recording=None, completeness=None)
    events = with_random_times(rng, model.events, model.window.duration)
    try:
        # A refit would keep the depths of the real background, which lack those of the aftershocks.
        if model.settings.get("depth"):
            null = model.fit(events, complete, model.settings)
        else:
            null = dataclasses.replace(model, window=complete).refit(events)
    except OmoriError as error:
        return content | {"failure": str(error)}
    share = max(1 - null.n_background / null.n_events, 0.0)
    remedy = "The catalog may be too small for so flexible a model."
    if model.in_space and model.settings.get("background", "multiscale") != "multiscale":
        remedy = "Triggering stands in for a background that is too smooth: try `background: multiscale`."
    found = {"triggered_share": share, "branching_ratio": null.branching_ratio_in_window}
    return (
        content
        | found
        | {
            "significant": null.shows_triggering,
            "much": share > MUCH and null.shows_triggering,
            "remedy": remedy,
            "failure": None,
        }
    )
