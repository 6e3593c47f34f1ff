"""What to ask an agency for."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from omori.support.arrays import Bools

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Query:
    """The bounds of a download. Replies may hold more than this, never less.

    Times are UTC, without a zone. No `end` means the time of the download. `box` is west, east, south and
    north in degrees; across the antimeridian, east is either above 180 or less than west.
    """

    start: datetime
    end: datetime | None = None
    box: Box | None = None
    min_magnitude: float | None = None

    @property
    def longitudes(self) -> tuple[float, float] | None:
        """West in [-180, 180) and east above it, or None for all longitudes."""
        if self.box is None or self.box[1] - self.box[0] >= 360:
            return None
        west = (self.box[0] + 180) % 360 - 180
        return round(west, 9), round(west + (self.box[1] - self.box[0]) % 360, 9)

    @property
    def latitudes(self) -> tuple[float, float] | None:
        """South and north, or None for all latitudes."""
        return None if self.box is None else (max(self.box[2], -90), min(self.box[3], 90))

    def excludes(self, rows: pd.DataFrame) -> Bools:
        """Which rows are known to lie outside the bounds."""
        time = rows["time"].dt.tz_localize(None)
        outside = (time < self.start) | (time > (self.end or datetime.max))
        if self.longitudes:
            west, east = self.longitudes
            outside |= (rows["longitude"] - west + 1e-6) % 360 > east - west + 2e-6
        if self.latitudes:
            outside |= (rows["latitude"] < self.latitudes[0]) | (rows["latitude"] > self.latitudes[1])
        if self.min_magnitude is not None:
            outside |= rows["magnitude"] < self.min_magnitude - 1e-6
        return np.asarray(outside)
