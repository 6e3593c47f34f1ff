"""Catalogs whose background varies in time, or whose events have depths. A benchmark uses them too."""

import dataclasses

import numpy as np

from omori.experiments.truths import Truth
from omori.process.simulator import Cascade
from omori.settings import config


def faults(number, mainshocks, **settings):
    return Truth.of(
        config.truth_settings({"kind": "faults", "layout": number, "mainshocks": mainshocks, **settings})
    )


def level(t, duration):
    """From a fifth to 1, and back, twice."""
    return 5 ** -(np.cos(2 * np.pi * t / duration) ** 2)


def rising_and_falling(number, mainshocks=1200):
    truth = faults(number, 2 * mainshocks)

    def thinned(rng, n, start, end):
        events, catalog = truth.background.mainshocks(rng, n, start, end)
        kept = rng.random(len(events)) < level(events.t, end)
        return events[kept], catalog[kept]

    cascade = Cascade(thinned, truth.triggering, truth.magnitudes, truth.window.plane)
    return cascade.simulate(np.random.default_rng([number, 1]), 0, truth.window.duration), truth.window


def layered(number, mainshocks=600, related=True):
    """A crust over a slab. A child is about 3 km from its parent in depth, and a tenth of all are put at 33
    km.
    """
    truth, rng = faults(number, mainshocks), np.random.default_rng([number, 2])
    drawn = truth.simulate(rng, "drop")
    n = len(drawn.events)
    z = np.where(rng.random(n) < 0.5, rng.uniform(0, 25, n), rng.uniform(80, 300, n))
    for child in np.flatnonzero(drawn.parent >= 0) if related else ():
        z[child] = abs(z[drawn.parent[child]] + rng.normal(0, 3))
    z[rng.random(n) < 0.1] = 33
    return dataclasses.replace(drawn, events=dataclasses.replace(drawn.events, depth=z)), truth.window
