"""Chapter 4: the forecast of Kagan et al. (2007), also in four windows of time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from omori.forecast.gridded import read_ascii
from omori.papers.gordon2017 import parts, relm
from omori.papers.sheet import Sheet
from omori.plots import style
from omori.plots.residuals import draw_l_function
from omori.residuals.l_function import l_function
from omori.support.seeds import generator


def build(sheet: Sheet, inputs: Mapping[str, Any]) -> None:
    result = relm.draw_model(
        sheet, "B", read_ascii(inputs["forecast"]), relm.shallow_events(inputs), b_value=0.95
    )
    window, points = result.window, result.thinned
    function = l_function(generator(parts.SEED, "relm", "quarters"), points, window.plane, 4, relm.REACH)
    dates = list(window.times(np.linspace(0, window.duration, 5)).dt.strftime("%Y-%m-%d"))
    mapped, panels = parts.map_panels(window, 2, 2, 6.4)
    curves, grid = style.figure(2, 2, height=5.0, sharey=True)
    for number, (on_map, axes) in enumerate(zip(panels, grid.flat, strict=True)):
        relm.draw_thinned(on_map, result, points.window_of(4) == number, np.ones(len(points.t)))
        draw_l_function(axes, function, window, number + 1)
        for one in (on_map, axes):
            one.set_title(f"{dates[number]} to {dates[number + 1]}")
    sheet.figure("figure-4.4", parts.letter(mapped))
    sheet.figure("figure-4.6", parts.letter(curves))
