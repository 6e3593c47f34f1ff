"""The bounds within which a kernel in space is searched for, and where the search starts."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.estimation.optimiser import Parameter
from omori.process.triggering.footprints import LEAST_EPICENTRAL

GROWTH = Parameter(
    "gamma",
    0.0,
    10.0,
    origin=None,
    at_low="Aftershock zones do not grow with magnitude: one scale fits as well.",
)
EPICENTRAL = Parameter("epicentral", LEAST_EPICENTRAL, 1.0, at_low=None, at_high=None)


def least_scale(window: Window, settings: Mapping[str, Any]) -> float:
    """The bound that keeps a kernel from collapsing onto events recorded at one place."""
    return max(settings["min_distance"] / 2, 1e-6 * max(window.plane.sides)) ** 2


def space_parameters(
    name: str, exponent: str, window: Window, settings: Mapping[str, Any]
) -> list[Parameter]:
    """The scale and exponent of a power law in distance."""
    return [
        Parameter(
            name,
            least_scale(window, settings),
            100 * max(window.plane.sides) ** 2,
            at_low="The kernel is as narrow as the resolution of the epicentres allows (min_distance).",
            at_high="Events do not cluster in space.",
        ),
        Parameter(
            exponent,
            1.01,
            20.0,
            origin=1.0,
            at_low="The kernel falls off so slowly that most of it lies outside the region.",
            at_high="The kernel falls off more like a Gaussian than a power law.",
        ),
    ]


def space_start(targets: Events, window: Window, settings: Mapping[str, Any]) -> dict[str, float]:
    """d, q and gamma. The scale comes from the shorter distances between successive events."""
    steps = np.diff(targets.x) ** 2 + np.diff(targets.y) ** 2
    return {
        "d": max(float(np.quantile(steps, 0.1)), 4 * least_scale(window, settings)),
        "q": 1.7,
        "gamma": 0.7,
    }
