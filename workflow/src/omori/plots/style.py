"""The look that all figures share."""

from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from omori.catalog.window import Window
from omori.support.arrays import Floats

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY)
GREY = "#777777"
WIDE, NARROW = 7.2, 4.2
"""Widths in inches: a journal's page, and a little over one column."""
_MOST_VECTOR_POINTS = 2000
_CROWD = 30_000

matplotlib.rcParams.update(
    {
        "font.size": 8.5,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.linewidth": 0.6,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.formatter.useoffset": False,
        "lines.linewidth": 1.2,
        "xtick.major.width": 0.6,
        "ytick.major.width": 0.6,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "date.converter": "concise",
        "pdf.fonttype": 42,
        "text.hinting": "none",  # quicker, and the layout then measures text as the PDF sets it
    }
)


def figure(rows: int = 1, columns: int = 1, width: float = WIDE, height: float = 3.0, **options: Any) -> Any:
    """A figure of a size in inches, and its axes as `matplotlib.pyplot.subplots` gives them."""
    made = Figure(figsize=(width, height), layout="constrained")
    return made, made.subplots(rows, columns, **options)


def literal(text: str) -> str:
    """A user's text, so that matplotlib does not read it as a formula or hide it from a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def marker_areas(magnitudes: Floats, smallest: float = 3.0) -> Floats:
    """Areas in square points that grow with magnitude, and shrink as events crowd."""
    base = smallest * min(1.0, (3000 / max(len(magnitudes), 1)) ** 0.4)
    if np.isnan(magnitudes).all():
        return np.full(len(magnitudes), 2 * base)
    excess = magnitudes - np.nanmin(magnitudes)
    return base * (150 / base) ** (excess / max(np.nanmax(excess), 4.0))


def dots(axes: Axes, x: Any, y: Any, areas: Any, **options: Any) -> Any:
    """A scatter plot, an image inside a PDF if the axes have many dots. In a crowd, small ones fade."""
    options = {"linewidths": 0, "alpha": 0.7} | options
    if len(x) > _CROWD and np.isscalar(options["alpha"]):
        options["alpha"] *= np.clip(_CROWD / len(x) * np.asarray(areas) / np.min(areas), 0.04, 1)
        if options.get("facecolors") == "none":  # matplotlib refuses an alpha for each of no faces
            options["edgecolors"] = to_rgba_array(options["edgecolors"], options.pop("alpha"))
    drawn = axes.scatter(x, y, areas, **options)
    scatters = [one for one in axes.collections if isinstance(one, PathCollection)]
    if sum(np.size(one.get_offsets()) for one in scatters) > 2 * _MOST_VECTOR_POINTS:
        for one in scatters:
            one.set_rasterized(True)
    return drawn


def time_axis(axes: Axes, window: Window, days: Floats) -> Any:
    """Label the x axis with the window's times, and return `days` since its start as places on it."""

    def placed(values: Any) -> Any:
        if window.dated:
            return window.times(values).dt.tz_localize(None).to_numpy()
        return np.asarray(values) - window.day(0)

    axes.set_xlim(*placed([-0.01 * window.duration, 1.01 * window.duration]))
    axes.set_xlabel("Time (UTC)" if window.dated else "Time (days)")
    return placed(days)
