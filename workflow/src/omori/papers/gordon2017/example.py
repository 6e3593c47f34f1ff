"""Section 5.3: the California example of the thesis's R package."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from omori.forecast.series import Forecast, load_forecast
from omori.models import load
from omori.models.misd.model import Misd
from omori.papers.gordon2017 import parts, relm
from omori.papers.sheet import Sheet
from omori.plots import maps, residuals, style


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    models = [load(path, Misd) for path in inputs["models"]]
    sheet.figure("figure-5.3-background", _backgrounds(models))
    counts = {
        f"Background events, {one.settings['neighbours']} neighbours": one.n_background for one in models
    }
    sheet.values("text-section-5.3", {"Events": models[0].n_events, **counts})
    forecast = load_forecast(inputs["forecast"])
    simulated = pd.read_csv(inputs["simulated"], usecols=[0, 1, 2]).dropna()
    note = f"{forecast.details['simulations']:,} simulations gave {len(simulated):,} events."
    sheet.figure("figure-5.3-forecast", _next_day(forecast, simulated), note)
    sheet.figure("figure-5.3-voronoi", _residuals(relm.shallow_events(inputs)))


def _backgrounds(models: Sequence[Any]) -> Figure:
    made, row = style.figure(1, 2, height=3.4)
    meshes = [parts.draw_background(axes, model) for axes, model in zip(row, models, strict=True)]
    meshes[0].set_clim(meshes[1].get_clim())
    for axes, model in zip(row, models, strict=True):
        axes.set_title(f"{model.settings['neighbours']} neighbours")
    return parts.letter(made)


def _next_day(forecast: Forecast, simulated: pd.DataFrame) -> Figure:
    made, (left, right) = parts.map_panels(forecast.window, 1, 2, 3.9)
    x, y, magnitudes = simulated.to_numpy(float).T
    style.dots(left, x, y, style.marker_areas(magnitudes, 6), color=style.BLUE)
    top = forecast.rates.max()
    mesh = parts.draw_counts(right, forecast.gridded(), LogNorm(top / 1000, top))
    maps.colour_bar(right, mesh, "Events expected in a cell")
    return parts.letter(made)


def _residuals(catalog: pd.DataFrame) -> Figure:
    candidate = relm.stretched("Helmstetter", relm.helmstetter(), relm.FIVE_YEARS)
    result, targets = relm.scored(candidate, catalog), candidate.targets(catalog).catalog
    made, (rates, whole, near) = style.figure(1, 3, height=2.7)
    for axes in (rates, whole, near):
        parts.draw_map(axes, result.window)
    maps.colour_bar(rates, parts.draw_counts(rates, candidate.gridded, LogNorm(1e-4, 1)), "Events expected")
    areas = style.marker_areas(targets["magnitude"].to_numpy(float), 5)
    style.dots(rates, targets["longitude"], targets["latitude"], areas, color="black", marker="s")
    for axes in (whole, near):
        cells = relm.draw_voronoi(axes, result, limits=(-2, 2))
    whole.add_patch(Rectangle((-116, 32), 1, 1, fill=False, zorder=4))
    near.set(xlim=(-116, -115), ylim=(32, 33), xticks=[-116, -115], yticks=[32, 33])
    residuals.diverging_bar(near, cells, "Standardised residual")
    return parts.letter(made)
