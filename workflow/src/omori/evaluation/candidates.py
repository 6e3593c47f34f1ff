"""A forecast laid out in time, ours or anyone's, and the events that it is scored on."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely

from omori.catalog.region import Region
from omori.catalog.window import EPOCH, MICROSECONDS_PER_DAY, coordinates, is_planar, to_time
from omori.evaluation.magnitudes import CORNER_MAGNITUDE, edges_from, rebin
from omori.forecast.gridded import Grid, GriddedForecast
from omori.forecast.series import Forecast
from omori.support.arrays import Bools, Floats, Ints
from omori.support.errors import OmoriError


def microseconds(times: Any) -> Ints:
    """UTC times since 1970. Whole numbers, so that an event on the edge of a window stays on it."""
    return (pd.Series(times).dt.as_unit("us") - EPOCH).to_numpy("timedelta64[us]").astype(np.int64)


@dataclass(frozen=True)
class Targets:
    """The rows of a catalog that fall in a forecast, with the window, cell and magnitude bin of each."""

    catalog: pd.DataFrame
    window: Ints
    cell: Ints
    bin: Ints

    def __len__(self) -> int:
        return len(self.catalog)


@dataclass(frozen=True)
class Candidate:
    """Window w expects ``gridded.counts[c, k] * shares[w, c]`` events in cell c and magnitude bin k."""

    name: str
    gridded: GriddedForecast
    times: Ints
    """The edges of the windows, in `microseconds`."""
    shares: Floats
    spatial: bool = True
    """False for a forecast in time alone. It has one cell, which stands for `within`, or for everywhere."""
    within: Region | None = None
    simulated: dict[float, list[tuple[Ints, Ints]]] = field(default_factory=dict)
    """By least magnitude, then window: the counts that its simulations had, and how many had each."""
    b_value: float | None = None
    corner_magnitude: float = CORNER_MAGNITUDE
    source: Forecast | None = None
    """The simulated forecast that this is, or is a part of, for as long as it has the same cells."""

    @classmethod
    def of_gridded(cls, name: str, gridded: GriddedForecast, **law: Any) -> Self:
        """A forecast whose rate is constant from its `start` to its `end`."""
        times = microseconds([to_time(gridded.start), to_time(gridded.end)])
        return cls(name, gridded, times, np.ones((1, len(gridded.grid))), **law)

    @classmethod
    def of_forecast(cls, name: str, forecast: Forecast) -> Self:
        spatial = forecast.grid is not None
        whole = forecast if spatial else replace(forecast, grid=Grid(np.array([[0.0, 1, 0, 1]]), planar=True))
        simulated = {
            round(float(lowest), 6): [forecast.distribution(index, k) for index in range(len(forecast))]
            for k, lowest in enumerate(np.nan_to_num(forecast.thresholds))
        }
        times, shares = microseconds(forecast.window.times(forecast.times)), _shares(forecast.rates)
        law = {
            key: forecast.settings[key] for key in ("b_value", "corner_magnitude") if key in forecast.settings
        }
        region = forecast.window.region
        return cls(name, whole.gridded(), times, shares, spatial, region, simulated, source=forecast, **law)

    @property
    def lower_edges(self) -> Floats:
        return self.gridded.magnitude_edges[:-1]

    @cached_property
    def by_cell(self) -> Floats:
        """The expected count in each cell; 0 in those that do not count."""
        return self.gridded.counts.sum(axis=1) * self.gridded.mask

    @cached_property
    def per_day(self) -> Floats:
        """The share of each cell's count in one day of each window."""
        return self.shares / (np.diff(self.times) / MICROSECONDS_PER_DAY)[:, None]

    def expected_by(self, times: Floats) -> Floats:
        """The count expected from the start to each of `times`, at a steady rate within each window."""
        return np.interp(times, self.times, np.append(0, np.cumsum(self.shares @ self.by_cell)))

    def during(self, start: int, end: int) -> Self:
        """The part from `start` to `end`. A window that is cut is scaled in proportion to its length."""
        times = np.clip(self.times, start, end)
        part = np.diff(times) / np.diff(self.times)
        kept = np.flatnonzero(part > 0)
        shares = self.shares[kept] * part[kept, None]
        gridded = replace(self.gridded, counts=self.gridded.counts * shares.sum(axis=0)[:, None])
        whole = self.simulated if (part[kept] == 1).all() else {}
        simulated = {lowest: [windows[index] for index in kept] for lowest, windows in whole.items()}
        return replace(
            self, gridded=gridded, times=np.unique(times), shares=_shares(shares), simulated=simulated
        )

    def masked(self, keep: Bools) -> Self:
        if keep[self.gridded.mask].all():
            return self
        return replace(self, gridded=replace(self.gridded, mask=self.gridded.mask & keep), simulated={})

    def without(self, bins: Bools | None) -> Self:
        """With more bins left out, given by cell and magnitude bin. A cell with none left does not count."""
        if bins is None:
            return self
        gridded = self.gridded
        bins = bins if gridded.left_out is None else bins | gridded.left_out
        mask = gridded.mask & ~bins.all(axis=1)
        gridded = replace(gridded, mask=mask, counts=gridded.counts * ~bins, left_out=bins)
        return replace(self, gridded=gridded, simulated={})

    def inside(self, region: Region) -> Self:
        """Only the cells whose centres lie in a region count."""
        grid = self.gridded.grid
        x, y = grid.cells[:, :2].mean(axis=1), grid.cells[:, 2:].mean(axis=1)
        inside = self.masked(region.contains(x if grid.planar else region.unwrap(x), y))
        if not inside.gridded.mask.any():
            raise OmoriError(f"evaluation.region holds no cell of the forecast {self.name}.")
        return inside

    def above(self, threshold: float) -> Self:
        """For the events of at least this magnitude."""
        if threshold > self.lower_edges[-1] + 1e-6:
            raise OmoriError(
                f"evaluation.min_magnitude is {threshold:g}, but the last bin of the forecast {self.name} "
                f"starts at {self.lower_edges[-1]:g}."
            )
        return self.rebinned(edges_from(threshold, self.lower_edges))

    def rebinned(self, lower_edges: Floats) -> Self:
        counts = rebin(
            self.gridded.counts, self.lower_edges, lower_edges, self.b_value, self.corner_magnitude
        )
        edges = np.append(lower_edges, self.gridded.magnitude_edges[-1])
        if (left_out := self.gridded.left_out) is not None:  # a new bin is left out if any part of it was
            first = np.maximum(self.gridded.bin_of(lower_edges + 1e-6), 0)
            last = np.maximum(self.gridded.bin_of(np.append(lower_edges[1:], np.inf) - 1e-6), 0)
            left_out = np.column_stack(
                [left_out[:, a : b + 1].any(axis=1) for a, b in zip(first, last, strict=True)]
            )
        gridded = replace(self.gridded, magnitude_edges=edges, counts=counts, left_out=None)
        return replace(self, gridded=gridded).without(left_out)

    def on(self, grid: Grid) -> Self:
        """On another grid, by area. Only the cells that this forecast covers in full count."""
        from scipy.sparse import csr_array

        own = self.gridded.grid.cells.copy()
        middle = own[:, :2].mean(axis=1)
        own[:, :2] += (grid.unwrap(middle) - middle)[:, None]
        moved = Grid(own, grid.planar)
        i, j = shapely.STRtree(moved.boxes).query(grid.boxes)
        low, high = np.maximum(grid.cells[i], own[j]), np.minimum(grid.cells[i], own[j])
        overlap = Grid(np.column_stack([low[:, 0], high[:, 1], low[:, 2], high[:, 3]]), grid.planar).areas
        overlap *= self.gridded.mask[j] & (overlap > 1e-7 * np.minimum(grid.areas[i], moved.areas[j]))
        weights = csr_array((overlap / moved.areas[j], (i, j)), shape=(len(grid), len(own)))
        covered = np.bincount(i, overlap, len(grid)) > (1 - 1e-3) * grid.areas
        gridded = replace(
            self.gridded, grid=grid, mask=covered, counts=weights @ self.gridded.counts, left_out=None
        )
        left_out = None if self.gridded.left_out is None else weights @ self.gridded.left_out > 0
        shares = _shares((weights @ (self.shares * self.by_cell).T).T)
        return replace(self, gridded=gridded, shares=shares, simulated={}, source=None).without(left_out)

    def uniform(self) -> Self:
        """The same count in each magnitude bin, spread evenly over the cells and over time."""
        areas = self.gridded.grid.areas * self.gridded.mask
        by_bin = areas[:, None] * (True if self.gridded.left_out is None else ~self.gridded.left_out)
        counts = _shares(by_bin) * self.gridded.counts[self.gridded.mask].sum(axis=0)
        return replace(
            self,
            name="uniform",
            gridded=replace(self.gridded, counts=counts),
            times=self.times[[0, -1]],
            shares=np.ones((1, len(areas))),
            simulated={},
            source=None,
        )

    def window_of(self, times: Ints) -> Ints:
        """Times beyond the ends are in the end windows."""
        return np.searchsorted(self.times[1:-1], times, side="right")

    def targets(self, catalog: pd.DataFrame) -> Targets:
        times, (x, y) = microseconds(catalog["time"]), coordinates(catalog)
        if self.spatial:
            cell = self.gridded.cell_of(x, y)
        elif self.within is None:
            cell = np.zeros(len(catalog), int)
        else:
            cell = self.within.contains(x if is_planar(catalog) else self.within.unwrap(x), y) - 1
        k = self.gridded.bin_of(catalog["magnitude"].to_numpy(float))
        rows = (times >= self.times[0]) & (times < self.times[-1]) & (cell >= 0) & (k >= 0)
        if self.gridded.left_out is not None:
            rows &= ~self.gridded.left_out[cell, k]
        return Targets(catalog[rows], self.window_of(times[rows]), cell[rows], k[rows])


def _shares(rates: Floats) -> Floats:
    """Each column over its sum. A column of zeros becomes even."""
    total = rates.sum(axis=0)
    return np.divide(rates, total, out=np.full(rates.shape, 1 / len(rates)), where=total > 0)
