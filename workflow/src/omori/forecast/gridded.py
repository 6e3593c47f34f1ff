"""A gridded forecast, ours or anyone's, and CSEP's ASCII format for it."""

import bz2
import gzip
import lzma
import zipfile
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from omori.catalog.reading import limits
from omori.catalog.reading.unpack import DAMAGE
from omori.catalog.region import Region
from omori.catalog.window import to_time
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError
from omori.support.files import PathLike, atomic
from omori.support.records import record

ON_EDGE = 1e-9
"""A place or magnitude this little below an edge is on it."""
MAX_ROWS = 10_000_000  # of a CSEP file: California's have 315,000, and the globe at half a degree 8 million
MAX_BYTES = 1024**3  # once unpacked
_BLOCK = 1 << 16
_OPENERS: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_COLUMNS = "west, east, south, north, top, bottom, least magnitude, greatest magnitude, rate, flag"


@record("grid")
class Grid:
    """Rectangles that do not overlap, in degrees or, if `planar`, in a catalog's own x and y.

    A cell holds its west and south edges and not its east and north ones, as in pyCSEP.
    """

    cells: Floats
    """One row each: west, east, south, north. Longitudes are continuous, so they may pass 180."""
    planar: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, east, south, north."""
        low, high = self.cells.min(axis=0).tolist(), self.cells.max(axis=0).tolist()
        return low[0], high[1], low[2], high[3]

    @cached_property
    def areas(self) -> Floats:
        """In square degrees at the equator, so in proportion to true area; or in planar units."""
        west, east, south, north = self.cells.T
        if self.planar:
            return (east - west) * (north - south)
        return (east - west) * np.degrees(np.sin(np.radians(north)) - np.sin(np.radians(south)))

    @cached_property
    def boxes(self) -> Any:
        """The cells as shapely polygons."""
        return shapely.box(*self.cells[:, [0, 2, 1, 3]].T)

    @cached_property
    def raster(self) -> tuple[Floats, Floats, Ints]:
        """Every distinct x edge and y edge, and the cell (or -1) at each [column, row] between them."""
        (x, columns), (y, rows) = _distinct(self.cells[:, :2]), _distinct(self.cells[:, 2:])
        if len(x) * len(y) > 200_000_000:
            raise OmoriError("the cells do not line up in rows and columns.")
        table = np.full((len(x) - 1, len(y) - 1), -1, np.int32)
        table[columns[:, 0], rows[:, 0]] = np.arange(len(self))
        pieces = np.diff(columns)[:, 0] * np.diff(rows)[:, 0]
        for cell in np.flatnonzero(pieces > 1):
            table[slice(*columns[cell]), slice(*rows[cell])] = cell
        if (hidden := np.bincount(table[table >= 0], minlength=len(self)) != pieces).any():
            raise OmoriError(f"the cell {self.cells[hidden.argmax()].tolist()} overlaps another.")
        return x, y, table

    def unwrap(self, x: Floats) -> Floats:
        """Longitudes moved by whole turns to the grid's side of the antimeridian. Planar x is unchanged."""
        x, middle = np.asarray(x, dtype=float), (self.bounds[0] + self.bounds[1]) / 2
        return x if self.planar else x - 360 * np.floor((x - middle + ON_EDGE) / 360 + 0.5)

    def cell_of(self, x: Floats, y: Floats) -> Ints:
        """The cell of each point, or -1. Longitudes may be given in any turn."""
        x_edges, y_edges, table = self.raster
        column = np.searchsorted(x_edges, self.unwrap(x) + ON_EDGE, side="right") - 1
        row = np.searchsorted(y_edges, np.asarray(y) + ON_EDGE, side="right") - 1
        inside = (column >= 0) & (column < table.shape[0]) & (row >= 0) & (row < table.shape[1])
        return np.where(inside, table[column * inside, row * inside], -1)


