"""A check of a fit that takes its background to be steady: the same fit, with a level that may change."""

import dataclasses
from typing import Any

import numpy as np

from omori.estimation.hawkes import Hawkes
from omori.estimation.model import Model
from omori.process.backgrounds.choice import is_one_sequence
from omori.support.errors import OmoriError

PLAIN = 2.0
"""A ratio of the busiest twentieth of the window to the quietest. Settled regions stay below it."""


def check(model: Model) -> dict[str, Any] | None:
    """None if the model has no such setting, or uses it, or describes a single sequence."""
    if not isinstance(model, Hawkes) or model.settings.get("background_in_time") != "constant":
        return None
    if is_one_sequence(model.events, model.window):
        return None
    loose = {"background_in_time": "smooth", "tolerance": max(model.settings["tolerance"], 0.005)}
    try:
        free = dataclasses.replace(model, settings=model.settings | loose).refit(model.events)
    except OmoriError:
        return None
    rates = free.background.in_time(np.linspace(0, model.window.duration, 200))
    low, high = np.quantile(rates, [0.05, 0.95])
    return {
        "ratio": high / low,
        "last": rates[-1] / model.background.total,
        "plain": bool(high > PLAIN * low),
    }
