"""One simulated catalog, as the estimators see it."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from omori.catalog.events import HISTORY, OVERFLOW, TARGET, Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.experiments.truths import Truth
from omori.support.arrays import Ints
from omori.support.seeds import generator


@dataclass(frozen=True)
class Trial:
    truth: Truth
    window: Window
    events: Events
    parent: Ints
    """The row of each event's true parent: -1 for a mainshock, -2 for a parent that is not observed."""


def draw(truth: Truth, observed: Mapping[str, Any], key: Sequence[Any], number: int | str) -> Trial:
    """Replicate `number`. `key` is the seed and a name. Cases that share a truth share its catalogs."""
    beyond, history = observed.get("aftershocks"), observed["history"]
    simulation = truth.simulate(generator(*key, "catalog", number), "keep", np.inf if beyond else 0.0)
    region, duration = Region.box(*observed["region"]), truth.window.duration - observed["start"]
    events = dataclasses.replace(simulation.events, t=simulation.events.t - observed["start"])

    def within(before: float, after: float, area: Region, margin: float = 0.0) -> Any:
        timely = (events.t >= -before) & (events.t < duration + after)
        return timely & area.contains(events.x, events.y, margin)

    role = np.full(len(events), -1, np.int8)
    if beyond:
        box = Region.box(*(observed["region"] + beyond["margin"] * np.array([-1, 1, -1, 1])))
        role[within(0, beyond["days"], box) & (simulation.generation > 0)] = OVERFLOW
    role[within(history["days"], 0, region, history["margin"])] = HISTORY
    role[within(0, 0, region)] = TARGET
    seen = np.flatnonzero(role >= 0)
    row = np.append(np.full(len(events), -2), [-2, -1])
    row[seen] = np.arange(len(seen))
    window = Window.planar(duration, region, truth.window.min_magnitude)
    return Trial(truth, window, dataclasses.replace(events, role=role)[seen], row[simulation.parent[seen]])
