"""The layers of the map that plays a rolling series: a frame to lie on top, and an image for each step."""

import base64
import dataclasses
import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.image import imsave

from omori.forecast.series import Forecast
from omori.plots import maps
from omori.plots.forecast import COLOURS, events_named, rate_scale
from omori.support.arrays import Floats

_UNITS = 100  # of the drawing, in an inch
_SHADES = 64


class Stage:
    """One map and one colour scale for all the rows of `counts`, each of which has a count for every cell."""

    def __init__(self, forecast: Forecast, counts: Floats, span: str):
        self._gridded = gridded = forecast.gridded(0)
        self._scale = rate_scale(counts[:, gridded.mask])
        made, axes = maps.map_figure(dataclasses.replace(forecast.window, region=gridded.region), beside=1.2)
        label = f"Expected {events_named(forecast)} per cell and {span}"
        maps.colour_bar(axes, ScalarMappable(self._scale, COLOURS), label)
        for land in axes.collections:
            land.set_visible(not isinstance(land, PolyCollection))
        made.draw_without_rendering()
        made.set_layout_engine(None)
        self._bounds = made.get_tightbbox().padded(0.04)
        self._inches = (axes.transData + made.dpi_scale_trans.inverted()).frozen()
        made.savefig(file := io.BytesIO(), format="png", dpi=200, transparent=True, bbox_inches=self._bounds)
        self._overlay = base64.b64encode(file.getvalue()).decode()

    def layout(self) -> dict[str, Any]:
        """The overlay, the size of the drawing, and the grid's box in it: left, top, width and height."""
        west, east, south, north = self._gridded.grid.bounds
        top_left, bottom_right = self.place(np.array([west, east]), np.array([north, south]))
        return {
            "overlay": self._overlay,
            "size": np.round(_UNITS * self._bounds.size, 2).tolist(),
            "box": np.round([*top_left, *(bottom_right - top_left)], 2).tolist(),
        }

    def place(self, x: Floats, y: Floats) -> Floats:
        """Rows of (across, down) in the drawing, for unprojected places."""
        inches = self._inches.transform(np.column_stack([self._gridded.grid.unwrap(x), y]))
        return _UNITS * (inches - [self._bounds.x0, self._bounds.y1]) * [1, -1]

    def image(self, counts: Floats) -> str:
        """A PNG in base 64, with a pixel for each cell. Those that do not count are clear."""
        cell = self._gridded.grid.raster[2].T[::-1]
        shown = np.ma.masked_where((cell < 0) | ~self._gridded.mask[cell], self._scale(counts)[cell])
        colours = matplotlib.colormaps[COLOURS].resampled(_SHADES)(shown, bytes=True)
        imsave(file := io.BytesIO(), colours, format="png")
        return base64.b64encode(file.getvalue()).decode()
