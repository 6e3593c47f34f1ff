"""What the figures need from a replicate, beyond what every experiment keeps."""

from typing import Any

import numpy as np

from omori.experiments.trial import Trial
from omori.models.misd.model import Misd
from omori.support.arrays import Floats

MAP = 48, 72
"""Columns and rows of the maps of the background."""


def on_map(background: Any) -> Floats:
    """The rate at the centre of each pixel, by column and row."""
    west, east, south, north = background.region.bounds
    across, up = (np.indices(MAP).reshape(2, -1) + 0.5) / np.array(MAP)[:, None]
    return background.rate(west + (east - west) * across, south + (north - south) * up).reshape(MAP)


def measure(model: Misd, trial: Trial, label: str) -> dict[str, Floats]:
    return {"_map": on_map(model.background), "_trace": model.trace[:, 0]}
