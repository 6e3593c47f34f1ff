"""The files that residuals leave: a summary in JSON, and tables in CSV and GeoJSON."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd
import shapely

from omori.catalog.window import Window
from omori.residuals.fitted import FitResiduals
from omori.residuals.l_function import LFunction
from omori.residuals.outcomes import Outcome
from omori.residuals.thinning import SuperThinned
from omori.residuals.voronoi import Tessellation, VoronoiResiduals
from omori.support.arrays import Floats
from omori.support.files import atomic, plain, write_csv

FORMAT_VERSION = 1
Tables = dict[str, pd.DataFrame]


class Checked(Protocol):
    """The residuals that a fit and a forecast both have."""

    @property
    def window(self) -> Window: ...
    @property
    def thinned(self) -> SuperThinned: ...
    @property
    def l_function(self) -> LFunction | None: ...
    @property
    def voronoi(self) -> VoronoiResiduals | None: ...


def fit_summary(residuals: FitResiduals) -> dict[str, Any]:
    """The content of `residuals.json`."""
    return {
        "format_version": FORMAT_VERSION,
        "n_events": residuals.n_events,
        "expected": residuals.transformed.total,
        "tests": outcomes_summary(residuals.tests()),
        "distance_unit": residuals.window.projection.unit,
    }


def fit_tables(residuals: FitResiduals) -> Tables:
    transformed = residuals.transformed
    times = {"time": shown_times(residuals.window, transformed.t), "transformed_time": transformed.tau}
    ids = {} if transformed.ids is None else {"id": transformed.ids}
    return {"transformed_times": pd.DataFrame(ids | times)} | shared_tables(residuals)


def write_tables(folder: Path, tables: Tables) -> None:
    """NAME.geojson for a table with a `geometry`, and NAME.csv for the others."""
    for name, table in tables.items():
        if "geometry" not in table:
            write_csv(folder / f"{name}.csv", table)
            continue
        features = [
            {"type": "Feature", "properties": plain(row), "geometry": json.loads(shapely.to_geojson(shape))}
            for row, shape in zip(
                table.drop(columns="geometry").to_dict("records"), table["geometry"], strict=True
            )
        ]
        with atomic(folder / f"{name}.geojson") as partial:
            partial.write_text(
                json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8"
            )


def map_shapes(tessellation: Tessellation, window: Window) -> Any:
    """Voronoi cells in longitude and latitude, or in a planar catalog's x and y."""
    step = max(window.plane.sides) / 50
    return shapely.orient_polygons(window.projection.unprojected(tessellation.shapes, step))


def outcomes_summary(tests: Mapping[str, Outcome]) -> dict[str, Any]:
    return {name: outcome.summary() for name, outcome in tests.items()}


def shown_times(window: Window, days: Floats) -> Any:
    return window.times(days) if window.dated else days - window.day(0)


def shared_tables(result: Checked) -> Tables:
    window, thinned, voronoi = result.window, result.thinned, result.voronoi
    points = {"time": shown_times(window, thinned.t)}
    if voronoi is None or result.l_function is None:
        return {"super_thinned": pd.DataFrame(points | {"observed": thinned.observed})}
    x, y = window.projection.inverse(thinned.x, thinned.y)
    points |= (
        {"x": x, "y": y} if window.projection.planar else {"longitude": (x + 180) % 360 - 180, "latitude": y}
    )
    cells = {
        "observed": voronoi.tessellation.counts,
        "expected": voronoi.expected,
        "raw": voronoi.raw,
        "standardised": voronoi.standardised,
        "null": voronoi.null,
        "geometry": map_shapes(voronoi.tessellation, window),
    }
    return {
        "super_thinned": pd.DataFrame(points | {"observed": thinned.observed}),
        "l_function": _l_table(result.l_function),
        "voronoi": pd.DataFrame(cells),
    }


def _l_table(function: LFunction) -> pd.DataFrame:
    row, column = np.indices(function.z.shape).reshape(2, -1)
    values = {name: getattr(function, name).ravel() for name in ("centred", "lower", "upper", "z")}
    table = pd.DataFrame(
        {"window": row, "points": function.points[row], "distance": function.r[column], **values}
    )
    return table[table["points"] > 1]
