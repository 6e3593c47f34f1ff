import dataclasses

import numpy as np
import pytest

from omori.catalog.events import HISTORY, TARGET
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.experiments.truths import Truth
from omori.models.misd import MODEL
from omori.settings import config

TRUTH = {"days": 600, "region": [0, 4, 0, 3], "mu": [[0.02, 0.05]], "b_value": 1, "min_magnitude": 0}
TRUTH |= {"A": 0.3, "alpha": 1.1, "p": 1.3, "c": 0.03, "d": 0.004, "q": 1.8}


@pytest.fixture(scope="session")
def truth():
    return Truth.of(TRUTH)


@pytest.fixture(scope="session")
def window():
    return Window.planar(500, Region.box(0.3, 4, 0, 3), 0.0)


@pytest.fixture(scope="session")
def events(truth, window):
    """About 500 events. Those of the first 100 days, and those west of the window, are history."""
    events = truth.simulate(np.random.default_rng(3)).events
    t = events.t - 100
    inside = (t >= 0) & window.plane.contains(events.x, events.y)
    return dataclasses.replace(events, t=t, role=np.where(inside, TARGET, HISTORY).astype(np.int8))


@pytest.fixture(scope="session")
def fit(events, window):
    def fit(events=events, window=window, **settings):
        return MODEL.fit(events, window, config.model_settings("misd", settings))

    return fit
