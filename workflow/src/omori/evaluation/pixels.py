"""A gridded forecast in the plane, and exact integrals of its rate over Voronoi cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from omori.catalog.events import Events
from omori.catalog.window import EPOCH, MICROSECONDS_PER_DAY, Window, coordinates
from omori.evaluation.candidates import Candidate, Targets
from omori.evaluation.equal_area_plane import grid_projection
from omori.forecast.gridded import Grid
from omori.residuals.voronoi import Tessellation, tessellate
from omori.support.arrays import Floats

MAX_CELLS = 2000


@dataclass(frozen=True)
class Pixels:
    """A forecast's cells under a study's `projection`. The rate is constant within each."""

    candidate: Candidate
    projection: str
    dated: bool = True

    @cached_property
    def window(self) -> Window:
        candidate, (start, end) = self.candidate, self.candidate.times[[0, -1]]
        region = candidate.gridded.region
        return Window(
            (EPOCH + np.timedelta64(start, "us")).isoformat(),
            float((end - start) / MICROSECONDS_PER_DAY),
            region if candidate.spatial else None,
            grid_projection("planar" if candidate.gridded.grid.planar else self.projection, region),
            float(candidate.lower_edges[0]),
            self.dated,
        )

    @cached_property
    def _plane(self) -> Grid:
        """Every cell, projected. Edges are those of the region, so that the cells tile it exactly."""
        grid = self.candidate.gridded.grid
        x, y, _ = grid.raster
        west, east, south, north = (
            edges[np.searchsorted(edges, side, side="right") - 1]
            for edges, side in zip((x, x, y, y), grid.cells.T, strict=True)
        )
        (west, south), (east, north) = (
            self.window.projection.forward(*at) for at in ((west, south), (east, north))
        )
        return Grid(np.column_stack([west, east, south, north]), planar=True)

    def events(self, targets: Targets) -> Events:
        x, y = self.window.projection.forward(*coordinates(targets.catalog))
        return Events.of(self.window.days(targets.catalog["time"]), x, y)

    def intensity(self, t: Floats, x: Floats, y: Floats) -> Floats:
        """Events per day and unit area, or per day for a forecast in time alone."""
        candidate = self.candidate
        window = candidate.window_of(candidate.times[0] + np.round(t * MICROSECONDS_PER_DAY).astype(np.int64))
        if not candidate.spatial:
            return candidate.by_cell[0] * candidate.per_day[window, 0]
        cell = candidate.gridded.cell_of(*self.window.projection.inverse(x, y))
        inside = cell[cell >= 0]
        rate = np.zeros(len(t))
        rate[cell >= 0] = candidate.by_cell[inside] / self._plane.areas[inside]
        return rate * candidate.per_day[window, cell]

    def voronoi(
        self, rng: np.random.Generator, targets: Targets, limit: int | None
    ) -> tuple[Tessellation, Any]:
        """The targets' cells, and a sparse matrix of the share of each pixel (column) in each cell (row)."""
        from scipy.sparse import csr_array

        events = self.events(targets)
        tessellation = tessellate(rng, events.x, events.y, self.window.plane, limit or MAX_CELLS)
        counted = np.flatnonzero(self.candidate.gridded.mask)
        cells, boxes = tessellation.shapes, self._plane.boxes[counted]
        shapely.prepare(cells)
        i, j = shapely.STRtree(boxes).query(cells, predicate="intersects")
        shares, cut = np.ones(len(i)), ~shapely.contains_properly(cells[i], boxes[j])
        shares[cut] = shapely.area(shapely.intersection(cells[i[cut]], boxes[j[cut]])) / shapely.area(
            boxes[j[cut]]
        )
        return tessellation, csr_array((shares, (i, counted[j])), shape=(len(cells), len(self._plane)))
