"""Events as the classical methods see them: on the globe, with depths, and with exact times."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from omori.catalog.select import Selection
from omori.catalog.window import MICROSECONDS_PER_DAY, coordinates
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError

EARTH_RADIUS = 6371.227
"""In km, as in SeismoStats and OpenQuake."""


class Unsuited(OmoriError):
    """The catalog lacks something that a method needs."""


@dataclass(frozen=True)
class Shocks:
    """A selection's events and its history, in time order. What the data lack is NaN."""

    time: Ints
    """Microseconds since the first event."""
    places: Floats
    """Rows of three Cartesian coordinates: on the globe in km, or a planar catalog's x, y and 0."""
    radius: float
    """Of the globe, or infinite for a plane."""
    depth: Floats
    magnitude: Floats
    is_target: Bools
    cutoff: float | None

    @classmethod
    def of(cls, selection: Selection) -> "Shocks":
        catalog, history, window = selection.catalog, selection.history, selection.window
        rows = pd.concat([history, catalog], ignore_index=True) if len(history) else catalog
        time = rows["time"].dt.tz_localize(None).to_numpy("datetime64[us]").astype(np.int64)
        order = np.argsort(time, kind="stable")
        x, y = coordinates(rows := rows.iloc[order])
        if window.projection.planar:
            places, radius = np.column_stack([x, y, 0 * x]), np.inf
        else:
            x, y, radius = np.radians(x), np.radians(y), EARTH_RADIUS
            unit = np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
            places = np.round(radius * unit, 9) + 0.0  # so that 180 E and 180 W are one place
        depth, magnitude = (rows[name].to_numpy(float, copy=True) for name in ("depth", "magnitude"))
        is_target = order >= len(history)
        return cls(
            time[order] - time.min(), places, radius, depth, magnitude, is_target, window.min_magnitude
        )

    def __len__(self) -> int:
        return len(self.time)

    @property
    def days(self) -> Floats:
        return self.time / MICROSECONDS_PER_DAY

    @property
    def has_magnitudes(self) -> bool:
        return not np.isnan(self.magnitude).any()

    @property
    def on_globe(self) -> bool:
        return bool(np.isfinite(self.radius))

    def require_places(self) -> None:
        if np.isnan(self.places).any():
            raise Unsuited("it needs places, and the catalog has none")

    def require_km_and_magnitudes(self) -> None:
        self.require_places()
        if not self.has_magnitudes:
            raise Unsuited("it needs magnitudes, and the catalog has none")
        if not self.on_globe:
            raise Unsuited("its distances are in km, and the catalog has x and y in a unit that is not known")
