"""A rolling series as a map with a time slider, and on it the events that came."""

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd

from omori.catalog.window import coordinates
from omori.evaluation.candidates import Candidate
from omori.evaluation.coverage import Remarks, covered_span
from omori.forecast.series import Forecast
from omori.plots.player import Stage
from omori.report.section import Section, number

MOST_STEPS = 400
_MOST_EVENTS = 300  # in one step
_MOST_CELLS = 5_000_000  # in all the steps


def describe_player(
    section: Section,
    forecast: Forecast,
    table: pd.DataFrame,
    catalog: pd.DataFrame,
    time: Callable[[int], str],
) -> None:
    """`table` is the forecast's, and `time` writes an edge of its windows."""
    each = -(-len(forecast) // min(max(_MOST_CELLS // len(forecast.mask), 10), MOST_STEPS))
    edges = [*range(0, len(forecast), each), len(forecast)]
    counts = np.add.reduceat(forecast.rates, edges[:-1])
    stage = Stage(forecast, counts, "window" if each == 1 else f"{each} windows")

    candidate = Candidate.of_forecast("", forecast)
    covered = covered_span((candidate.times[0], candidate.times[-1]), catalog, [candidate], Remarks())[1]
    came = candidate.targets(catalog[forecast.window.admits(catalog)])
    sizes = came.catalog["magnitude"].to_numpy(float)
    radii = np.minimum(2.2 * 1.6 ** np.nan_to_num(sizes - forecast.magnitude_edges[0]), 22)
    dots = np.round(np.column_stack([stage.place(*coordinates(came.catalog)), radii]), 1)
    lowest, steps, crowded = table.groupby("window").head(1), [], False
    for (first, stop), expected in zip(itertools.pairwise(edges), counts, strict=True):
        rows = np.flatnonzero((came.window >= first) & (came.window < stop))
        rows, own = rows[np.argsort(-sizes[rows], kind="stable")], lowest.iloc[first:stop]
        text = f"{time(first)} to {time(stop)}: {number(own['expected'].sum())} expected"
        text += f" (95% range {own['low'].item():,} to {own['high'].item():,})." if len(own) == 1 else "."
        if covered >= candidate.times[stop]:
            text += f" {len(rows):,} came"
        else:
            text += " The catalog ends before this does" + f", with {len(rows):,} so far" * (len(rows) > 0)
        text += f", the largest of magnitude {sizes[rows[0]]:.1f}." if np.isfinite(sizes[rows]).any() else "."
        crowded |= len(rows) > _MOST_EVENTS
        steps.append(
            {"image": stage.image(expected), "text": text, "events": dots[rows[:_MOST_EVENTS]].tolist()}
        )
    caption = (
        "Each window's forecast, made at its start. Circles are the events that came, sized by magnitude."
    )
    caption += f" Each step adds up {each} windows." * (each > 1)
    caption += f" A step shows at most its {_MOST_EVENTS} largest events." * crowded
    section.player(stage.layout(), steps, caption)
