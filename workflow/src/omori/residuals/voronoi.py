"""Voronoi cells of events, and residuals over them (Bray et al. 2014; Gordon 2017, section 4.5)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from omori.catalog.region import Region
from omori.support.arrays import Floats, Ints

_SAME_PLACE = 1e-6  # of the region's size: closer sites are beyond the precision of the triangulation


@dataclass(frozen=True)
class Tessellation:
    """Cells that tile a region. Events at one place share a cell, and with no events the region is one."""

    shapes: Any
    """An array of shapely polygons and multipolygons, in projected coordinates."""
    cell: Ints
    """The cell of each event."""
    sampled: bool
    """Whether only some of the events were given cells of their own."""

    @property
    def counts(self) -> Ints:
        return np.bincount(self.cell, minlength=len(self.shapes))


@dataclass(frozen=True)
class VoronoiResiduals:
    tessellation: Tessellation
    expected: Floats
    """The integral of the intensity over each cell, and over all times and magnitudes."""

    @property
    def raw(self) -> Floats:
        return self.tessellation.counts - self.expected

    @property
    def standardised(self) -> Floats:
        return pearson(self.tessellation.counts, self.expected)

    @property
    def null(self) -> Floats:
        """The standardised residuals of a homogeneous Poisson process with the observed count."""
        counts, areas = self.tessellation.counts, shapely.area(self.tessellation.shapes)
        return pearson(counts, counts.sum() * areas / areas.sum())

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the colour scale: the extremes of `null`, but at least 1 from zero."""
        null = self.null
        return float(min(null.min(), -1.0)), float(max(null.max(), 1.0))


def pearson(counts: Any, expected: Floats) -> Floats:
    """(observed - expected) / sqrt(expected). An expectation below 1e-12 is raised to that in the divisor."""
    return (counts - expected) / np.sqrt(np.maximum(expected, 1e-12))


def tessellate(rng: np.random.Generator, x: Floats, y: Floats, region: Region, limit: int) -> Tessellation:
    """The Voronoi cells of events in a region, clipped to it.

    Of more than `limit` events, that many are drawn as sites, and each event counts in its nearest's cell.
    """
    from scipy.spatial import KDTree

    west, _, south, _ = region.bounds
    origin, size = np.array([west, south]), max(region.sides)
    points = (np.column_stack([x, y]) - origin) / size
    sampled = len(points) > limit
    sites = points[np.sort(rng.choice(len(points), limit, replace=False))] if sampled else points
    close = KDTree(sites).query_pairs(_SAME_PLACE, output_type="ndarray")
    sites = np.delete(sites, close.max(axis=1), axis=0) if len(sites) else np.zeros((1, 2))
    cells = shapely.transform(_convex_cells(sites), lambda vertices: vertices * size + origin)
    crossing = ~shapely.contains(region.shape, cells)
    cells[crossing] = [_polygons(cut) for cut in shapely.intersection(cells[crossing], region.shape)]
    return Tessellation(cells, KDTree(sites).query(points)[1], sampled)


def _convex_cells(sites: Floats) -> Any:
    """For sites in the unit square. Four far sites bound every cell, however few or collinear the others."""
    from scipy.spatial import Voronoi

    diagram = Voronoi(np.vstack([sites, [(-3, -3), (4, -3), (4, 4), (-3, 4)]]))
    corners = [diagram.regions[index] for index in diagram.point_region[: len(sites)]]
    owner = np.repeat(np.arange(len(sites)), [len(some) for some in corners])
    return shapely.convex_hull(shapely.multipoints(diagram.vertices[np.concatenate(corners)], indices=owner))


def _polygons(shape: Any) -> Any:
    """Without the lines and points that an intersection leaves where two shapes only touch."""
    parts = shapely.get_parts(shape)
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
