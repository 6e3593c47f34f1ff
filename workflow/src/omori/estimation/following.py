"""Following a network's blind time after a fit. Networks improve, so the fitted one may be far off."""

import dataclasses

import numpy as np
from scipy.special import softmax

from omori.catalog.events import Events
from omori.process.detection import Detection, recorded_share
from omori.process.quadrature import nodes_between

_CHANGES = np.arange(-5, 2.01, 0.25)  # in the log of the blind time
_DOUBT = 1.5  # the standard deviation of that change, before any event is seen
_RUN, _MEMORY = 10, 1000  # events between two looks at it, and over which they are forgotten


def followed(detection: Detection, events: Events, end: float) -> Detection:
    """With periods after day `end`, whose blind times follow from the events before each.

    The likelihood is that of `estimation.network`, of times and magnitudes together. Each factor is the mean
    of its posterior's logarithm. No period looks ahead, so a score stays one of prediction.
    """
    later = events[(events.t >= end) & (events.m >= detection.floor(events.t))]
    if detection.load is None or detection.in_time is None or len(later) <= _RUN:
        return detection
    (mu, law), s, first = detection.in_time, detection.sharpness, np.arange(0, len(later), _RUN)
    nodes, weights = nodes_between(np.append(end, later.t))
    run, expected = np.searchsorted(later.t, nodes) // _RUN, weights * (mu + law.rates(events, nodes)[0])
    load, top = detection.load_at(events, nodes), detection.fraction_above(detection.floor(nodes))
    hidden = detection.load_at(events, later.t) * detection.fraction_above(later.m)
    heights = [
        -np.add.reduceat(np.minimum(np.minimum(factor * hidden, 1e6) ** s, 20), first)
        - np.bincount(run, expected * recorded_share(factor * load, s, top), len(first))
        for factor in np.exp(detection.response * _CHANGES)
    ]
    seen, changes = np.zeros(len(_CHANGES)), []
    for height in np.transpose(heights)[:-1]:
        seen = seen * (1 - _RUN / _MEMORY) + height
        changes.append(softmax(seen - (_CHANGES / _DOUBT) ** 2 / 2) @ _CHANGES)
    return dataclasses.replace(
        detection,
        periods=np.append(detection.periods, later.t[first[1:] - 1]),
        factors=np.append(detection.factors, detection.factors[-1] * np.exp(changes)),
    )
