"""What a catalog covers of a forecast, in time, depth, place and magnitude, with remarks on the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from omori.catalog.region import bounding_region
from omori.catalog.window import EPOCH, MICROSECONDS_PER_DAY, coordinates, is_planar, to_time
from omori.evaluation.candidates import Candidate, microseconds
from omori.support.arrays import Ints
from omori.support.errors import OmoriError


@dataclass(frozen=True)
class Remarks:
    """Sentences for the report: what was done, and reasons for doubt."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def asked_span(settings: Mapping[str, Any], ours: list[Candidate], dated: bool) -> tuple[int, int]:
    """The span that was asked for."""
    limits = []
    for key, position in (("start", 0), ("end", -1)):
        if key in settings and isinstance(settings[key], int | float) == dated:
            form = "has dates, so write a date" if dated else "counts plain days, so give a number"
            raise OmoriError(f"evaluation.{key} is {settings[key]!r}, but the catalog {form}.")
        limits.append(
            int(microseconds([to_time(settings[key])])[0] if key in settings else ours[0].times[position])
        )
    start, end = limits
    if start >= end:
        raise OmoriError("evaluation.start must come before evaluation.end.")
    if ours and (start < ours[0].times[0] or end > ours[0].times[-1]):
        raise OmoriError("evaluation.start and evaluation.end must lie within the forecast's start and end.")
    return start, end


def covered_span(
    asked: tuple[int, int], catalog: pd.DataFrame, ours: list[Candidate], remarks: Remarks
) -> tuple[int, int]:
    """The part of a span that the catalog covers. A series keeps its whole windows, if it has any."""
    (start, end), times = asked, np.sort(microseconds(catalog["time"]))

    def show(time: int) -> str:
        if "days" in catalog:
            return f"day {time / MICROSECONDS_PER_DAY:g}"
        return f"{EPOCH + np.timedelta64(time, 'us'):%Y-%m-%d %H:%M}".removesuffix(" 00:00")

    spans = f"the catalog runs from {show(times[0])} to {show(times[-1])}"
    spans += f", and the forecast from {show(start)} to {show(end)}"
    if times[-1] < start or times[0] >= end:
        remarks.notes.append(
            f"There is nothing to evaluate the forecast against: {spans}. Once the catalog reaches into the "
            "forecast's window, a rerun scores it."
        )
        return start, start
    if times[0] - start > _longest_lull(times[:101]):
        start = int(times[0])
    if end - times[-1] > _longest_lull(times[-101:]):
        whole = [edge for candidate in ours for edge in candidate.times if start < edge <= times[-1]]
        end = int(max(whole, default=times[-1] + 1))
    if (start, end) != asked:
        remarks.warnings.append(f"Only {show(start)} to {show(end)} is evaluated, because {spans}.")
    if ours and not np.isin([start, end], ours[0].times).all():
        remarks.warnings.append(
            "A forecast window is cut, and its counts are scaled in proportion to time. That misjudges a "
            "forecast whose rate falls through the window, as after a large event."
        )
    return start, end


def _longest_lull(times: Ints) -> float:
    """How long a catalog may go without an event, near one end, before it is taken to have stopped."""
    gaps = np.diff(times)
    return float(max(gaps.max(), 10 * gaps.mean())) if len(gaps) else np.inf


def shallow(
    catalog: pd.DataFrame, limit: float | None, depths: list[float], remarks: Remarks
) -> pd.DataFrame:
    """Without the events below `limit`, or else below the shallowest of the forecasts' floors."""
    floor = min(depths) if limit is None else limit
    deep = (catalog["depth"] > floor + 1e-9).to_numpy()
    if deep.any():
        remarks.notes.append(f"{deep.sum():,} events in the window lie below {floor:g} km, and are left out.")
        if max(depths) > floor:
            remarks.warnings.append(
                f"A forecast that reaches below {floor:g} km will seem to expect too many events."
            )
    return catalog[~deep]


def about_region(candidate: Candidate, catalog: pd.DataFrame, remarks: Remarks) -> None:
    if not candidate.spatial or candidate.gridded.total == 0:
        return
    grid, box = candidate.gridded.grid, bounding_region(*coordinates(catalog), is_planar(catalog))
    x, y = grid.cells[:, :2].mean(axis=1), grid.cells[:, 2:].mean(axis=1)
    share = (
        candidate.by_cell[~box.contains(x if grid.planar else box.unwrap(x), y)].sum()
        / candidate.gridded.total
    )
    if share > 0.1:
        remarks.warnings.append(
            f"{share:.0%} of the events that forecast {candidate.name} expects lie outside the catalog's "
            "extent. If the catalog does not cover them, set evaluation.region."
        )


def about_magnitudes(threshold: float, lowest: float, candidates: list[Candidate], remarks: Remarks) -> None:
    if lowest > threshold + 0.1:
        remarks.warnings.append(
            f"The catalog has no magnitude below {lowest:g}, so it may lack events that the evaluation "
            f"from magnitude {threshold:g} counts on."
        )
    for one in candidates:
        if threshold < one.lower_edges[0] - 1e-6:
            slope = "each cell's own b-value" if one.b_value is None else f"b = {one.b_value:.3g}"
            remarks.notes.append(
                f"Forecast {one.name} starts at M {one.lower_edges[0]:g}, and is extended to {threshold:g} "
                f"by a tapered Gutenberg-Richter law with {slope} and corner {one.corner_magnitude:.3g}."
            )
