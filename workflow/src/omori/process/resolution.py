"""How finely a catalog records its epicentres."""

import numpy as np

from omori.catalog.events import Events
from omori.catalog.piles import NEIGHBOURS, pile
from omori.catalog.window import Window
from omori.process.neighbours import neighbour_distances
from omori.support.errors import OmoriError
from omori.support.latest import keeps_latest

_GRIDS = (1, 0.5, 0.1, 0.05, 1 / 60, 0.01, 1 / 600, 1e-3, 1 / 3600, 1 / 6000, 1e-4)


def choose_min_distance(events: Events, window: Window) -> float:
    """The floor under distances, which keeps 1 / (2 pi r) finite for events recorded at one place.

    It is 0 if no epicentre repeats. Otherwise it is the grid on which nine tenths of the coordinates lie,
    or the first percentile of the distances between nearest distinct epicentres, whichever is more. Many
    events at one assigned place would still draw a kernel onto it. The floor then rises to the distance to
    the eighth nearest place: that from the assigned one, or the median if that is less.
    """
    return _floor(window, events)


@keeps_latest
def _floor(window: Window, events: Events) -> float:
    # Asking for the counts makes NumPy take a route that is several times faster on complex numbers.
    places, repeats = np.unique(events.x + 1j * events.y, return_counts=True)
    if not (repeats > 1).any():
        return 0.0
    if len(places) == 1:
        raise OmoriError(f"all {len(events):,} events have the same epicentre. Use a model of time alone.")
    nearest = float(np.quantile(neighbour_distances(places.real, places.imag, 1), 0.01))
    piled, row = pile(events.x, events.y)
    if piled:
        spacing = neighbour_distances(places.real, places.imag, NEIGHBOURS)
        own = spacing[np.searchsorted(places, events.x[row] + 1j * events.y[row])]
        nearest = max(nearest, float(min(own, np.median(spacing))))
    latitude = window.projection.inverse(events.x, events.y)[1]
    on_grid = (
        step for step in _GRIDS if np.mean(np.abs(latitude / step - np.round(latitude / step)) < 0.01) > 0.9
    )
    return max(nearest, next(on_grid, 0.0) * window.projection.per_degree if np.ptp(latitude) > 1e-6 else 0.0)
