"""The one region type: polygons, in degrees or in a projected plane."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from omori.support.arrays import Bools, Floats
from omori.support.errors import OmoriError
from omori.support.records import record
from omori.support.seeds import chosen

_ON_EDGE = 1e-9  # a point this close to the boundary, in the region's units, is inside


@record("region")
class Region:
    """Closed rings of (x, y) vertices: outlines run anticlockwise and holes clockwise.

    In degrees, longitudes are continuous: a region across the antimeridian runs from, say, 165 to 185.
    """

    rings: tuple[Floats, ...]

    @classmethod
    def box(cls, west: float, east: float, south: float, north: float) -> "Region":
        corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
        return cls((np.array(corners, dtype=float),))

    @classmethod
    def from_shape(cls, shape: Any) -> "Region":
        """From the polygons in any shapely geometry, whichever way they wind."""
        parts = shapely.get_parts(shapely.get_parts(shapely.orient_polygons(shape)))
        rings = shapely.get_rings(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])
        return cls(tuple(shapely.get_coordinates(ring) for ring in rings))

    @cached_property
    def shape(self) -> Any:
        """The region as a shapely geometry."""
        shape = shapely.Polygon()
        for ring in self.rings:
            shape = shapely.symmetric_difference(shape, shapely.Polygon(ring))
        shapely.prepare(shape)
        return shape

    @cached_property
    def edges(self) -> Floats:
        """One row (x0, y0, x1, y1) for each edge. The region lies to its left."""
        return np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in self.rings)])

    @cached_property
    def area(self) -> float:
        return float(self.shape.area)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, east, south, north."""
        x, y = self.edges[:, 0], self.edges[:, 1]
        return float(x.min()), float(x.max()), float(y.min()), float(y.max())

    @property
    def sides(self) -> tuple[float, float]:
        """Width and height of the bounding box."""
        west, east, south, north = self.bounds
        return east - west, north - south

    def contains(self, x: Floats, y: Floats, margin: float = 0.0) -> Bools:
        """Which points lie inside, on the boundary, or within `margin` of it."""
        west, east, south, north = self.bounds
        reach = margin + _ON_EDGE
        inside = (x >= west - reach) & (x <= east + reach) & (y >= south - reach) & (y <= north + reach)
        if margin > 0 or self.area < (east - west) * (north - south) * (1 - 1e-12):
            grown = self.shape.buffer(margin + _ON_EDGE) if margin > 0 else self._grown
            inside[inside] = shapely.contains_xy(grown, x[inside], y[inside])
        return inside

    @cached_property
    def _grown(self) -> Any:
        return self.shape.buffer(_ON_EDGE, join_style="mitre")

    def unwrap(self, longitude: Floats) -> Floats:
        """Longitudes moved by whole turns to the region's side of the antimeridian."""
        west, east, _, _ = self.bounds
        return longitude - 360 * np.round((longitude - (west + east) / 2) / 360)

    def sample(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """`n` points, uniform over the region."""
        corners, areas = self._triangles
        a, b, c = corners[chosen(rng, areas, n)].transpose(1, 2, 0)
        u, v = np.sqrt(rng.random(n)), rng.random(n)
        x, y = a + u * (b - a) + u * v * (c - b)
        return x, y

    @cached_property
    def _triangles(self) -> tuple[Floats, Floats]:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.shape))
        return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], shapely.area(triangles)


def make_region(setting: Any, planar: bool = False) -> Region:
    """The region that a setting names: a box, a list of vertices, or a polygon file."""
    if isinstance(setting, str | Path):
        return _polygon_region(_read_polygons(Path(setting), planar), planar, f"region file {setting}")
    if np.ndim(setting) == 2:
        return _polygon_region([shapely.Polygon(setting)], planar, "region")
    west, east, south, north = map(float, setting)
    if not planar and east < west:
        east += 360
    if west >= east or south >= north or (not planar and (south < -90 or north > 90 or east - west > 360)):
        raise OmoriError(f"region {list(setting)} is not a box. The order is west, east, south, north.")
    return Region.box(west, east, south, north)


