"""The five-year RELM forecasts, and the residuals that chapter 4 draws for each."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from omori.catalog.cleaned import read_cleaned
from omori.catalog.window import to_time
from omori.evaluation.candidates import Candidate
from omori.evaluation.scoring import Score, score
from omori.forecast.gridded import GriddedForecast, read_ascii
from omori.papers.gordon2017 import parts
from omori.papers.sheet import Sheet
from omori.plots import maps, residuals, style
from omori.residuals.voronoi import pearson
from omori.settings.evaluation import RELM_DAYS, forecast_path
from omori.support.arrays import Bools, Floats
from omori.support.seeds import generator

FIVE_YEARS, CHAPTER_4 = ("2005-08-24", "2010-08-24"), ("2006-01-01", "2014-09-03")
REACH = 0.5
"""Of the L-function, in degrees."""
STANDARDISED = "(Observed − expected) / √expected"
_DEPTH, _WINDOWS = 30, 12


def helmstetter() -> GriddedForecast:
    return read_ascii(forecast_path("helmstetter_aftershock"))


def shallow_events(inputs: Mapping[str, Any]) -> pd.DataFrame:
    catalog = read_cleaned(inputs["catalog"])
    return catalog[~(catalog["depth"] > _DEPTH)]


def stretched(name: str, gridded: GriddedForecast, period: tuple[str, str], **law: Any) -> Candidate:
    """A five-year forecast, scaled in proportion to the length of `period`."""
    start, end = (to_time(date).isoformat() for date in period)
    dated = dataclasses.replace(gridded, start=start, end=end)
    scaled = dataclasses.replace(dated, counts=dated.counts * dated.days / RELM_DAYS)
    return Candidate.of_gridded(name, scaled, **law)


def scored(candidate: Candidate, catalog: pd.DataFrame) -> Score:
    """The thesis has none of CSEP's tests, so they get one simulation."""
    settings = {"windows": _WINDOWS, "max_distance": REACH}
    return score(generator(parts.SEED, "relm", candidate.name), candidate, catalog, "degrees", settings, 1)


def draw_voronoi(axes: Axes, result: Score, null: bool = False, limits: Any = None) -> Any:
    """Standardised residuals, by default on the scale of the homogeneous Poisson model."""
    cells = result.voronoi
    assert cells is not None
    paths = residuals.cell_paths(cells.tessellation, result.window)
    scale = residuals.diverging(*(limits or cells.limits))
    return residuals.draw_cells(axes, paths, cells.null if null else cells.standardised, scale)


def voronoi_map(result: Score, null: bool = False) -> Figure:
    made, axes = maps.map_figure(result.window)
    residuals.diverging_bar(axes, draw_voronoi(axes, result, null), STANDARDISED)
    return made


def draw_thinned(axes: Axes, result: Score, rows: Bools, shade: Floats) -> Any:
    """Some of the super-thinned points. `shade` runs from 0 for light to 1 for dark."""
    points = result.thinned
    x, y = result.window.projection.inverse(points.x, points.y)
    for observed, marker, width in ((False, "+", 0.7), (True, "o", 0)):
        some = rows & (points.observed == observed)
        look = {"marker": marker, "linewidths": width, "cmap": "viridis_r", "vmin": 0, "vmax": 1, "alpha": 1}
        drawn = style.dots(axes, x[some], y[some], 14, c=shade[some], **look)
    return drawn


def draw_model(sheet: Sheet, name: str, gridded: GriddedForecast, catalog: pd.DataFrame, **law: Any) -> Score:
    """The panels of Figures 4.2, 4.3, 4.5, 4.7 and 4.8 for Model A, B or C, and its numbers."""
    result = scored(stretched(name, gridded, CHAPTER_4, **law).above(3.95), catalog)
    panel, window, pixels, function = name.lower(), result.window, result.pixels, result.l_function
    assert function is not None
    values = pearson(pixels.observed, pixels.expected)
    made, axes = maps.map_figure(window)
    scale = residuals.diverging(min(values.min(), -1), max(values.max(), 1))
    residuals.diverging_bar(axes, residuals.draw_pixels(axes, pixels.edges, values, scale), STANDARDISED)
    sheet.figure(f"figure-4.2{panel}", made)
    x, y = pixels.edges[values.argmax()].reshape(2, 2).mean(axis=1)
    note = (
        f"It expects {result.expected:.1f} events. That residual is at {x:.2f}°, {y:.2f}°, where "
        f"{pixels.observed[values.argmax()]} came and {pixels.expected[values.argmax()]:.3g} were expected."
    )
    sheet.values(
        f"text-model-{name}", {"Events": len(result.events), "Largest Pearson residual": values.max()}, note
    )

    made, axes = maps.map_figure(window)
    shade = result.thinned.t / window.duration
    bar = maps.colour_bar(axes, draw_thinned(axes, result, shade >= 0, shade), "Time")
    years = range(2006, 2015, 2)
    bar.set_ticks(
        [window.day(f"{year}-01-01") / window.duration for year in years], labels=list(map(str, years))
    )
    sheet.figure(f"figure-4.3{panel}", made)

    made, axes = style.figure(width=style.NARROW, height=2.8)
    residuals.draw_l_function(axes, function, window)
    sheet.figure(f"figure-4.5{panel}", made)

    z = function.z[1:, (function.r > 0.2 - 1e-9) & (function.r < 0.3 - 1e-9)]
    made, axes = style.figure(width=style.NARROW, height=2.8)
    axes.axhspan(-1.96, 1.96, label="95% band for one distance", **residuals.BAND)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(np.arange(_WINDOWS) + 1, z[np.arange(_WINDOWS), np.abs(z).argmax(axis=1)], "o-", markersize=4)
    axes.set(xlabel="Window of time", ylabel="Most extreme Z", xticks=np.arange(_WINDOWS) + 1)
    made.legend(loc="outside lower center")
    sheet.figure(f"figure-4.7{panel}", made)
    sheet.figure(f"figure-4.8{chr(ord(panel) + 1)}", voronoi_map(result))
    return result
