"""A catalog of any size: 25 years of ETAS on a 400 x 600 km plane, with a branching ratio of 0.7."""

import dataclasses

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.experiments.truths import Truth

_DAYS = 9131
_LAW = {"A": 0.4, "alpha": 1.0, "p": 1.2, "c": 0.01, "d": 4.0, "q": 1.8, "b_value": 1.0, "min_magnitude": 0.0}


def catalog_of(n: int) -> tuple[Events, Window]:
    """The first `n` events of a catalog whose background rate gives somewhat more."""
    mu = np.array([[1, 5], [5, 1]]) / 3 * 0.5 * n / (_DAYS * 400 * 600)
    truth = Truth.of({"days": _DAYS, "region": [0, 400, 0, 600], "mu": mu.tolist(), **_LAW})
    events = truth.simulate(np.random.default_rng(1)).events
    return events[:n], dataclasses.replace(truth.window, duration=float(events.t[n]))
