"""Catalogs with a known truth, and networks that miss events by plain rules. A benchmark uses them too."""

import numpy as np

from omori.experiments.truths import Truth
from omori.models import model_class
from omori.settings import config

LAW = {
    "kind": "faults",
    "alpha": 2.0,
    "A": 0.16,
    "p": 1.15,
    "c": 0.003,
    "magnitude_range": 4.5,
    "min_magnitude": 3,
}


def fit(kind, events, window, **settings):
    return model_class(kind).fit(events, window, config.model_settings(kind, settings))


def simulated(number, mainshocks=1200):
    """The first catalog with a shock above 6.7, and its truth."""
    truth = Truth.of(config.truth_settings(LAW | {"layout": number, "mainshocks": mainshocks}))
    for attempt in range(1000):
        drawn = truth.simulate(np.random.default_rng([number, attempt]), "drop")
        if drawn.events.m.max() > 6.7:
            return drawn, truth
    raise AssertionError


def by_blind_time(events, seconds=300):
    """An event is recorded unless a larger one came just before it."""
    first = np.searchsorted(events.t, events.t - seconds / 86400)
    return np.array([events.m[a : k + 1].max() == events.m[k] for k, a in enumerate(first)])


def by_curve(events):
    """Helmstetter's limit, m - G - 0.75 log10(days), with a G that misses about a fifth of the events."""
    kept = np.ones(len(events), bool)
    for j in np.flatnonzero(events.m > 4.5):
        limit = events.m[j] - 3.8 - 0.75 * np.log10(events.t[j + 1 :] - events.t[j] + 1e-9)
        kept[j + 1 :] &= events.m[j + 1 :] >= np.minimum(limit, events.m[j])
    return kept
