"""Which events speak for a steady rate at their place, and which belong to a sequence under way.

A sharp map of an aftershock zone explains its late aftershocks a little better than any law of triggering
does. They then count as background, raise the map, and draw in more. To break that loop, a map is learnt from
the times at which each place is quiet. For any weight a(t) that depends only on the past, the sum of p a(t)
over the events, divided by the integral of a, estimates a steady rate without bias.
"""

import numpy as np

from omori.catalog.events import Events
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.support.arrays import Floats

_PERIODS = 12
_PATCH = 256  # neighbouring events that are counted together
_TAIL = (
    1 / 6
)  # with p = 1, the first period holds about six e-folds of lag, and the k-th after it 1 / k of one
_LEAST_EXPOSURE = 0.5


def steady_weights(events: Events, duration: float) -> Floats:
    """a at each event, over its mean through the window. It is 1 wherever times show no burst.

    A period's excess is what it holds beyond twice the patch's lower quartile, and beyond four standard
    deviations. Omori's law gives what earlier excesses leave in each later period. Then a is the square of
    the steady part's share. A patch that is seldom quiet keeps less than its whole weight.
    """
    period = np.clip((events.t / duration * _PERIODS).astype(int), 0, _PERIODS - 1)
    patches = -(-len(events) // _PATCH)
    size, patch = -(-len(events) // patches), np.empty(len(events), int)
    patch[spatial_order(events.x, events.y, size)] = np.arange(len(events)) // size
    counts = np.bincount(patch * _PERIODS + period, minlength=patches * _PERIODS).reshape(patches, _PERIODS)

    quiet = np.quantile(counts, 0.25, axis=1, keepdims=True)
    excess = np.maximum(counts - np.maximum(2 * quiet, (np.sqrt(quiet) + 2) ** 2), 0)
    later = np.arange(_PERIODS) - np.arange(_PERIODS)[:, None]
    left = excess @ np.where(later > 0, _TAIL / np.maximum(later, 1), 0)
    steady = 1 + np.quantile(np.maximum(counts - left, 0), 0.25, axis=1, keepdims=True)
    # A burst's first period keeps its weight, as its mainshock came in a quiet time.
    under_way = np.column_stack([np.ones(patches, bool), excess[:, :-1] > 0])
    weight = (steady / (steady + left + excess * under_way)) ** 2
    return (weight / np.maximum(weight.mean(axis=1, keepdims=True), _LEAST_EXPOSURE))[patch, period]
