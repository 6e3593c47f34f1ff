"""A space-time model's intensity as a series at a place, a map at a time, or a grid of voxels.

Places are longitudes and latitudes, or a planar catalog's x and y. Values are events per day and unit area.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.abilities import HasIntensity
from omori.support.arrays import Floats
from omori.support.errors import OmoriError

MOST_VOXELS = 50_000_000


def series(model: HasIntensity, place: Sequence[float], times: Any = None) -> pd.DataFrame:
    """The intensity at one place. Without `times`, at enough of them to draw its peaks."""
    window = model.window
    if np.shape(place) != (2,):
        raise OmoriError(f"a place is two numbers, longitude and latitude or x and y, not {place!r}.")
    x, y = np.array(place, float)[:, None]
    if not _region(model).contains(x if window.projection.planar else _region(model).unwrap(x), y)[0]:
        raise OmoriError(f"the place {list(place)} is outside the region.")
    days = drawing_days(model) if times is None else np.array([day_in(window, time) for time in times])
    values = model.intensity_grid(days, *window.projection.forward(x, y))[:, 0]
    return _table(window, days, x[0], y[0], values)


def snapshot(model: HasIntensity, time: Any, shape: Sequence[int] = (100, 100)) -> pd.DataFrame:
    """The intensity at one time, at those centres of a grid of columns and rows that are in the region."""
    _check_shape(shape, 2)
    day = day_in(model.window, time)
    x, y, values = _on_grid(model, np.array([day]), shape)
    x, y = (axis.ravel() for axis in np.meshgrid(x, y, indexing="ij"))
    inside = ~np.isnan(values.ravel())
    return _table(model.window, np.full(inside.sum(), day), x[inside], y[inside], values.ravel()[inside])


def voxels(model: HasIntensity, shape: Sequence[int] = (40, 60, 400)) -> dict[str, Floats]:
    """The centres `x`, `y` and `days` of a grid over the window, and the `intensity` at them, in that order.

    It is NaN outside the region. Longitudes increase, so they may pass 180.
    """
    _check_shape(shape, 3)
    days = _centres(0.0, model.window.duration, shape[2])
    x, y, values = _on_grid(model, days, shape)
    return {"x": x, "y": y, "days": days, "intensity": values}


def drawing_days(model: HasIntensity) -> Floats:
    """1,000 even times, the moments around the 1,000 largest events, and the decay after the 30 largest."""
    events, end = model.events, model.window.duration
    largest = events.t[np.argsort(-np.nan_to_num(events.m), kind="stable")[:1000]]
    soon = 1e-8 * end
    decays = largest[:30, None] + np.geomspace(soon, end / 100, 25)
    days = np.unique([*np.linspace(0, end, 1000), *largest, *(largest + soon), *decays.ravel()])
    return days[(days >= 0) & (days <= end)]


def day_in(window: Window, time: Any) -> float:
    """A time, written as a setting would be, in days since the window's start."""
    day = window.day(time.item() if isinstance(time, np.number) else time)
    if not 0 <= day <= window.duration:
        raise OmoriError(f"the time {time} is outside the window of the fit.")
    return day


def _check_shape(shape: Sequence[int], axes: int) -> None:
    if np.shape(shape) != (axes,) or not all(isinstance(n, int | np.integer) and n > 0 for n in shape):
        raise OmoriError(f"the shape of this grid is {axes} whole numbers above 0, not {shape!r}.")
    if np.prod(shape, dtype=float) > MOST_VOXELS:
        raise OmoriError(f"a grid of {list(shape)} has more than {MOST_VOXELS:,} points. Ask for fewer.")


def _region(model: HasIntensity) -> Region:
    if not model.in_space or model.window.region is None:
        raise OmoriError(f"{model.kind} is a model of time alone, so it has no rate at a place.")
    return model.window.region


def _centres(low: float, high: float, count: int) -> Floats:
    return low + (np.arange(count) + 0.5) * (high - low) / count


def _on_grid(model: HasIntensity, days: Floats, shape: Sequence[int]) -> tuple[Floats, Floats, Floats]:
    west, east, south, north = _region(model).bounds
    columns, rows = _centres(west, east, shape[0]), _centres(south, north, shape[1])
    x, y = (axis.ravel() for axis in np.meshgrid(columns, rows, indexing="ij"))
    inside, values = np.flatnonzero(_region(model).contains(x, y)), np.full((len(x), len(days)), np.nan)
    for first in range(0, len(inside), 10_000):
        part = inside[first : first + 10_000]
        values[part] = model.intensity_grid(days, *model.window.projection.forward(x[part], y[part])).T
    return columns, rows, values.reshape(len(columns), len(rows), len(days))


def _table(window: Window, days: Floats, x: Any, y: Any, values: Floats) -> pd.DataFrame:
    when = {"time": window.times(days)} if window.dated else {"days": days - window.day(0)}
    longitude = x - 360 * np.round(x / 360)
    where = {"x": x, "y": y} if window.projection.planar else {"longitude": longitude, "latitude": y}
    return pd.DataFrame({**when, **where, "intensity": values})
