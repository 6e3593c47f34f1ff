"""Figures of an aftershock forecast: how likely, what has come so far, and where."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from omori.aftershock_forecast import words
from omori.aftershock_forecast.counts import WINDOWS
from omori.aftershock_forecast.outlook import Outlook
from omori.aftershock_forecast.rate_map import RateMap
from omori.catalog.projection import Projection
from omori.catalog.window import Window
from omori.plots import maps, style

_PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


def overview(outlook: Outlook) -> Figure:
    """The chance of each magnitude in each window, and beside it the number of earthquakes."""
    made, (left, right) = style.figure(1, 2, height=2.9, width_ratios=[3, 2])
    _chances(left, outlook)
    _numbers(right, outlook)
    return made


def _chances(axes: Axes, outlook: Outlook) -> None:
    table = outlook.table(outlook.counts).pivot(index="magnitude", columns="window", values="probability")
    chances = table[list(WINDOWS)].to_numpy()
    axes.imshow(np.sqrt(chances), cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
    for (row, column), value in np.ndenumerate(chances):
        text = words.chance(value).replace("under ", "under\n")
        axes.text(column, row, text, ha="center", va="center", color="white" if value > 0.45 else "black")
    axes.set_xticks(range(len(WINDOWS)), [words.next_window(label).capitalize() for label in WINDOWS])
    axes.set_yticks(range(len(table)), [f"{magnitude:g} or more" for magnitude in table.index])
    axes.set(title="The chance of at least one earthquake", ylabel="Magnitude")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _numbers(axes: Axes, outlook: Outlook) -> None:
    table = outlook.table(outlook.counts).groupby("window", sort=False).head(1)
    places = np.arange(len(table))
    axes.bar(places, table["high"] - table["low"], 0.5, table["low"], color=style.SKY, label="Likely range")
    axes.plot(
        places, table["median"], "o", color="black", markersize=4, clip_on=False, label="Middle estimate"
    )
    axes.set_xticks(places, [label.split()[1] for label in WINDOWS])
    axes.set(title=f"How many of magnitude {table['magnitude'].iloc[0]:g} or more", xlabel="In the next")
    axes.set_ylim(0, 1.25 * max(table["high"].max(), 4))
    axes.locator_params("y", integer=True)
    axes.yaxis.set_major_formatter(_PLAIN)
    axes.legend(loc="upper left")


def so_far(outlook: Outlook) -> Figure:
    """The magnitude of each earthquake since the mainshock."""
    sequence = outlook.sequence
    made, axes = style.figure(height=2.3)
    per_day, unit = (1, "Days") if sequence.elapsed > 3 else (24, "Hours")
    events = sequence.recorded
    style.dots(axes, per_day * events.t, events.m, style.marker_areas(events.m, 8), color=style.BLUE)
    _star(axes, 0, sequence.magnitude)
    axes.axvline(per_day * sequence.elapsed, color=style.GREY, linestyle="--", label="Start of the forecast")
    axes.set(xlabel=f"{unit} after the mainshock", ylabel="Magnitude")
    axes.margins(y=0.12)
    made.legend(loc="outside upper right", ncols=2)
    return made


def rate_map(outlook: Outlook, rates: RateMap, expected: float, label: str) -> Figure:
    """The `expected` count in the window `label`, spread over the zone, with the earthquakes so far."""
    sequence, region = outlook.sequence, outlook.sequence.zone.region
    made, axes = maps.map_figure(
        Window(outlook.issued.isoformat(), 0, region, Projection.around("km", region))
    )
    values = np.where(rates.inside, 100 * expected * rates.density, np.nan)
    top = max(float(np.nanmax(values)), 1e-12)
    norm = LogNorm(np.clip(np.nanmin(values), top / 1e3, top / 10), top, clip=True)
    mesh = axes.pcolormesh(
        rates.longitudes, rates.latitudes, values, norm=norm, cmap="YlOrRd", rasterized=True
    )
    least = outlook.settings["min_magnitude"]
    bar = maps.colour_bar(
        axes,
        mesh,
        f"Earthquakes of magnitude {least:g} or more\nper 100 km² in the {words.next_window(label)}",
    )
    bar.set_ticks(LogLocator(subs=(1, 3)))
    bar.ax.yaxis.set(major_formatter=_PLAIN, minor_locator=NullLocator())
    if len(events := sequence.aftershocks):
        areas = style.marker_areas(events.m, 2)
        style.dots(
            axes,
            region.unwrap(events.x),
            events.y,
            areas,
            color="black",
            alpha=0.45,
            label="So far",
            zorder=3,
        )
    _star(axes, region.unwrap(sequence.mainshock.x), sequence.mainshock.y)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    return made


def _star(axes: Axes, x: Any, y: Any) -> None:
    axes.plot(x, y, "*", markersize=13, color="white", markeredgecolor="black", label="Mainshock", zorder=4)