@record("gridded_forecast")
class GriddedForecast:
    """The expected number of events in each cell and magnitude bin, over one window."""

    grid: Grid
    mask: Bools
    """True for the cells that count: CSEP's flag 1."""
    magnitude_edges: Floats
    """One more than there are bins. A bin holds its lower edge, and the last has no upper limit."""
    counts: Floats
    """By cell, then magnitude bin."""
    start: str | None = None
    """ISO 8601, UTC, like `Window.start`. A CSEP file does not say."""
    end: str | None = None
    """Exclusive."""
    depths: tuple[float, float] = (0.0, 30.0)
    """Top and bottom, in km."""
    left_out: Bools | None = None
    """Like `counts`: true for the bins with the flag 0 in cells that count. Their counts are zero."""

    @property
    def total(self) -> float:
        """Over the cells that count."""
        return float(self.counts[self.mask].sum())

    @property
    def days(self) -> float:
        if self.start is None or self.end is None:
            raise OmoriError("the forecast has no start and end.")
        return float((to_time(self.end) - to_time(self.start)) / np.timedelta64(1, "D"))

    @cached_property
    def region(self) -> Region:
        """The outline of the cells that count."""
        x, y, table = self.grid.raster
        column, row = np.nonzero((table >= 0) & self.mask[table])
        boxes = shapely.box(x[column], y[row], x[column + 1], y[row + 1])
        return Region.from_shape(shapely.union_all(boxes).simplify(0))

    def cell_of(self, x: Floats, y: Floats) -> Ints:
        """The cell of each point; -1 outside the grid or in a cell that does not count."""
        cell = self.grid.cell_of(x, y)
        return np.where(self.mask[cell], cell, -1)

    def bin_of(self, magnitude: Floats) -> Ints:
        """The bin of each magnitude; -1 below the first. NaN, for data without any, is in the last."""
        return magnitude_bin(magnitude, self.magnitude_edges)


def magnitude_bin(magnitude: Floats, edges: Floats) -> Ints:
    return np.searchsorted(edges[:-1], np.asarray(magnitude) + ON_EDGE, side="right") - 1


def write_ascii(path: PathLike, forecast: GriddedForecast) -> None:
    """Write CSEP's gridded ASCII, with rates to seven digits and longitudes from -180 to 180."""
    cells = forecast.grid.cells.copy()
    if not forecast.grid.planar:
        cells[:, :2] -= 360 * np.floor((cells[:, :1] + 180 + ON_EDGE) / 360)
    edges = np.round(forecast.magnitude_edges, 10).tolist()
    top, bottom = map(float, forecast.depths)
    lines = "".join(
        f"@\t{top}\t{bottom}\t{edges[k]}\t{edges[k + 1]}\t%.6e\t#\n" for k in range(len(edges) - 1)
    )
    with atomic(path) as partial, partial.open("w", encoding="ascii", newline="\n") as file:
        for cell, flag, counts in zip(np.round(cells, 10) + 0.0, forecast.mask, forecast.counts, strict=True):
            template = lines.replace("@", "\t".join(map(str, cell.tolist()))).replace("#", str(int(flag)))
            file.write(template % tuple(counts.tolist()))


def read_ascii(
    path: PathLike, start: str | None = None, end: str | None = None, planar: bool = False
) -> GriddedForecast:
    """Read CSEP's gridded ASCII: ten columns, and a row for every magnitude bin of every cell.

    Rows may come in any order, and cells keep the order of their first rows. A flag is for its own bin, and
    a cell counts if any of its flags is 1.
    """
    rows = _numbers(Path(path))
    checks = {
        "a cell must have west < east and south < north": (rows[:, [0, 2]] >= rows[:, [1, 3]]).any(axis=1),
        "a latitude is beyond 90 degrees": (np.abs(rows[:, 2:4]) > 90).any(axis=1) & (not planar),
        "the magnitudes must increase": rows[:, 6] >= rows[:, 7],
        "the rate is negative": rows[:, 8] < 0,
        "the flag must be 0 or 1": ~np.isin(rows[:, 9], (0, 1)),
    }
    for problem, wrong in checks.items():
        if wrong.any():
            raise OmoriError(f"{path}, row {wrong.argmax() + 1}: {problem}. The columns are {_COLUMNS}.")
    cell = pd.DataFrame(rows[:, :4]).groupby([0, 1, 2, 3], sort=False).ngroup().to_numpy()
    cells = rows[np.unique(cell, return_index=True)[1], :4]
    lower, column = np.unique(np.round(rows[:, 6], 6), return_inverse=True)
    filled = np.bincount(cell, minlength=len(cells)) == len(lower)
    filled[cell[pd.Index(cell * len(lower) + column).duplicated()]] = False
    if not filled.all():
        raise OmoriError(
            f"{path}: the cell {cells[filled.argmin()].tolist()} does not have exactly one row for each of "
            f"the {len(lower)} magnitude bins."
        )
    counts = np.empty((len(cells), len(lower)))
    counts[cell, column] = rows[:, 8]
    grid = Grid(cells if planar else _continuous(cells), planar)
    try:
        _ = grid.raster
    except OmoriError as error:
        raise OmoriError(f"{path}: {error}") from None
    flagged = np.empty(counts.shape, bool)
    flagged[cell, column] = rows[:, 9] == 1
    mask = np.asarray(flagged.any(axis=1))
    left_out = mask[:, None] & ~flagged
    counts[left_out] = 0
    edges, depths = np.append(lower, rows[:, 7].max()), (float(rows[:, 4].min()), float(rows[:, 5].max()))
    return GriddedForecast(
        grid, mask, edges, counts, start, end, depths, left_out if left_out.any() else None
    )


