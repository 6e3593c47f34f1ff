"""Which events speak for a steady rate at their place, and which belong to a sequence under way.

A sharp map of an aftershock zone explains its late aftershocks a little better than any law of triggering
does. They then count as background, raise the map, and draw in more. To break that loop, a map is learnt from
the times at which each place is quiet. For any weight a(t) that depends only on the past, the sum of p a(t)
over the events, divided by the integral of a, estimates a steady rate without bias.
"""

import numpy as np

from omori.catalog.events import Events
from omori.process.backgrounds.gaussian_sums import spatial_order
from omori.support.arrays import Bools, Floats, Ints

_PERIODS = 12
_PATCH = 256  # neighbouring events that are counted together
_TAIL = (
    1 / 6
)  # with p = 1, the first period holds about six e-folds of lag, and the k-th after it 1 / k of one
_LEAST_EXPOSURE = 0.5
_SHOCKS = 10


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
    quiet_events, quiet_time = _outside_sequences(events, patch, duration)
    exposure = np.maximum(np.mean(weight * quiet_time, axis=1), _LEAST_EXPOSURE)
    return weight[patch, period] * quiet_events / exposure[patch]


def _outside_sequences(events: Events, patch: Ints, duration: float) -> tuple[Bools, Floats]:
    """Which events, and what share of each patch's periods, lie outside the sequences of the largest shocks.

    Counts alone miss a sequence that fills the window, above all if its first days are incomplete. Here
    one lasts about as long as Gardner and Knopoff (1974) have it, in the patches where the first half of that
    time holds more events than the second by three standard deviations.
    """
    patches, edges = patch.max() + 1, np.linspace(0, duration, _PERIODS + 1)
    quiet_events, quiet_time = np.ones(len(events), bool), np.ones((patches, _PERIODS))
    for row in np.argsort(-events.m, kind="stable")[:_SHOCKS] if events.has_magnitudes else ():
        first = events.t[row]
        last = min(first + min(10 ** (0.54 * events.m[row] - 0.55), 1000), duration)
        during = (events.t > first) & (events.t <= last)
        sign = np.where(events.t[during] < (first + last) / 2, 1, -1)
        decays = np.bincount(patch[during], sign, patches) > 3 * np.sqrt(
            np.bincount(patch[during], None, patches)
        )
        quiet_events &= ~(during & decays[patch])
        rest = 1 - np.diff(edges.clip(first, last)) / np.diff(edges)
        quiet_time[decays] = np.minimum(quiet_time[decays], rest)
    return quiet_events, quiet_time
