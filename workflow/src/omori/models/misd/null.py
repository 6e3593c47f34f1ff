"""The hypothesis that h is the same for all classes and directions, as something to simulate."""

import dataclasses

import numpy as np

from omori.catalog.events import Events
from omori.catalog.window import Window
from omori.process.backgrounds.base import Map
from omori.process.triggering.histogram import HistogramTriggering
from omori.process.triggering.strikes import StrikeField
from omori.support.arrays import Floats


def without_differences(triggering: HistogramTriggering, class_shares: Floats) -> HistogramTriggering:
    """The same triggering, with its mean h(r) for every class and direction."""
    layout = dataclasses.replace(triggering.layout, directions=1, classes=None, strikes=None)
    pooled = class_shares @ triggering.space_mass.sum(axis=2)
    return dataclasses.replace(triggering, layout=layout, space_mass=pooled[None, :, None] / pooled.sum())


def simulated_field(
    rng: np.random.Generator,
    field: StrikeField,
    simulated: Events,
    background: Map,
    triggering: HistogramTriggering,
    window: Window,
    n_events: int,
) -> StrikeField:
    """`field`, with its sources inside the window replaced by those of a `simulated` catalog.

    If it had more of them than the `n_events` that were fitted, small events make up the ratio. They
    follow the simulated catalog's intensity, and have no children of their own.
    """

    def inside(events: Events) -> np.ndarray:
        return (events.t >= 0) & (events.t < window.duration) & window.plane.contains(events.x, events.y)

    replaced, targets = inside(field.sources), simulated.targets
    ratio = max(replaced.sum() / n_events - 1, 0.0)
    count = rng.poisson(ratio * background.total * window.duration)
    mainshocks = Events.of(rng.uniform(0, window.duration, count), *background.sample(rng, count))
    rows = np.repeat(np.arange(len(simulated)), rng.poisson(ratio * triggering.productivity(simulated)))
    parents = simulated[rows]
    dx, dy = triggering.offsets(rng, parents)
    lag = triggering.lag_quantile(rng.random(len(parents)))
    children = Events.of(parents.t + lag, parents.x + dx, parents.y + dy)
    large = targets[~(targets.m < field.sources.m.min() - 1e-9)]
    sources = Events.join([field.sources[~replaced], large, mainshocks, children[inside(children)]])
    return dataclasses.replace(field, sources=sources if len(sources) else targets)
