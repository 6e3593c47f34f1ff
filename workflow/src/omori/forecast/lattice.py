"""The grid that a forecast is given on, and the finer lattice in which simulated events are counted."""

import importlib.metadata
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from omori.catalog.region import Region, make_region
from omori.catalog.window import Window
from omori.forecast.gridded import ON_EDGE, Grid
from omori.settings.forecast import CSEP_REGIONS
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError
from omori.support.records import record

PIXELS = 5
"""Along each side of a cell."""
_CSEP_CELL = 0.1
_MARGIN = 30  # cells around the grid whose events can be smoothed into it
_MOST_CELLS = 1_000_000


@record("lattice")
class Lattice:
    """Square cells over a grid and a margin around it. Arrays go by row (south first), then column."""

    west: float
    south: float
    size: float
    in_grid: Bools
    inside: Floats
    """The share of each cell that is in the model's region."""
    planar: bool

    @cached_property
    def members(self) -> Ints:
        """The flat index of each cell of the grid. Latitude varies fastest, as in CSEP's files."""
        column, row = np.nonzero(self.in_grid.T)
        return row * self.in_grid.shape[1] + column

    @cached_property
    def grid(self) -> Grid:
        row, column = np.divmod(self.members, self.in_grid.shape[1])
        x, y = self.west + self.size * column, self.south + self.size * row
        return Grid(np.round(np.column_stack([x, x + self.size, y, y + self.size]), 10), self.planar)

    @cached_property
    def mask(self) -> Bools:
        """Which cells of the grid meet the model's region."""
        return self.inside.ravel()[self.members] > 0

    @cached_property
    def even(self) -> Floats:
        """Each cell's share of a uniform rate over those that count. The others get a trace."""
        areas = self.grid.areas * self.inside.ravel()[self.members]
        return np.where(self.mask, areas, 1e-6 * self.grid.areas) / areas.sum()

    @property
    def pixel_count(self) -> int:
        return self.in_grid.size * PIXELS**2

    def locate(self, x: Floats, y: Floats) -> tuple[Ints, Bools]:
        """The pixel of each unprojected place (-1 beyond the lattice), and whether it is in the grid."""
        rows, columns = self.in_grid.shape
        i = np.floor((x + (ON_EDGE - self.west)) * (PIXELS / self.size)).astype(np.int64)
        j = np.floor((y + (ON_EDGE - self.south)) * (PIXELS / self.size)).astype(np.int64)
        covered = (i >= 0) & (i < columns * PIXELS) & (j >= 0) & (j < rows * PIXELS)
        pixel = np.where(covered, j * (columns * PIXELS) + i, -1)
        return pixel, self._pixel_in_grid[pixel]

    @cached_property
    def _pixel_in_grid(self) -> Bools:
        counted = self.in_grid & (self.inside > 0)
        return np.append(counted.repeat(PIXELS, axis=0).repeat(PIXELS, axis=1), False)

    def cell_of(self, pixels: Ints) -> Ints:
        """The cell of `grid` that holds each pixel. They all lie in it."""
        j, i = np.divmod(pixels, self.in_grid.shape[1] * PIXELS)
        return self._numbers[j // PIXELS, i // PIXELS]

    @cached_property
    def _numbers(self) -> Ints:
        return (np.cumsum(self.in_grid.T) - 1).reshape(self.in_grid.T.shape).T

    def centres(self, pixels: Ints) -> tuple[Floats, Floats]:
        """In cells from the south-west corner."""
        j, i = np.divmod(pixels, self.in_grid.shape[1] * PIXELS)
        return (i + 0.5) / PIXELS, (j + 0.5) / PIXELS


def make_lattice(window: Window, settings: Mapping[str, Any]) -> Lattice:
    """The lattice for a forecast's `grid` and `cell_size`. Cell edges are multiples of the size."""
    assert window.region is not None
    planar, setting = window.projection.planar, settings.get("grid")
    named = isinstance(setting, str) and setting in CSEP_REGIONS
    if named and planar:
        raise OmoriError(f"forecast.grid: {setting} is in degrees, and the catalog has plain x and y.")
    try:
        area = window.region if setting is None else _csep(setting) if named else make_region(setting, planar)
    except OmoriError as error:
        raise OmoriError(f"forecast.grid: {error}") from None
    if not planar:
        turn = window.region.unwrap(np.array(area.bounds[:2]).mean(keepdims=True))[0] - np.mean(
            area.bounds[:2]
        )
        area = Region(tuple(ring + np.array([round(turn), 0]) for ring in area.rings))
    size = settings.get("cell_size", _CSEP_CELL if named else _round_size(area.area, planar))
    if not planar and max(np.abs(area.bounds[:2])) > 180 and abs(180 / size - round(180 / size)) > 1e-6:
        raise OmoriError(
            f"forecast.cell_size: {size:g} does not divide 180, and the grid crosses that meridian."
        )

    own, model = (np.reshape(region.bounds, (2, 2)) / size for region in (area, window.region))
    low = np.floor(np.clip(model[:, 0], own[:, 0] - _MARGIN, own[:, 0]) + 1e-6)
    high = np.ceil(np.clip(model[:, 1], own[:, 1], own[:, 1] + _MARGIN) - 1e-6)
    if (count := np.prod(high - low)) > _MOST_CELLS:
        raise OmoriError(
            f"forecast.cell_size: {size:g} gives {count:,.0f} cells around the grid, and the most is "
            f"{_MOST_CELLS:,}. Use larger cells or a smaller grid."
        )
    x, y = (size * np.arange(first, last + 1) for first, last in zip(low, high, strict=True))
    boxes = shapely.box(x[None, :-1], y[:-1, None], x[None, 1:], y[1:, None])
    lattice = Lattice(x[0], y[0], size, _share(boxes, area) > 0, _share(boxes, window.region), planar)
    if not lattice.mask.any():
        raise OmoriError(
            f"forecast.grid lies outside the study's region, which spans {list(window.region.bounds)} "
            "(west, east, south, north)."
        )
    return lattice


def _share(boxes: Any, region: Region) -> Floats:
    """The share of each box in a region. Slivers left by rounding are nothing."""
    share = shapely.contains(region.shape, boxes).astype(float)
    cut = shapely.intersects(region.shape, boxes) & (share == 0)
    share[cut] = shapely.area(shapely.intersection(boxes[cut], region.shape)) / shapely.area(boxes[cut])
    return np.where(share > 1e-6, share, 0.0)


def _round_size(area: float, planar: bool) -> float:
    """The largest of 1, 2 or 5 times a power of ten that gives 1,000 cells; at most 10 degrees."""
    limit = np.sqrt(area / 1000)
    sizes = (float(f"{digit}e{int(np.floor(np.log10(limit)))}") for digit in (5, 2, 1))
    size = next(size for size in sizes if size <= limit * (1 + 1e-9))
    return size if planar else min(size, 10.0)


def _csep(name: str) -> Region:
    """A testing region, from the cell centres that pyCSEP ships."""
    file = importlib.metadata.distribution("pycsep").locate_file(
        f"csep/artifacts/Regions/{CSEP_REGIONS[name]}"
    )
    column, row = np.floor(np.loadtxt(str(file)).T / _CSEP_CELL)
    outline = shapely.coverage_union_all(shapely.box(column, row, column + 1, row + 1)).simplify(0)
    return Region.from_shape(shapely.transform(outline, lambda corners: corners * _CSEP_CELL))
