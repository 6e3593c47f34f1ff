"""The files that residuals and evaluations leave: a summary in JSON, and tables in CSV and GeoJSON."""

import json
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from omori.catalog.window import Window
from omori.evaluation.comparison import Comparison
from omori.evaluation.scoring import Score
from omori.evaluation.study import Evaluation
from omori.residuals.fitted import FitResiduals
from omori.residuals.l_function import LFunction
from omori.residuals.outcomes import Outcome
from omori.residuals.voronoi import Tessellation, pearson
from omori.support.arrays import Floats
from omori.support.files import atomic, plain, write_csv

FORMAT_VERSION = 1
Tables = dict[str, pd.DataFrame]


def fit_summary(residuals: FitResiduals) -> dict[str, Any]:
    """The content of `residuals.json`."""
    return {
        "format_version": FORMAT_VERSION,
        "n_events": residuals.n_events,
        "expected": residuals.transformed.total,
        "tests": _tests(residuals.tests()),
        "distance_unit": residuals.window.projection.unit,
    }


def evaluation_summary(evaluation: Evaluation) -> dict[str, Any]:
    """The content of `evaluation.json`."""
    scores, comparisons = [], []
    for level in evaluation.levels:
        for score in level.scores:
            start, end = _times(score.window, np.array([0, score.window.duration]))
            scores.append(
                {
                    "min_magnitude": level.min_magnitude,
                    "forecast": score.name,
                    "start": start.isoformat() if score.window.dated else start,
                    "end": end.isoformat() if score.window.dated else end,
                    "n_events": len(score.events),
                    "expected": score.expected,
                    "tests": _tests(score.tests()),
                    "distance_unit": score.window.projection.unit,
                }
            )
        comparisons += [{"min_magnitude": level.min_magnitude} | pair.summary() for pair in level.comparisons]
    return {
        "format_version": FORMAT_VERSION,
        "scores": scores,
        "comparisons": comparisons,
        "notes": evaluation.notes,
        "warnings": evaluation.warnings,
    }


def fit_tables(residuals: FitResiduals) -> Tables:
    transformed = residuals.transformed
    times = {"time": _times(residuals.window, transformed.t), "transformed_time": transformed.tau}
    ids = {} if transformed.ids is None else {"id": transformed.ids}
    return {"transformed_times": pd.DataFrame(ids | times)} | _shared_tables(residuals)


def evaluation_tables(evaluation: Evaluation) -> Tables:
    """Each table has rows for every least magnitude, and for every forecast or pair."""
    parts = defaultdict(list)
    for level in evaluation.levels:
        labelled = [({"forecast": score.name}, _score_tables(score)) for score in level.scores]
        labelled += [
            ({"first": one.first, "second": one.second}, _deviances(one)) for one in level.comparisons
        ]
        for labels, tables in labelled:
            for name, table in tables.items():
                columns = {"min_magnitude": level.min_magnitude, **labels}
                parts[name].append(table.assign(**columns)[[*columns, *table]])
    return {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}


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
    shapes = tessellation.shapes
    if window.projection.name == "km":
        shapes = shapely.segmentize(shapes, max(window.plane.sides) / 50)
    return shapely.orient_polygons(shapely.transform(shapes, window.projection.inverse, interleaved=False))


def _tests(tests: Mapping[str, Outcome]) -> dict[str, Any]:
    return {name: outcome.summary() for name, outcome in tests.items()}


def _times(window: Window, days: Floats) -> Any:
    return window.times(days) if window.dated else days - window.day(0)


def _shared_tables(result: FitResiduals | Score) -> Tables:
    window, thinned, voronoi = result.window, result.thinned, result.voronoi
    points = {"time": _times(window, thinned.t)}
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


def _pixels(cells: Floats, **columns: Any) -> pd.DataFrame:
    return pd.DataFrame(cells, columns=["west", "east", "south", "north"]).assign(**columns)


def _score_tables(score: Score) -> Tables:
    windows, pixels = score.windows, score.pixels
    by_window = {
        "start": _times(score.window, windows.edges[:-1]),
        "end": _times(score.window, windows.edges[1:]),
        "observed": windows.observed,
        "expected": windows.expected,
        "low": score.ranges[:, 0].astype(int),
        "high": score.ranges[:, 1].astype(int),
    }
    tables = {"windows": pd.DataFrame(by_window)} | _shared_tables(score)
    if score.voronoi is not None:
        tables["pixels"] = _pixels(
            pixels.edges,
            observed=pixels.observed,
            expected=pixels.expected,
            raw=pixels.observed - pixels.expected,
            pearson=pearson(pixels.observed, pixels.expected),
        )
    return tables


def _deviances(pair: Comparison) -> Tables:
    if pair.tessellation is None:
        return {}
    cells = {
        "observed": pair.tessellation.counts,
        "deviance": pair.voronoi_deviances,
        "geometry": map_shapes(pair.tessellation, pair.window),
    }
    return {
        "pixel_deviances": _pixels(pair.cells, deviance=pair.pixel_deviances),
        "voronoi_deviances": pd.DataFrame(cells),
    }
