"""Two forecasts on the same events: deviances (Gordon 2017, section 2.2.5) and the information gain."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.window import Window
from omori.evaluation.candidates import Candidate, Targets, microseconds
from omori.evaluation.gain import BLOCKS, Gain, information_gain
from omori.evaluation.pixels import Pixels
from omori.residuals.voronoi import Tessellation
from omori.support.arrays import Floats


@dataclass(frozen=True)
class Comparison:
    """Positive values favour the first forecast. Only the cells that both cover count."""

    first: str
    second: str
    window: Window
    n_events: int
    expected: tuple[float, float]
    gain: Gain
    """By cell and magnitude bin, as in CSEP's paired T test."""
    spatial_gain: Gain
    """With the magnitude bins added up. Its value is `deviance` over `n_events`."""
    cells: Floats
    """West, east, south and north of the pixels that count."""
    pixel_deviances: Floats
    """The difference of the log-likelihoods in each pixel, over all times and magnitudes."""
    tessellation: Tessellation | None
    voronoi_deviances: Floats | None
    """None for forecasts in time alone."""
    warnings: list[str]

    @property
    def deviance(self) -> float:
        return float(self.pixel_deviances.sum())

    def summary(self) -> dict[str, Any]:
        gains = {"information_gain": self.gain, "spatial_gain": self.spatial_gain}
        return {
            "first": self.first,
            "second": self.second,
            "n_events": self.n_events,
            "expected_first": self.expected[0],
            "expected_second": self.expected[1],
            "deviance": self.deviance,
            **{
                name if part == "value" else f"{name}_{part}": value
                for name, gain in gains.items()
                for part, value in asdict(gain).items()
            },
        }


def common_ground(first: Candidate, second: Candidate) -> tuple[Candidate, Candidate]:
    """Both on the finer grid, with the cells that both cover and the magnitude bins that both resolve."""
    if first.spatial:
        one, other = first.gridded.grid, second.gridded.grid
        if np.median(other.areas) < 0.8 * np.median(one.areas):
            first = first.on(other)
        elif not np.array_equal(one.cells, other.cells):
            second = second.on(one)
    lowest = max(first.lower_edges[0], second.lower_edges[0])
    edges = first.above(lowest).lower_edges
    edges = edges[edges <= second.lower_edges[-1] + 1e-6]
    first, second = (a.masked(b.gridded.mask).rebinned(edges) for a, b in ((first, second), (second, first)))
    first, second = first.without(second.gridded.left_out), second.without(first.gridded.left_out)
    return first.masked(second.gridded.mask), second.masked(first.gridded.mask)


def compare(
    rng: np.random.Generator,
    first: Candidate,
    second: Candidate,
    catalog: pd.DataFrame,
    projection: str = "km",
    voronoi_cells: int | None = None,
) -> Comparison | None:
    """Two forecasts for one span of time, on a catalog's events in it. None if they share no cell."""
    if first.spatial != second.spatial:
        return None
    first, second = common_ground(first, second)
    if not (mask := first.gridded.mask).any():
        return None
    targets, warnings = first.targets(catalog), list[str]()
    (cell_one, bin_one), (cell_two, bin_two) = (_rates(one, targets, warnings) for one in (first, second))
    ratio, excess = np.log(cell_one) - np.log(cell_two), first.by_cell - second.by_cell
    totals = first.gridded.total, second.gridded.total
    edges = np.linspace(0, first.times[-1] - first.times[0], BLOCKS + 1)
    block = np.searchsorted(edges[1:-1], microseconds(targets.catalog["time"]) - first.times[0], side="right")
    by_block = np.diff([one.expected_by(first.times[0] + edges) for one in (first, second)])
    pixels, tessellation, by_voronoi = Pixels(first, projection, "days" not in catalog), None, None
    if first.spatial:
        tessellation, shares = pixels.voronoi(rng, targets, voronoi_cells)
        by_voronoi = np.bincount(tessellation.cell, ratio, shares.shape[0]) - shares @ excess
    return Comparison(
        first.name,
        second.name,
        pixels.window,
        len(targets),
        totals,
        information_gain(bin_one, bin_two, block, by_block),
        information_gain(cell_one, cell_two, block, by_block),
        first.gridded.grid.cells[mask],
        (np.bincount(targets.cell, ratio, len(mask)) - excess)[mask],
        tessellation,
        by_voronoi,
        warnings,
    )


def _rates(candidate: Candidate, targets: Targets, warnings: list[str]) -> tuple[Floats, Floats]:
    """Events per day in each target's cell, and in its cell and magnitude bin.

    A zero would make the log-likelihood infinite, so it is raised to the forecast's least positive rate.
    """
    per_day = candidate.per_day[candidate.window_of(microseconds(targets.catalog["time"])), targets.cell]
    counts, by_cell = candidate.gridded.counts, candidate.by_cell
    in_cell, in_bin = by_cell[targets.cell], counts[targets.cell, targets.bin]
    if impossible := int(np.sum(in_bin * per_day == 0)):
        warnings.append(
            f"Forecast {candidate.name} gives a rate of zero to {impossible:,} of the events, so its true "
            "score is minus infinity. Comparisons use its least positive rate for them instead."
        )
        in_cell, in_bin, per_day = (
            np.where(values > 0, values, pool[pool > 0].min(initial=1.0))
            for values, pool in ((in_cell, by_cell), (in_bin, counts), (per_day, candidate.per_day))
        )
    return np.maximum(in_cell * per_day, 1e-300), np.maximum(in_bin * per_day, 1e-300)
