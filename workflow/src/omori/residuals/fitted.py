"""The residuals of a fitted model of any kind, from its `intensity` and `integrate` alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from omori.catalog.events import Events
from omori.catalog.region import Region
from omori.catalog.window import Window
from omori.estimation.abilities import HasIntensity
from omori.residuals.l_function import LFunction, l_function
from omori.residuals.outcomes import Outcome
from omori.residuals.thinning import SuperThinned, super_thin
from omori.residuals.transformed import TransformedTimes, transform_times
from omori.residuals.voronoi import VoronoiResiduals, tessellate

MAX_TIMES = 50_000
_CELL_EVENT_PAIRS = 1_500_000  # integrating over a cell visits every event


@dataclass(frozen=True)
class FitResiduals:
    """`l_function` and `voronoi` are None for a model of time alone."""

    window: Window
    n_events: int
    transformed: TransformedTimes
    thinned: SuperThinned
    l_function: LFunction | None
    voronoi: VoronoiResiduals | None

    def tests(self) -> dict[str, Outcome]:
        in_space = self.l_function.tests() if self.l_function else {}
        return self.transformed.tests() | self.thinned.tests() | in_space


def fit_residuals(
    rng: np.random.Generator, model: HasIntensity, settings: Mapping[str, Any], events: Events | None = None
) -> FitResiduals:
    """Of the model's own events, or of other `events` in the same window."""
    events = model.events if events is None else events
    window, targets = model.window, events.targets
    region = window.plane if model.in_space else None
    for_times, for_thinning, for_l, for_sites = rng.spawn(4)
    transformed = transform_times(for_times, model, events, MAX_TIMES)
    thinned = super_thin(
        for_thinning,
        targets,
        lambda t, x, y: model.intensity(t, x, y, events),
        window.duration,
        region,
        model.n_events,
    )
    if region is None:
        return FitResiduals(window, len(targets), transformed, thinned, None, None)
    limit = settings.get("voronoi_cells") or int(np.clip(_CELL_EVENT_PAIRS // len(events), 30, 1000))
    tessellation = tessellate(for_sites, targets.x, targets.y, region, limit)
    cells = [Region.from_shape(shape) for shape in tessellation.shapes]
    expected = model.integrate(np.array([0.0, window.duration]), cells, events)[0]
    return FitResiduals(
        window,
        len(targets),
        transformed,
        thinned,
        l_function(for_l, thinned, region, settings["windows"], settings.get("max_distance")),
        VoronoiResiduals(tessellation, expected),
    )
