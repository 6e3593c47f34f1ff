"""From longitude and latitude to the plane in which distances are measured."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from omori.catalog import pieces as peel
from omori.catalog.region import Region
from omori.support.arrays import Floats, Ints
from omori.support.latest import keeps_latest
from omori.support.records import record

KM_PER_DEGREE = 111.195
_WIDEST_AZIMUTHAL = 120.0  # degrees of longitude or latitude
_APART = 12_000.0  # km between the middles of pieces in the plane
_ROUGH = 1.5e-3  # the precision of their outlines, whose edges a fit visits again and again
_GAP = 3000.0  # km, at least, between their edges


@record("projection")
class Projection:
    """A map projection centred on (`longitude`, `latitude`).

    `name` is one of:

    - ``km``: Lambert's azimuthal equal-area projection of WGS 84, or the sinusoidal one if `wide`. With
      `pieces`, each of those has an azimuthal projection of its own, and they lie far apart in the plane.
    - ``degrees``: longitude and latitude as they are.
    - ``cosine``: longitude times the cosine of the centre's latitude, and latitude.
    - ``planar``: the catalog's own x and y.
    """

    name: str
    longitude: float = 0.0
    latitude: float = 0.0
    wide: bool = False
    pieces: Floats | None = None
    """Rows of west, east, south and north."""

    @classmethod
    def around(cls, name: str, region: Region, places: tuple[Floats, Floats] | None = None) -> "Projection":
        """Given the longitudes and latitudes of its events, `km` cuts a region too wide for one map."""
        west, east, south, north = region.bounds
        middle = (west + east) / 2, (south + north) / 2
        if name == "km" and places is not None and peel.radius(region.bounds) > peel.WIDEST:
            return cls(name, *middle, pieces=peel.cut(region.bounds, *places))
        return cls("km" if name == "uncut_km" else name, *middle, max(region.sides) > _WIDEST_AZIMUTHAL)

    @property
    def reach(self) -> float:
        """The distance beyond which two points may be in different pieces."""
        return np.inf if self.pieces is None else _GAP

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

    @cached_property
    def _maps(self) -> tuple[list["Projection"], Floats]:
        """Each piece's projection, and where its middle lies in the plane."""
        assert self.pieces is not None
        maps = [Projection("km", (w + e) / 2, (s + n) / 2) for w, e, s, n in self.pieces]
        return maps, _APART * np.column_stack(np.divmod(np.arange(len(maps)), int(len(maps) ** 0.5)))

    def _nearest_piece(self, x: Floats, y: Floats) -> Ints:
        return np.argmin([np.hypot(x - east, y - north) for east, north in self._maps[1]], axis=0)

    def forward(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Coordinates in the plane. Longitudes may be given in any turn."""
        longitude, latitude = np.asarray(longitude, dtype=float), np.asarray(latitude, dtype=float)
        if self.planar:
            return longitude, latitude
        longitude = longitude - 360 * np.round((longitude - self.longitude) / 360)
        if self.pieces is not None:
            beyond = [
                np.maximum(
                    np.abs((longitude - (w + e) / 2 + 180) % 360 - 180) - (e - w) / 2,
                    np.abs(latitude - (s + n) / 2) - (n - s) / 2,
                )
                for w, e, s, n in self.pieces
            ]
            piece, out = np.argmin(beyond, axis=0), np.empty((*longitude.shape, 2))
            for k, (one, middle) in enumerate(zip(*self._maps, strict=True)):
                out[piece == k] = (
                    np.stack(one.forward(longitude[piece == k], latitude[piece == k]), -1) + middle
                )
            return out[..., 0].copy(), out[..., 1].copy()
        if self.name == "km":
            x, y = self._proj(longitude - self.longitude, latitude)
            return np.asarray(x), np.asarray(y)
        return longitude * self._stretch, latitude

    def inverse(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude, with longitudes continuous across the region."""
        if self.pieces is not None:
            x, y = np.asarray(x), np.asarray(y)
            piece, out = self._nearest_piece(x, y), np.empty((*x.shape, 2))
            for k, (one, (east, north)) in enumerate(zip(*self._maps, strict=True)):
                out[piece == k] = np.stack(one.inverse(x[piece == k] - east, y[piece == k] - north), -1)
            return (out[..., 0] - self.longitude + 180) % 360 - 180 + self.longitude, out[..., 1].copy()
        if self.name == "km":
            longitude, latitude = self._proj(x, y, inverse=True)
            return np.asarray(longitude) + self.longitude, np.asarray(latitude)
        return x / self._stretch, y

    @keeps_latest
    def plane(self, region: Region) -> Region:
        """The method `region`, remembered: the windows of a fit and of its replicates ask for the same."""
        return self.region(region)

    def region(self, region: Region, precision: float = 1e-4) -> Region:
        """A region in the plane. Edges that become curves are followed to this share of its size."""
        if self.name != "km":
            return Region(tuple(np.column_stack(self.forward(*ring.T)) for ring in region.rings))
        if self.pieces is not None:
            rings: list[Floats] = []
            for (west, east, south, north), one, middle in zip(self.pieces, *self._maps, strict=True):
                part = Region.from_shape(_within(region.shape, west, east, south, north))
                rings += [ring + middle for ring in one.region(part, _ROUGH).rings] if part.rings else []
            return Region(tuple(rings))
        dense = shapely.segmentize(region.shape, max(region.sides) / 128)
        shape = shapely.make_valid(shapely.transform(dense, self.forward, interleaved=False))
        return Region.from_shape(shape.simplify(precision * np.sqrt(shape.area)))

    def unprojected(self, shapes: Any, step: float) -> Any:
        """An array of polygons in degrees. Their edges become curves, with a vertex every `step` km."""
        if self.name == "km":
            shapes = shapely.segmentize(shapes, step if self.pieces is None else min(step, 100.0))
        if self.pieces is None:
            return shapely.transform(shapes, self.inverse, interleaved=False)
        parts, owner = shapely.get_parts(shapes, return_index=True)
        piece = self._nearest_piece(*shapely.get_coordinates(shapely.point_on_surface(parts)).T)
        for k, (one, middle) in enumerate(zip(*self._maps, strict=True)):
            centred = shapely.transform(parts[piece == k], lambda points, by=middle: points - by)
            parts[piece == k] = shapely.make_valid(shapely.transform(centred, one.inverse, interleaved=False))
        turn = self.longitude - 180, self.longitude + 180, -90, 90
        whole = (_within(shapely.union_all(parts[owner == k]), *turn) for k in range(len(shapes)))
        return np.array([Region.from_shape(shape).shape for shape in whole])


def _within(shape: Any, west: float, east: float, south: float, north: float) -> Any:
    """The part of a shape in a box, in whichever turn of longitude it is given."""
    turns = [
        shapely.transform(shape, lambda points, by=by: points + np.array([by, 0])) for by in (-360, 0, 360)
    ]
    return shapely.union_all(shapely.intersection(turns, shapely.box(west, south, east, north)))
