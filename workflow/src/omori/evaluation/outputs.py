"""The files that an evaluation leaves: a summary in JSON, and tables in CSV and GeoJSON."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from omori.evaluation.comparison import Comparison
from omori.evaluation.scoring import Score
from omori.evaluation.study import Evaluation
from omori.residuals.outputs import (
    FORMAT_VERSION,
    Tables,
    map_shapes,
    outcomes_summary,
    shared_tables,
    shown_times,
)
from omori.residuals.voronoi import pearson
from omori.support.arrays import Floats


def evaluation_summary(evaluation: Evaluation) -> dict[str, Any]:
    """The content of `evaluation.json`."""
    scores, comparisons = [], []
    for level in evaluation.levels:
        for score in level.scores:
            start, end = shown_times(score.window, np.array([0, score.window.duration]))
            scores.append(
                {
                    "min_magnitude": level.min_magnitude,
                    "forecast": score.name,
                    "start": start.isoformat() if score.window.dated else start,
                    "end": end.isoformat() if score.window.dated else end,
                    "n_events": len(score.events),
                    "expected": score.expected,
                    "tests": outcomes_summary(score.tests()),
                    "verdicts": list(score.verdicts()),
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


def _pixels(cells: Floats, **columns: Any) -> pd.DataFrame:
    return pd.DataFrame(cells, columns=["west", "east", "south", "north"]).assign(**columns)


def _score_tables(score: Score) -> Tables:
    windows, pixels = score.windows, score.pixels
    by_window = {
        "start": shown_times(score.window, windows.edges[:-1]),
        "end": shown_times(score.window, windows.edges[1:]),
        "observed": windows.observed,
        "expected": windows.expected,
        "low": score.ranges[:, 0].astype(int),
        "high": score.ranges[:, 1].astype(int),
        **{f"quantile_{name}": values for name, values in score.quantiles.items()},
    }
    tables = {"windows": pd.DataFrame(by_window)} | shared_tables(score)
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
