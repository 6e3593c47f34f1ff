"""How well one fit recovers a simulation's mainshocks, parents and background."""

import numpy as np

from omori.catalog.window import Window
from omori.experiments.trial import Trial
from omori.process.backgrounds.base import Map
from omori.support.arrays import Bools, Floats, Ints

PIXELS = 100


def area_under_roc(score: Floats, positive: Bools) -> float:
    """The chance that a positive case outscores a negative one, ties counting half. NaN without both."""
    others = np.sort(score[~positive])
    if not len(others) or not positive.any():
        return np.nan
    below, not_above = (np.searchsorted(others, score[positive], side) for side in ("left", "right"))  # type: ignore[call-overload]
    return float(np.mean(below + not_above) / 2 / len(others))


def classification(trial: Trial, p_background: Floats, likeliest: Ints) -> dict[str, float]:
    """Over the targets. As in `events.csv`, an event is called a mainshock from a probability of one half."""
    target = trial.events.is_target
    parent, probability = trial.parent[target], p_background[target]
    mainshock, called = parent == -1, probability >= 0.5
    return {
        "auc": area_under_roc(probability, mainshock),
        "brier": float(np.mean((probability - mainshock) ** 2)),
        "mainshocks_right": float(np.mean(called == mainshock)),
        "parents_right": float(
            np.mean(np.where(called, mainshock, (likeliest[target] == parent) & ~mainshock))
        ),
    }


def pixels(window: Window) -> tuple[Floats, Floats]:
    """The centres of 100 by 100 pixels over the region, by column and then row."""
    west, east, south, north = window.plane.bounds
    share = (np.arange(PIXELS) + 0.5) / PIXELS
    x, y = np.meshgrid(west + (east - west) * share, south + (north - south) * share, indexing="ij")
    return x.ravel(), y.ravel()


def background_rmse(background: Map, window: Window, true_rates: Floats) -> float:
    """Equation 19 of Fox et al. (2016), in events per day and unit area. `true_rates` are at the `pixels`."""
    rates = background.rate(*pixels(window))
    return float(np.sqrt(np.mean((rates - true_rates) ** 2)))
