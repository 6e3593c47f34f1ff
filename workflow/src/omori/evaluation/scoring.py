"""One forecast against the events that came: CSEP's tests and the residuals of Gordon (2017), chapter 4."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.events import Events
from omori.catalog.window import MICROSECONDS_PER_DAY, Window
from omori.evaluation.candidates import Candidate
from omori.evaluation.catalog_tests import catalog_tests
from omori.evaluation.csep_tests import consistency_tests
from omori.evaluation.pixels import Pixels
from omori.residuals.l_function import LFunction, l_function
from omori.residuals.outcomes import LEVEL, Outcome
from omori.residuals.thinning import SuperThinned, super_thin
from omori.residuals.voronoi import VoronoiResiduals
from omori.support.arrays import Floats, Ints

_QUANTILES = [LEVEL / 2, 1 - LEVEL / 2]


@dataclass(frozen=True)
class Counts:
    """Observed and expected events in each pixel, magnitude bin or window."""

    edges: Floats
    """Of pixels: west, east, south, north. Of bins: the lower edges. Of windows: days from the start."""
    observed: Ints
    expected: Floats


@dataclass(frozen=True)
class Score:
    """`l_function` and `voronoi` are None for a forecast in time alone."""

    name: str
    window: Window
    events: Events
    pixels: Counts
    magnitudes: Counts
    windows: Counts
    ranges: Floats
    """For each window, the 95% range of its count: of the forecast's simulations, or else Poisson."""
    consistency: dict[str, Outcome]
    thinned: SuperThinned
    l_function: LFunction | None
    voronoi: VoronoiResiduals | None
    by_simulation: dict[str, Outcome] | None = None
    """The catalog-based tests. None for a forecast that is only a grid of rates."""
    quantiles: dict[str, Floats] = field(default_factory=dict)
    """For a series, the quantile of each of those tests in each window. NaN where it could not be made."""
    simulated_ranges: bool = False

    @property
    def expected(self) -> float:
        return float(self.pixels.expected.sum())

    def tests(self) -> dict[str, Outcome]:
        residuals = self.thinned.tests() | (self.l_function.tests() if self.l_function else {})
        return (self.by_simulation or {}) | self.consistency | residuals

    def verdicts(self) -> dict[str, Outcome]:
        """The tests that judge it. The others take events to be independent, which a simulated one denies."""
        return self.tests() if self.by_simulation is None else self.by_simulation


def score(
    rng: np.random.Generator,
    candidate: Candidate,
    catalog: pd.DataFrame,
    projection: str,
    settings: Mapping[str, Any],
    simulations: int,
) -> Score:
    """`settings` are a study's `residuals`, and `simulations` is the number behind each of CSEP's tests."""
    from scipy.stats import poisson

    for_csep, for_counts, for_thinning, for_l, for_sites = rng.spawn(5)
    gridded, targets = candidate.gridded, candidate.targets(catalog)
    pixels = Pixels(candidate, projection, "days" not in catalog)
    window, events = pixels.window, pixels.events(targets)
    observed = np.zeros(gridded.counts.shape, int)
    np.add.at(observed, (targets.cell, targets.bin), 1)
    observed, expected = observed[gridded.mask], gridded.counts[gridded.mask]
    consistency = consistency_tests(for_csep, expected, observed, simulations)

    by_window = candidate.shares @ candidate.by_cell
    ranges = np.column_stack([poisson.ppf(level, by_window) for level in _QUANTILES])
    if simulated := candidate.simulated.get(round(float(candidate.lower_edges[0]), 6)):
        ranges = np.array(
            [np.quantile(n, _QUANTILES, weights=f, method="inverted_cdf") for n, f in simulated]
        )

    by_simulation, quantiles = None, dict[str, Floats]()
    if candidate.source is not None:
        by_simulation, quantiles = catalog_tests(for_counts, candidate, targets)

    region = window.plane if candidate.spatial else None
    thinned = super_thin(for_thinning, events, pixels.intensity, window.duration, region, gridded.total)
    in_space: tuple[LFunction | None, VoronoiResiduals | None] = None, None
    if region is not None:
        tessellation, shares = pixels.voronoi(for_sites, targets, settings.get("voronoi_cells"))
        in_space = (
            l_function(for_l, thinned, region, settings["windows"], settings.get("max_distance")),
            VoronoiResiduals(tessellation, shares @ candidate.by_cell),
        )
    days = (candidate.times - candidate.times[0]) / MICROSECONDS_PER_DAY
    return Score(
        candidate.name,
        window,
        events,
        Counts(gridded.grid.cells[gridded.mask], observed.sum(axis=1), expected.sum(axis=1)),
        Counts(candidate.lower_edges, observed.sum(axis=0), expected.sum(axis=0)),
        Counts(days, np.bincount(targets.window, minlength=len(by_window)), by_window),
        ranges,
        consistency,
        thinned,
        *in_space,
        by_simulation,
        quantiles,
        bool(simulated),
    )