def bounding_region(x: Floats, y: Floats, planar: bool = False) -> Region:
    """The smallest box around the points, widened a little so that none lies on its boundary."""
    if not planar:
        around = np.sort(x % 360)
        first = around[(np.diff(around, append=around[0] + 360).argmax() + 1) % len(around)]
        x = (x % 360 - first) % 360 + (first + 180) % 360 - 180
    size = max(np.ptp(x), np.ptp(y)) or 1.0
    step = 10.0 ** np.floor(np.log10(size / 100))
    west, south = (round(float((np.ceil(v.min() / step - 1e-6) - 1) * step), 12) for v in (x, y))
    east, north = (round(float((np.floor(v.max() / step + 1e-6) + 1) * step), 12) for v in (x, y))
    if planar:
        return Region.box(west, east, south, north)
    if east - west >= 360:
        west, east = -180, 180
    return Region.box(west, east, max(south, -90), min(north, 90))


def read_shapes(path: Path, planar: bool) -> list[Any]:
    """The single-part geometries of any file that geopandas reads, in degrees unless `planar`."""
    import geopandas

    if not path.is_file():
        raise OmoriError(f"{path} does not exist.")
    try:
        table = geopandas.read_file(path)
    except (RuntimeError, ValueError) as error:
        raise OmoriError(f"{path} cannot be read as a map file: {error}") from None
    if not isinstance(table, geopandas.GeoDataFrame):
        raise OmoriError(f"{path} holds no shapes.")
    if table.crs is not None and not planar:
        table = table.to_crs(4326)
    return list(shapely.get_parts(shapely.force_2d(table.geometry.to_numpy())))


def _read_polygons(path: Path, planar: bool) -> list[Any]:
    if path.suffix.lower() not in (".csv", ".txt", ".dat", ".xy") or not path.is_file():
        return [shape for shape in read_shapes(path, planar) if shape.geom_type == "Polygon"]
    vertices: list[tuple[float, float]] = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), 1):
        try:
            x, y = map(float, line.replace(",", " ").replace(";", " ").split())
            vertices.append((x, y))
        except ValueError:
            if vertices and line.strip() and not line.startswith("#"):
                raise OmoriError(f"{path}, line {number}: expected a longitude and a latitude.") from None
    return [shapely.Polygon(vertices)] if len(vertices) >= 3 else []


def _polygon_region(polygons: list[Any], planar: bool, name: str) -> Region:
    if not polygons:
        raise OmoriError(f"{name} holds no polygon.")
    if not planar:
        if np.abs(shapely.get_coordinates(polygons)[:, 1]).max() > 90:
            raise OmoriError(
                f"{name} has a latitude beyond 90 degrees. Vertices are longitude, then latitude."
            )
        centre = _continuous(polygons[0].exterior, None)[:, 0].mean()
        polygons = [
            shapely.Polygon(
                _continuous(p.exterior, centre), [_continuous(hole, centre) for hole in p.interiors]
            )
            for p in polygons
        ]
    for polygon in polygons:
        if not polygon.is_valid:
            raise OmoriError(f"{name} is not a valid polygon: {shapely.is_valid_reason(polygon)}.")
    return Region.from_shape(shapely.union_all(polygons))


def _continuous(ring: Any, centre: float | None) -> Floats:
    """A ring's vertices with no jump at the antimeridian, as near to longitude `centre` as can be."""
    vertices = shapely.get_coordinates(ring)
    steps = np.diff(vertices[:, 0])
    turns = np.where(np.abs(steps) == 360, 0, np.round(steps / 360))
    vertices[1:, 0] -= 360 * np.cumsum(turns)
    if centre is not None:
        vertices[:, 0] -= 360 * np.round((vertices[:, 0].mean() - centre) / 360)
    return vertices
