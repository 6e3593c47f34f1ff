"""The hook of section 4.2: fits with the true background, and the estimates at every zeta."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.experiments.trial import Trial
from omori.models.retas.likelihood import NAMES
from omori.models.retas.model import Retas
from omori.support.arrays import Floats


def fit(trial: Trial, label: str, settings: Mapping[str, Any]) -> Retas:
    return Retas.fit(
        trial.events, trial.window, settings, trial.truth.background if label == "known" else None
    )


def measure(model: Retas, trial: Trial, label: str) -> dict[str, Floats]:
    """Each has an element for each zeta. NaN is a standard error that the fit does not have."""
    rows = model.smoothing
    found = {f"_{key}": [row[key] for row in rows] for key in ("aicc", "background_degrees_of_freedom")}
    for name in NAMES:
        found[f"_{name}"] = [row["parameters"][name] for row in rows]
        found[f"_{name}_se"] = [row["standard_errors"][name] for row in rows]
    return {key: np.array(values, float) for key, values in found.items() if values}
