"""The hook of section 4.3: how well smoothed and filtered probabilities recover the true labels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.experiments.scores import area_under_roc
from omori.experiments.trial import Trial
from omori.models.retas.model import Retas
from omori.support.arrays import Bools, Floats, Ints

DRAWN_KAPPA = 0.5
FALSE_POSITIVES = np.linspace(0, 1, 201)
"""The case whose ROC curves are kept, and the rates at which they are."""


def fit(trial: Trial, label: str, settings: Mapping[str, Any]) -> Retas:
    return Retas.fit(trial.events, trial.window, settings, errors=False)


def likeliest_labels(model: Retas, *p_backgrounds: Floats) -> list[Ints]:
    """For each set of mainshock probabilities, the row of each event's parent, or -1 for a mainshock.

    It is the largest of omega_i and the pi_ij, so an event can be a mainshock at less than one half.
    """
    parent, share = model.likeliest_parents(np.zeros(len(model.events)))
    return [np.where(p >= (1 - p) * share, -1, parent) for p in p_backgrounds]


def roc_curve(score: Floats, positive: Bools) -> Floats:
    """The largest true positive rate that a threshold gives within each of the `FALSE_POSITIVES`."""
    others = np.append(np.sort(score[~positive])[::-1], -np.inf)
    thresholds = others[(FALSE_POSITIVES * (len(others) - 1) + 1e-9).astype(int)]
    return np.mean(score[positive] > thresholds[:, None], axis=1)


def measure(model: Retas, trial: Any, label: str) -> dict[str, Any]:
    mainshock, found = trial.parent == -1, dict[str, Any]()
    probabilities = {"labels_right": model.p_background}
    if label == "retas":
        probabilities["filtered_labels_right"] = filtered = model.p_filtered(as_published=True)
        found["filtered_auc"] = area_under_roc(filtered, mainshock)
        if trial.truth.process.renewal.kappa == DRAWN_KAPPA:
            found["_roc"] = roc_curve(model.p_background, mainshock)
    for name, labels in zip(probabilities, likeliest_labels(model, *probabilities.values()), strict=True):
        found[name] = np.mean(labels[1:] == trial.parent[1:])
    return found
