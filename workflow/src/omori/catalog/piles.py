"""An epicentre that a network gives to the events that it could not locate."""

import numpy as np

from omori.support.arrays import Floats

NEIGHBOURS = 8
_FEWEST, _LEAST_SHARE, _TOWERING = 20, 0.02, 10


def pile(x: Floats, y: Floats) -> tuple[int, int]:
    """The number of events at such a place, and the row of the first. Both are 0 if there is none.

    It holds a fiftieth of the events, and ten times as many as any of the nearest places. Rounded
    coordinates repeat too, but then the neighbours do alike.
    """
    least = max(_FEWEST, _LEAST_SHARE * len(x))
    if np.unique(x, return_counts=True)[1].max(initial=0) < least:  # far quicker than sorting the places
        return 0, 0
    places, rows, counts = np.unique(x + 1j * y, return_index=True, return_counts=True)
    if len(places) <= NEIGHBOURS or counts[top := counts.argmax()] < least:
        return 0, 0
    nearest = np.argsort(np.abs(places - places[top]))[1 : NEIGHBOURS + 1]
    return (int(counts[top]), int(rows[top])) if counts[top] >= _TOWERING * counts[nearest].max() else (0, 0)


def pile_notes(x: Floats, y: Floats) -> list[str]:
    count, row = pile(x, y)
    return [
        f"{count:,} of the {len(x):,} events have exactly one epicentre, ({x[row]:g}, {y[row]:g}), which the "
        "network may have assigned to those that it could not locate. They are kept. Unless `min_distance` "
        "is set, fits resolve nothing finer than the spacing of the other epicentres. Do not rely on their "
        "kernels in space."
    ] * bool(count)
