"""From longitude and latitude to the plane in which distances are measured."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from omori.catalog.region import Region
from omori.support.arrays import Floats
from omori.support.records import record

KM_PER_DEGREE = 111.195
_WIDEST_AZIMUTHAL = 120.0  # degrees of longitude or latitude


@record("projection")
class Projection:
    """A map projection centred on (`longitude`, `latitude`).

    `name` is one of:

    - ``km``: Lambert's azimuthal equal-area projection of WGS 84, or the sinusoidal one if `wide`.
    - ``degrees``: longitude and latitude as they are.
    - ``cosine``: longitude times the cosine of the centre's latitude, and latitude.
    - ``planar``: the catalog's own x and y.
    """

    name: str
    longitude: float = 0.0
    latitude: float = 0.0
    wide: bool = False

    @classmethod
    def around(cls, name: str, region: Region) -> "Projection":
        west, east, south, north = region.bounds
        return cls(name, (west + east) / 2, (south + north) / 2, max(region.sides) > _WIDEST_AZIMUTHAL)

    @property
    def planar(self) -> bool:
        return self.name == "planar"

    @property
    def unit(self) -> str:
        """The name of the unit of distance."""
        return {"km": "km", "planar": "x-y units"}.get(self.name, "degrees")

    @property
    def per_degree(self) -> float:
        """Units of distance in one degree of latitude. For planar data, 1."""
        return KM_PER_DEGREE if self.name == "km" else 1.0

    @property
    def _stretch(self) -> float:
        return float(np.cos(np.radians(self.latitude))) if self.name == "cosine" else 1.0

    @cached_property
    def _proj(self) -> Any:
        import pyproj

        kind = "sinu" if self.wide else "laea"
        return pyproj.Proj(proj=kind, lon_0=0, lat_0=self.latitude, ellps="WGS84", units="km")

    def forward(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Coordinates in the plane. Longitudes may be given in any turn."""
        longitude, latitude = np.asarray(longitude, dtype=float), np.asarray(latitude, dtype=float)
        if self.planar:
            return longitude, latitude
        longitude = longitude - 360 * np.round((longitude - self.longitude) / 360)
        if self.name == "km":
            x, y = self._proj(longitude - self.longitude, latitude)
            return np.asarray(x), np.asarray(y)
        return longitude * self._stretch, latitude

    def inverse(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude, with longitudes continuous across the region."""
        if self.name == "km":
            longitude, latitude = self._proj(x, y, inverse=True)
            return np.asarray(longitude) + self.longitude, np.asarray(latitude)
        return x / self._stretch, y

    def region(self, region: Region) -> Region:
        """A region in the plane. Edges that become curves are followed to 1e-4 of its size."""
        if self.name != "km":
            return Region(tuple(np.column_stack(self.forward(*ring.T)) for ring in region.rings))
        dense = shapely.segmentize(region.shape, max(region.sides) / 128)
        shape = shapely.make_valid(shapely.transform(dense, self.forward, interleaved=False))
        return Region.from_shape(shape.simplify(1e-4 * np.sqrt(shape.area)))
