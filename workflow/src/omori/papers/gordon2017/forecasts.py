"""Section 2.4: five-year forecasts by MISD, against that of Helmstetter et al. (2007)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm, SymLogNorm
from matplotlib.figure import Figure

from omori.catalog.window import Window
from omori.evaluation.candidates import Candidate
from omori.evaluation.comparison import compare
from omori.evaluation.scoring import Score
from omori.forecast.series import Forecast, load_forecast
from omori.models import load
from omori.models.misd.model import Misd
from omori.papers.gordon2017 import parts, relm
from omori.papers.sheet import Sheet
from omori.plots import maps, residuals, style
from omori.support.seeds import generator

_NAMES = "Isotropic", "Anisotropic"
_LEAST, _MOST = 1e-6, 1.0


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    catalog, forecasts = relm.shallow_events(inputs), [load_forecast(path) for path in inputs["forecasts"]]
    ours = [Candidate.of_gridded(name, one.gridded()) for name, one in zip(_NAMES, forecasts, strict=True)]
    theirs = relm.stretched("Helmstetter", relm.helmstetter(), relm.FIVE_YEARS)
    scores = [relm.scored(one, catalog) for one in (*ours, theirs)]
    pairs: list[Any] = [
        compare(generator(parts.SEED, "deviances"), first, second, catalog, "degrees")
        for first, second in ((ours[0], theirs), (ours[1], theirs), ours)
    ]
    columns = {
        name: _settings(load(path, Misd), forecast) | {"Deviance": pair.deviance}
        for name, path, forecast, pair in zip(_NAMES, inputs["models"], forecasts, pairs, strict=False)
    }
    note = f"Each MISD forecast is from {forecasts[0].details['simulations']:,} simulations."
    sheet.table("table-2.1", pd.DataFrame(columns).rename_axis("Setting").reset_index(), note)
    sheet.figure("figure-2.9", _rates([*ours, theirs], scores[0].window), note)
    totals = {
        "Cells": len(scores[0].pixels.expected),
        "Events observed": len(scores[0].events),
        "Events expected by MISD": scores[0].expected,
        "Events expected by Helmstetter": scores[2].expected,
    }
    sheet.values("text-section-2.4", totals)
    sheet.figure("figure-2.10", _voronoi(scores))
    sheet.figure("figure-2.11", _deviances(pairs, by_pixel=True))
    sheet.figure("figure-2.12", _deviances(pairs, by_pixel=False))


def _settings(model: Misd, forecast: Forecast) -> dict[str, Any]:
    magnitudes, lags = len(model.layout.magnitude_edges) - 1, len(model.layout.lag_edges) - 1
    smoothing = forecast.settings["smoothing"]
    return {
        "Distance bins": len(model.layout.rings) - 1,
        "Direction bins": model.layout.directions,
        "Magnitude bins": magnitudes,
        "Magnitude classes": len(model.layout.class_names),
        "Lag bins": lags,
        "Background bandwidth": model.settings["bandwidth"],
        "Forecast bandwidth": smoothing["bandwidth"],
        "Forecast bandwidth ratio": smoothing["ratio"],
        "Least magnitude fitted": model.window.min_magnitude,
        "Least magnitude for strikes": model.settings.get("strikes", {}).get("min_magnitude", np.nan),
    }


def _rates(candidates: Sequence[Candidate], window: Window) -> Figure:
    made, (top, bottom) = style.figure(2, 3, height=4.8, height_ratios=[1.5, 1], sharey="row")
    for above, below, one in zip(top, bottom, candidates, strict=True):
        parts.draw_map(above, window)
        mesh = parts.draw_counts(above, one.gridded, LogNorm(_LEAST, _MOST))
        above.set_title(f"{one.name}, N = {one.gridded.total:.2f}")
        below.hist(one.by_cell[one.gridded.mask].clip(_LEAST, _MOST), np.geomspace(_LEAST, _MOST, 37))
        below.set(xscale="log", xlabel="Events expected in a cell")
    bottom[0].set_ylabel("Cells")
    maps.colour_bar(top[-1], mesh, "Events expected in a cell")
    return parts.letter(made)


def _voronoi(scores: Sequence[Score]) -> Figure:
    made, panels = parts.map_panels(scores[0].window, 2, 2, 7.0)
    relm.draw_voronoi(panels[0], scores[0], null=True)
    panels[0].set_title("Homogeneous Poisson")
    for axes, result in zip(panels[1:], scores, strict=True):
        cells = relm.draw_voronoi(axes, result)
        axes.set_title(result.name)
    residuals.diverging_bar(panels[-1], cells, relm.STANDARDISED)
    return parts.letter(made)


def _deviances(pairs: Sequence[Any], by_pixel: bool) -> Figure:
    made, panels = parts.map_panels(pairs[0].window, 1, 3, 3.0)
    values = [pair.pixel_deviances if by_pixel else pair.voronoi_deviances for pair in pairs]
    reach = np.abs(np.concatenate(values)).max()
    # Pixels without an event have deviances of a few thousandths, which the usual scale leaves white.
    scale = SymLogNorm(0.003, vmin=-reach, vmax=reach) if by_pixel else residuals.diverging(-reach, reach)
    for axes, pair, own in zip(panels, pairs, values, strict=True):
        draw: Any = residuals.draw_pixels if by_pixel else residuals.draw_cells
        shapes = pair.cells if by_pixel else residuals.cell_paths(pair.tessellation, pair.window)
        drawn = draw(axes, shapes, own, scale)
        axes.set_title(f"{pair.first} − {pair.second}\nTotal {own.sum():+.2f}".replace("-", "−"))
    residuals.diverging_bar(panels[-1], drawn, "Deviance")
    return parts.letter(made)