def check_size(path: Path) -> None:
    """Go through a CSEP file once, keeping none of it, to refuse one that would fill the memory."""
    try:
        _measure(path)
    except OmoriError as error:
        raise OmoriError(f"Cannot read the forecast {path}: {error}") from None
    except (IndexError, *DAMAGE) as error:
        raise OmoriError(f"{path} is not a CSEP gridded forecast: {error}") from None


def _measure(path: Path) -> None:
    size, rows, packed, ending = 0, 0, path.stat().st_size, path.suffix.lower()
    with ExitStack() as files:
        if ending == ".zip":
            archive = files.enter_context(zipfile.ZipFile(path))
            file = files.enter_context(archive.open(archive.namelist()[0]))
        else:
            file = files.enter_context(_OPENERS.get(ending, open)(path, "rb"))
        while block := file.read(_BLOCK):
            lines = block.count(b"\n") or block.count(b"\r")
            size, rows = size + len(block), rows + lines
            limits.check_unpacked(size, packed)
            if size > MAX_BYTES or rows > MAX_ROWS:
                raise OmoriError(f"it is above the limit of {MAX_ROWS:,} rows and {MAX_BYTES:,} bytes.")
            if not lines and len(block) == _BLOCK:
                raise OmoriError(f"it has a line above the limit of {_BLOCK:,} bytes.")


def _numbers(path: Path) -> Floats:
    if not path.is_file():
        raise OmoriError(f"{path} does not exist.")
    options: dict[str, Any] = {"sep": r"\s+", "header": None, "comment": "#", "low_memory": False}
    check_size(path)
    try:
        if (table := pd.read_csv(path, nrows=1, **options)).shape[1] == 10:
            table = pd.read_csv(path, **options)
    except (ValueError, *DAMAGE) as error:
        raise OmoriError(f"{path} is not a CSEP gridded forecast: {str(error).strip()}") from None
    if table.shape[1] != 10:
        raise OmoriError(f"{path} has {table.shape[1]} columns. A CSEP gridded forecast has ten: {_COLUMNS}.")
    rows = table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if (wrong := ~np.isfinite(rows).all(axis=1)).any():
        raise OmoriError(f"{path}, row {wrong.argmax() + 1}: expected ten numbers: {_COLUMNS}.")
    return rows


def _continuous(cells: Floats) -> Floats:
    """Cells moved by whole turns, so that the widest gap in longitude is outside the grid."""
    west = np.unique(cells[:, 0])
    gaps = np.diff(west)
    if len(gaps) and gaps.max() > west[0] + 360 - west[-1] + 1e-6:
        cells[cells[:, 0] <= west[gaps.argmax()], :2] += 360
    return np.round(cells, 10)


def _distinct(edges: Floats) -> tuple[Floats, Ints]:
    """The edges that differ by more than a file's rounding, and the number of each given one."""
    values = np.unique(edges)
    distinct = values[np.diff(values, prepend=-np.inf) > 1e-3 * np.diff(edges).min()]
    return distinct, np.searchsorted(distinct, edges, side="right") - 1
