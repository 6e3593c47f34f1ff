"""Cutting a region that is too wide for one map into pieces, along lines that pass few events.

No plane holds a hemisphere with true distances. So each piece gets a map of its own, as an orange's peel is
flattened. An aftershock across a cut is then outside its parent's piece, like one beyond the region's edge.
"""

import numpy as np

from omori.support.arrays import Floats

WIDEST = 36.0
"""Degrees from a piece's middle. Lambert's azimuthal projection scales a distance there by up to 5%."""
_CLEAR = 1.5  # degrees from a cut, within which events count against it
_STEP = 0.25
Box = tuple[float, float, float, float]


def radius(box: Box) -> float:
    """The greatest angle in degrees from the middle of a box (west, east, south, north) to its outline."""
    west, east, south, north = np.radians(box)
    middle, latitude = (south + north) / 2, np.linspace(south, north, 19)
    cosine = np.sin(middle) * np.sin(latitude) + np.cos(middle) * np.cos(latitude) * np.cos((east - west) / 2)
    return float(np.degrees(np.arccos(max(cosine.min(), -1.0))))


def cut(box: Box, longitude: Floats, latitude: Floats) -> Floats:
    """Rows of boxes that tile `box`, none wider than `WIDEST`. A whole turn is opened where it is quiet."""
    west, east, south, north = box
    if east - west >= 360:
        west = _quietest(np.concatenate([longitude % 360 + turn for turn in (-360, 0, 360)]), 0, 360) - 360
        east = west + 360
    return np.array(_halved((west, east, south, north), (longitude - west) % 360 + west, latitude))


def _halved(box: Box, x: Floats, y: Floats) -> list[Box]:
    west, east, south, north = box
    if radius(box) <= WIDEST:
        return [box]
    width, height = east - west, north - south
    if width * np.cos(np.radians(np.clip(0, south, north))) > height:
        at = _quietest(x, west + width / 4, east - width / 4)
        halves, first = ((west, at, south, north), (at, east, south, north)), x < at
    else:
        at = _quietest(y, south + height / 4, north - height / 4)
        halves, first = ((west, east, south, at), (west, east, at, north)), y < at
    return _halved(halves[0], x[first], y[first]) + _halved(halves[1], x[~first], y[~first])


def _quietest(values: Floats, low: float, high: float) -> float:
    """Where the fewest of `values` are near, and of equals the most central. It avoids round numbers."""
    places = np.arange(np.ceil(low), high, _STEP) + 0.00123
    counts, edges = np.histogram(values, np.arange(low - 4 * _CLEAR, high + 4 * _CLEAR, _STEP))
    near = np.exp(-0.5 * ((places[:, None] - edges[:-1] - _STEP / 2) / _CLEAR) ** 2) @ counts
    return float(places[np.argmin((near + 1) * (1 + (2 * (places - places.mean()) / (high - low)) ** 2))])
