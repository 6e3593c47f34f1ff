"""Evaluating a study's forecasts, and other people's, against its cleaned catalog."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.region import make_region
from omori.catalog.window import EPOCH, coordinates, is_planar
from omori.evaluation.candidates import Candidate, microseconds
from omori.evaluation.comparison import Comparison, compare
from omori.evaluation.coverage import (
    Remarks,
    about_magnitudes,
    about_region,
    asked_span,
    covered_span,
    shallow,
)
from omori.evaluation.scoring import Score, score
from omori.forecast.gridded import read_ascii
from omori.forecast.refusal import Refusal
from omori.forecast.series import Forecast
from omori.settings.evaluation import check_settings, forecast_days, forecast_path
from omori.support.errors import OmoriError
from omori.support.seeds import generator


@dataclass(frozen=True)
class Level:
    """The results for the events of at least one magnitude, which is None for data without any."""

    min_magnitude: float | None
    scores: list[Score]
    comparisons: list[Comparison]


@dataclass(frozen=True)
class Evaluation:
    """With nothing to evaluate against, there are no `levels`, and the `notes` say why."""

    levels: list[Level]
    notes: list[str]
    warnings: list[str]


def evaluate(
    catalog: pd.DataFrame,
    ours: Mapping[str, Forecast | Refusal],
    study: Mapping[str, Any],
    seed: int = 1,
    name: str = "",
) -> Evaluation:
    """Score `ours` and the forecasts that a study's `evaluation` names, and compare each pair.

    `catalog` is the whole cleaned one. `seed` and the study's `name` key the random numbers.
    """
    settings, remarks = study["evaluation"], Remarks()
    check_settings(settings, list(ours))
    candidates = [
        Candidate.of_forecast(label, one) for label, one in ours.items() if isinstance(one, Forecast)
    ]
    remarks.notes.extend(
        f"The model {label} made no forecast to score."
        for label, one in ours.items()
        if isinstance(one, Refusal)
    )
    if not candidates and not (settings["forecasts"] and {"start", "end"} <= set(settings)):
        if settings["forecasts"]:
            remarks.notes.append(
                "To score the other forecasts alone, set evaluation.start and evaluation.end."
            )
        return Evaluation([], remarks.notes, [])
    asked = asked_span(settings, candidates, "days" not in catalog)
    start, end = covered_span(asked, catalog, candidates, remarks)
    if start >= end:
        return Evaluation([], remarks.notes, [])
    floor = study["catalog"].get("max_depth")
    depths = [np.inf if floor is None else floor for _ in candidates]
    for label, theirs in settings["forecasts"].items():
        candidates.append(_read(label, theirs, asked, catalog, remarks))
        depths.append(candidates[-1].gridded.depths[1])
    candidates = [candidate.during(start, end) for candidate in candidates]
    if "region" in settings:
        region = make_region(settings["region"], is_planar(catalog))
        candidates = [one.inside(region) if one.spatial else one for one in candidates]
    for candidate in candidates:
        about_region(candidate, catalog, remarks)
    lowest = catalog["magnitude"].min()
    times = microseconds(catalog["time"])
    catalog = shallow(catalog[(times >= start) & (times < end)], settings.get("max_depth"), depths, remarks)

    levels = []
    default = max(float(candidate.lower_edges[0]) for candidate in candidates)
    if np.isnan(lowest) and "min_magnitude" in settings:
        raise OmoriError("evaluation.min_magnitude is set, but the catalog has no magnitudes.")
    for threshold in np.atleast_1d(settings.get("min_magnitude", default)).tolist():
        about_magnitudes(threshold, lowest, candidates, remarks)
        above = [candidate.above(threshold) for candidate in candidates]
        if empty := [candidate.name for candidate in above if candidate.gridded.total == 0]:
            raise OmoriError(
                f"the forecast {empty[0]} expects no events at all of magnitude {threshold:g} or more."
            )
        level = _level(above, catalog, study, (seed, name, "evaluation", f"{threshold:g}"), remarks)
        levels.append(Level(None if np.isnan(lowest) else float(threshold), *level))
    return Evaluation(levels, remarks.notes, list(dict.fromkeys(remarks.warnings)))


def _level(
    candidates: list[Candidate], catalog: pd.DataFrame, study: Mapping[str, Any], key: Any, remarks: Remarks
) -> tuple[list[Score], list[Comparison]]:
    projection, residuals = study["projection"], study["residuals"]
    simulations = study["evaluation"]["simulations"]
    scores = [
        score(generator(*key, one.name), one, catalog, projection, residuals, simulations)
        for one in candidates
    ]
    pairs = [(a, b) for a, b in itertools.combinations(candidates, 2) if a.spatial == b.spatial]
    pairs += [(one, one.uniform()) for one in candidates if one.spatial or len(one.shares) > 1]
    comparisons = []
    for first, second in pairs:
        rng = generator(*key, first.name, second.name)
        if comparison := compare(rng, first, second, catalog, projection, residuals.get("voronoi_cells")):
            comparisons.append(comparison)
            remarks.warnings.extend(comparison.warnings)
        else:
            remarks.warnings.append(
                f"Forecasts {first.name} and {second.name} have no cell in common to compare."
            )
    return scores, comparisons


def _read(
    label: str,
    settings: Mapping[str, Any],
    span: tuple[int, int],
    catalog: pd.DataFrame,
    remarks: Remarks,
) -> Candidate:
    """A CSEP file, scaled to the span."""
    if np.isnan(coordinates(catalog)[0]).all():
        raise OmoriError(f"the forecast {label} has places, and the catalog has none.")
    start, end = ((EPOCH + np.timedelta64(time, "us")).isoformat() for time in span)
    gridded = read_ascii(path := forecast_path(settings["source"]), start, end, is_planar(catalog))
    if not gridded.mask.any():
        raise OmoriError(f"{path}: every cell has the flag 0, so none counts.")
    if gridded.left_out is not None:
        remarks.notes.append(
            f"Forecast {label} has the flag 0 on only some magnitude bins of a cell. Those bins "
            f"({gridded.left_out.sum():,} in all) and their events are left out. The cells' other bins count."
        )
    if catalog["magnitude"].isna().all() and gridded.counts.shape[1] > 1:
        raise OmoriError(f"the forecast {label} has magnitude bins, and the catalog has no magnitudes.")
    days = forecast_days(settings) or gridded.days
    if not np.isclose(days, gridded.days):
        remarks.notes.append(
            f"Forecast {label} is for {days:,g} days, and is scaled to {gridded.days:,.5g} days."
        )
    law = {key: settings[key] for key in ("b_value", "corner_magnitude") if key in settings}
    return Candidate.of_gridded(label, replace(gridded, counts=gridded.counts * gridded.days / days), **law)
