"""The plane in which a gridded forecast is evaluated: one that keeps its cells rectangles."""

import numpy as np

from omori.catalog.projection import KM_PER_DEGREE, Projection
from omori.catalog.region import Region
from omori.support.arrays import Floats


class Cylindrical(Projection):
    """Lambert's cylindrical equal-area projection of a sphere, in km, true to scale at `latitude`."""

    @property
    def _cosine(self) -> float:
        return float(np.cos(np.radians(self.latitude)))

    def forward(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        east = np.asarray(longitude, dtype=float) - self.longitude
        east = east - 360 * np.round(east / 360)
        north = np.degrees(np.sin(np.radians(latitude)) - np.sin(np.radians(self.latitude)))
        return KM_PER_DEGREE * east * self._cosine, KM_PER_DEGREE * north / self._cosine

    def inverse(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        sine = np.radians(y * self._cosine / KM_PER_DEGREE) + np.sin(np.radians(self.latitude))
        return self.longitude + x / KM_PER_DEGREE / self._cosine, np.degrees(np.arcsin(np.clip(sine, -1, 1)))

    def region(self, region: Region, precision: float = 0.0) -> Region:
        """For a region bounded by meridians and parallels, which stay straight."""
        return Region(tuple(np.column_stack(self.forward(*ring.T)) for ring in region.rings))


def grid_projection(name: str, region: Region) -> Projection:
    """The study's projection, with `km` replaced by the cylindrical one."""
    return (Cylindrical if name.endswith("km") else Projection).around(name, region)
